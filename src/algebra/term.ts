import { requireKnownKeys, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import type { Point } from "../lattice/lattice.js";
import { type Complex, multiply, type Scalar, scale, toComplex } from "../math/complex.js";
import { type HilbertSpace, requireSpace } from "./hilbert-space.js";
import { Operator, type Product, requireProductCount } from "./operator.js";
import { PLACE_KEYS, type Places, readPlaces } from "./places.js";
import { type BondAmplitude, isConstant, readAmplitude, warnOfForeignWave } from "./terms/amplitudes.js";
import { type LocatedBond, locateBonds } from "./terms/bonds.js";
import { inEveryCell } from "./terms/copies.js";

export const MAX_FACTORS = 256;

export interface TermOptions extends Places {
  /** Default: 1. */
  readonly value?: Scalar;
  /** A further factor. It may depend on where the term stands, if the lattice has a size. */
  readonly amplitude?: BondAmplitude;
  /** Whether the Hermitian conjugate is added. */
  readonly hc?: boolean;
}

const SCALAR_PRODUCT = [
  { weight: 0.5, names: ["S+", "S-"] },
  { weight: 0.5, names: ["S-", "S+"] },
  { weight: 1, names: ["Sz", "Sz"] },
];

function readWords(op: string): { weight: number; names: string[] }[] {
  const names = typeof op === "string" ? op.split(/\s+/, MAX_FACTORS + 2).filter(Boolean) : [];
  if (names.length === 0 || names.length > MAX_FACTORS) {
    throw new InputError(`op must list 1 to ${MAX_FACTORS} factors, such as "Sz Sz", not ${quote(op)}.`);
  }
  if (!names.includes("S.S")) return [{ weight: 1, names }];
  if (names.length > 1) throw new InputError(`S.S must stand alone in op, but op is ${quote(op)}.`);
  return SCALAR_PRODUCT;
}

/**
 * `value` times a product of one-site operators, summed over places. `op` lists the factors, separated by spaces; the
 * rightmost acts first. With no places given, all factors act on one site, for every site.
 * @throws {InputError} if a site is out of range or lacks one of the factors.
 * @example term(space, "S.S", { value: 0.5, neighbors: 2 });
 */
export function term(space: HilbertSpace, op: string, options: TermOptions = {}): Operator {
  requireSpace(space);
  requireKnownKeys("A term", options, ["value", "amplitude", "hc", ...PLACE_KEYS]);
  const { value: given, amplitude, hc = false, ...places } = options;
  requireOneOf("hc", hc, [true, false]);
  const value = toComplex("value", given ?? 1);
  const words = readWords(op);
  const { lattice } = space;
  const { groups, repeated } = readPlaces(lattice, places, words[0].names.length, `factors of ${quote(op)}`);
  const mayVary = amplitude !== undefined && !isConstant(amplitude);
  const copies = mayVary && repeated ? (lattice.cluster?.cellCount ?? 1) : 1;
  const count = groups.length * copies * words.length * (hc ? 2 : 1);
  requireProductCount(count, count * words[0].names.length);
  const productsAt = (points: readonly Point[], value: Complex, repeated: boolean): Product[] =>
    words.map(({ weight, names }) => {
      const factors = names.map((name, i) => {
        const { site, cell } = points[i] ?? points[0];
        const type = space.cellSites[site];
        if (words === SCALAR_PRODUCT && !type.operatorNames.includes(name)) {
          throw new InputError(`"S.S" needs spin or electron sites, not a ${type.description} site.`);
        }
        return { name: type.operator(name).name, site, cell };
      });
      return { value: scale(value, weight), factors, repeated };
    });
  const modulated = (amplitude: BondAmplitude): Product[] => {
    const factorOn = readAmplitude(amplitude);
    const productsOn = (bond: LocatedBond): Product[] =>
      productsAt(bond.points, multiply(value, factorOn(lattice, bond)), false);
    const onBonds = { subject: `The term ${quote(op)}`, mayVary, productsOn };
    return locateBonds(lattice, places).flatMap((bond) =>
      repeated ? inEveryCell(lattice, bond, onBonds) : productsOn(bond),
    );
  };
  const products =
    amplitude === undefined ? groups.flatMap((points) => productsAt(points, value, repeated)) : modulated(amplitude);
  const operator = new Operator(space, products);
  if (amplitude !== undefined) warnOfForeignWave(amplitude, operator);
  return hc ? operator.plus(operator.adjoint()) : operator;
}
