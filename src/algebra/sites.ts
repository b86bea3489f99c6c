// The stock kinds of site.
import { requireInteger, requireKnownKeys, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { type Complex, ONE } from "../math/complex.js";
import { range } from "../math/integers.js";
import { AXES, adjointLabel, type Label, type Statistics } from "./labels.js";
import { LocalMatrix } from "./local-matrix.js";
import {
  elementary,
  type Generator,
  type GeneratorProduct,
  MAX_MODE_STATES,
  type Mode,
  type SiteOperator,
  SiteType,
} from "./site-type.js";

const product = (value: Complex, ...generators: Generator[]): GeneratorProduct => ({ value, generators });
const hermitian = (name: string, ...expansion: GeneratorProduct[]): SiteOperator => ({
  name,
  adjoint: name,
  expansion,
});

/** The matrix that takes each digit but the last one step up, with the given amplitude. */
const raising = (dimension: number, amplitude: (digit: number) => number): LocalMatrix =>
  new LocalMatrix(
    dimension,
    range(dimension - 1).map((from) => ({ to: from + 1, from, value: [amplitude(from), 0] })),
  );

interface Ladder {
  readonly create: Generator;
  readonly annihilate: Generator;
  readonly operators: readonly SiteOperator[];
}

function ladder(up: string, down: string, mode: number, matrix: LocalMatrix, label: Label, projected = false): Ladder {
  const create = { name: up, mode, matrix, label, projected };
  const annihilate = { name: down, mode, matrix: matrix.adjoint, label: adjointLabel(label), projected };
  return { create, annihilate, operators: [elementary(create, down), elementary(annihilate, up)] };
}

const creator = (statistics: Statistics, spin: number): Label => ({
  kind: "fock",
  statistics,
  orbital: 0,
  spin,
  nambu: "create",
});

const counted = ({ create, annihilate }: Ladder, weight = 1): GeneratorProduct =>
  product([weight, 0], create, annihilate);

const made = new Map<string, SiteType>();

/** One object for each stock site, so that the matrices derived from it are worked out once. */
function once(key: string, make: () => SiteType): SiteType {
  const site = made.get(key) ?? make();
  made.set(key, site);
  return site;
}

/**
 * A spin S, with the states m = −S … S in ascending order and the factors `Sx Sy Sz S+ S-`.
 * Spin ½ also has the Pauli matrices `X Y Z`.
 */
export function spin(S = 0.5): SiteType {
  const most = (MAX_MODE_STATES - 1) / 2;
  if (typeof S !== "number" || !Number.isInteger(2 * S) || S < 0.5 || S > most) {
    throw new InputError(`spin must be a multiple of 0.5 from 0.5 to ${most}, not ${quote(S)}.`);
  }
  return once(`spin ${S}`, () => {
    const digits = range(2 * S + 1);
    const m = digits.map((digit) => digit - S);
    const plus = raising(digits.length, (digit) => Math.sqrt(S * (S + 1) - m[digit] * (m[digit] + 1)));
    const both = new LocalMatrix(digits.length, [...plus.elements, ...plus.adjoint.elements]);
    const components = (names: readonly string[], size: number): SiteOperator[] =>
      [
        both.weighted(() => [size / 2, 0]),
        both.weighted((to, from) => [0, ((from - to) * size) / 2]),
        LocalMatrix.diagonal(m.map((value) => size * value)),
      ].map((matrix, axis) =>
        elementary({
          name: names[axis],
          mode: 0,
          matrix,
          label: size === 1 ? { kind: "spin", S, tag: AXES[axis] } : undefined,
        }),
      );
    const charges = S === 0.5 ? { sz: m, up: [0, 1], down: [1, 0] } : { sz: m };
    return new SiteType({
      kind: "spin",
      description: `spin ${Number.isInteger(S) ? S : `${2 * S}/2`}`,
      modes: [{ dimension: digits.length, fermionBits: 0, charges, quanta: digits }],
      operators: [
        ...components(["Sx", "Sy", "Sz"], 1),
        ...ladder("S+", "S-", 0, plus, { kind: "spin", S, tag: "+" }).operators,
        ...(S === 0.5 ? components(["X", "Y", "Z"], 2) : []),
      ],
      inversion: [{ target: 0, digits: digits.toReversed() }],
      value: ([digit]) => m[digit],
    });
  });
}

function particleSite(
  kind: Statistics,
  description: string,
  letter: string,
  most: number,
  fermionBits: number,
): SiteType {
  return once(description, () => {
    const n = range(most + 1);
    const steps = ladder(
      `${letter}+`,
      letter,
      0,
      raising(n.length, (digit) => Math.sqrt(digit + 1)),
      creator(kind, 0),
    );
    return new SiteType({
      kind,
      description,
      modes: [{ dimension: n.length, fermionBits, charges: { particles: n }, quanta: n }],
      operators: [...steps.operators, hermitian("n", counted(steps))],
      value: ([digit]) => digit,
    });
  });
}

/** A spinless fermion, with the factors `c+ c n`. */
export const fermion = (): SiteType => particleSite("fermion", "fermion", "c", 1, 1);

/** A boson with 0 … `maxOccupation` particles, and the factors `b+ b n`. `b+` gives zero at the cut-off. */
export function boson(maxOccupation: number): SiteType {
  requireInteger("maxOccupation", maxOccupation, 1, MAX_MODE_STATES - 1);
  return particleSite("boson", `boson (at most ${maxOccupation})`, "b", maxOccupation, 0);
}

/** A mode whose digits hold these numbers of electrons. */
function electronMode(down: readonly number[], up: readonly number[]): Mode {
  const particles = up.map((count, digit) => count + down[digit]);
  const sz = up.map((count, digit) => (count - down[digit]) / 2);
  const fermionBits = up.length === 2 ? 1 : 3;
  return { dimension: up.length, fermionBits, charges: { sz, particles, up, down }, quanta: particles };
}

function electronOperators(down: Ladder, up: Ladder): SiteOperator[] {
  const raise = (value: Complex): GeneratorProduct => product(value, up.create, down.annihilate);
  const lower = (value: Complex): GeneratorProduct => product(value, down.create, up.annihilate);
  return [
    ...up.operators,
    ...down.operators,
    hermitian("nup", counted(up)),
    hermitian("ndn", counted(down)),
    hermitian("n", counted(up), counted(down)),
    hermitian("Sx", raise([0.5, 0]), lower([0.5, 0])),
    hermitian("Sy", raise([0, -0.5]), lower([0, 0.5])),
    hermitian("Sz", counted(up, 0.5), counted(down, -0.5)),
    { name: "S+", adjoint: "S-", expansion: [raise(ONE)] },
    { name: "S-", adjoint: "S+", expansion: [lower(ONE)] },
  ];
}

export interface ElectronOptions {
  /** False leaves out the doubly occupied state, as in the t-J model. Default: true. */
  readonly doubleOccupancy?: boolean;
}

const ELECTRON_STATES = ["empty", "down", "up", "double"];

/** An electron's orbital: empty, ↓, ↑, ↓↑. Its factors are `cup+ cup cdn+ cdn nup ndn n Sx Sy Sz S+ S-`. */
export function electron(options: ElectronOptions = {}): SiteType {
  requireKnownKeys("An electron site", options, ["doubleOccupancy"]);
  const { doubleOccupancy = true } = options;
  requireOneOf("doubleOccupancy", doubleOccupancy, [true, false]);
  const fill = (dimension: number, to: number): LocalMatrix =>
    new LocalMatrix(dimension, [{ to, from: 0, value: ONE }]);
  if (doubleOccupancy) {
    return once(
      "electron",
      () =>
        new SiteType({
          kind: "electron",
          description: "electron",
          modes: [electronMode([0, 1], [0, 0]), electronMode([0, 0], [0, 1])],
          operators: electronOperators(
            ladder("cdn+", "cdn", 0, fill(2, 1), creator("fermion", -0.5)),
            ladder("cup+", "cup", 1, fill(2, 1), creator("fermion", 0.5)),
          ),
          inversion: [{ target: 1 }, { target: 0 }],
          value: ([down, up]) => down + up,
          label: ([down, up]) => ELECTRON_STATES[down + 2 * up],
        }),
    );
  }
  return once(
    "t-J",
    () =>
      new SiteType({
        kind: "electron",
        description: "t-J electron",
        modes: [electronMode([0, 1, 0], [0, 0, 1])],
        operators: electronOperators(
          ladder("cdn+", "cdn", 0, fill(3, 1), creator("fermion", -0.5), true),
          ladder("cup+", "cup", 0, fill(3, 2), creator("fermion", 0.5), true),
        ),
        inversion: [{ target: 0, digits: [0, 2, 1] }],
        value: ([digit]) => Math.min(digit, 1),
        label: ([digit]) => ELECTRON_STATES[digit],
      }),
  );
}
