// A site given by its states and matrices.
import {
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireList,
  requireOneOf,
  requireRecord,
} from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { bitsFor, parity32, range } from "../../math/integers.js";
import { LocalMatrix } from "../local-matrix.js";
import { CHARGE_NAMES, elementary, type Mode, type SiteOperator, SiteType } from "../site-type.js";
import { areAdjoint, readRows, type ScalarRows } from "./rows.js";

const MAX_STATES = 1024;
const MAX_OPERATORS = 256;

export interface CustomSiteOptions {
  /** The names of its states, in the order of their digits. */
  readonly states: readonly string[];
  /** The matrix ⟨row|A|column⟩ of each factor. */
  readonly operators: Readonly<Record<string, ScalarRows>>;
  /** What each state adds to `sz`, `particles`, `up` or `down`. */
  readonly charges?: Mode["charges"];
  /** The states with an odd number of fermions. Factors that change this parity anticommute between sites. */
  readonly odd?: readonly string[];
  /** The state that `spinInversion` makes of each state. */
  readonly inversion?: readonly string[];
}

/**
 * A kind of site of one's own. A factor's adjoint is looked for among the others. If it is missing it is added: that of
 * `A` as `A+`, and that of `A+` as `A-`. A twist acts on `particles`, or else on `sz`.
 * @example customSite({ states: ["g", "r"], operators: { flip: [[0, 1], [1, 0]], n: [[0, 0], [0, 1]] } });
 */
export function customSite(options: CustomSiteOptions): SiteType {
  requireKnownKeys("A custom site", options, ["states", "operators", "charges", "odd", "inversion"]);
  const { states: given, operators, odd = [], inversion } = options;
  requireList("states", given);
  requireInteger("The number of states", given.length, 2, MAX_STATES);
  const states = [...given];
  for (const [i, state] of states.entries()) {
    if (typeof state === "string" && states.indexOf(state) === i) continue;
    throw new InputError(`states must be distinct names, but states[${i}] is ${quote(state)}.`);
  }
  const charges = readCharges(options.charges ?? {}, states.length);
  const fermionBits = parityBits(states, digitsOf("odd", odd, states));
  const { sz, particles } = charges;
  const quanta = particles ?? sz?.map((m) => m - Math.min(...sz));
  return new SiteType({
    kind: "custom",
    description: `custom ${quote(states)}`,
    modes: [{ dimension: states.length, fermionBits, charges, quanta }],
    operators: readOperators(operators, states.length, fermionBits),
    inversion:
      inversion === undefined ? undefined : [{ target: 0, digits: readInversion(inversion, states, fermionBits) }],
    value: ([digit]) => (particles ?? sz)?.[digit] ?? digit,
    label: ([digit]) => states[digit],
  });
}

function digitsOf(name: string, list: readonly string[], states: readonly string[], length?: number): number[] {
  requireList(name, list, length);
  return Array.from(list, (state, i) => {
    requireOneOf(`${name}[${i}]`, state, states);
    return states.indexOf(state);
  });
}

function readCharges(charges: Mode["charges"], dimension: number): Mode["charges"] {
  requireKnownKeys("charges", charges, CHARGE_NAMES);
  const entries = CHARGE_NAMES.flatMap((name) => {
    const values = charges[name];
    if (values === undefined) return [];
    requireList(`charges.${name}`, values, dimension);
    for (const [i, value] of values.entries()) {
      const path = `charges.${name}[${i}]`;
      requireFinite(path, value);
      if (name === "sz") requireInteger(`Twice ${path}`, 2 * value, -4 * MAX_STATES, 4 * MAX_STATES);
      else requireInteger(path, value, 0, 4 * MAX_STATES);
    }
    return [[name, [...values]]];
  });
  return Object.fromEntries(entries);
}

/** Signs are counted on the bits of a word, so a state's parity must be that of some bits of its digit. */
function parityBits(states: readonly string[], odd: readonly number[]): number {
  const bits = range(bitsFor(states.length)).reduce(
    (mask, bit) => (odd.includes(1 << bit) ? mask | (1 << bit) : mask),
    0,
  );
  if (states.every((_, digit) => parity32(digit & bits) === Number(odd.includes(digit)))) return bits;
  throw new InputError(
    "odd does not fit the order of states. List them as occupation numbers count in binary " +
      "(even, odd, odd, even, …), or with even and odd ones in turn, starting with an even one.",
  );
}

function readInversion(images: readonly string[], states: readonly string[], fermionBits: number): number[] {
  const digits = digitsOf("inversion", images, states, states.length);
  if (digits.every((image, digit) => digits[image] === digit && parity32((image ^ digit) & fermionBits) === 0))
    return digits;
  throw new InputError(`inversion must exchange states in pairs of equal parity, but is ${quote(images)}.`);
}

function readOperators(
  operators: CustomSiteOptions["operators"],
  dimension: number,
  fermionBits: number,
): SiteOperator[] {
  requireRecord("operators", operators, "an object with a matrix under each name");
  requireInteger("The number of operators", Object.keys(operators).length, 1, MAX_OPERATORS);
  const given = Object.entries(operators).map(([name, rows]) => {
    if (!/^[^\s@.]{1,32}$/u.test(name) || name === "I") {
      throw new InputError(
        `${quote(name)} cannot name a factor: use 1 to 32 characters with no space, @ or dot, and not I.`,
      );
    }
    return { name, rows: readRows(`operators.${name}`, rows, dimension) };
  });
  return given.flatMap((operator) => {
    const { name, rows } = operator;
    const matrix = new LocalMatrix(
      dimension,
      rows.flatMap((row, to) => row.map((value, from) => ({ to, from, value }))),
    );
    if (new Set(matrix.elements.map(({ to, from }) => parity32((to ^ from) & fermionBits))).size > 1) {
      throw new InputError(`operators.${name} both keeps and changes the parity of fermions. Split it in two.`);
    }
    const partner = [operator, ...given].find((other) => areAdjoint(rows, other.rows));
    if (partner) return [elementary({ name, mode: 0, matrix }, partner.name)];
    const adjoint = name.endsWith("+") ? `${name.slice(0, -1)}-` : `${name}+`;
    if (Object.hasOwn(operators, adjoint)) {
      throw new InputError(`operators.${adjoint} is not the adjoint of operators.${name}. Correct it, or rename it.`);
    }
    return [
      elementary({ name, mode: 0, matrix }, adjoint),
      elementary({ name: adjoint, mode: 0, matrix: matrix.adjoint }, name),
    ];
  });
}
