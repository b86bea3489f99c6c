// The symbolic checks of an operator. They cost as much as its terms, whatever the size of the sector.
import { type Difference, findDifference } from "../algebra/comparison.js";
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { adjointProduct, type ModeProduct, modeProduct } from "../algebra/mode-products.js";
import { describe } from "../algebra/operator.js";
import { roundingOf } from "../algebra/rounding.js";
import type { WordLayout } from "../algebra/word-layout.js";
import { SymmetryError } from "../errors.js";
import { type Complex, conjugate, divide, formatComplex, multiply, phase } from "../math/complex.js";
import type { Charge } from "./filter.js";
import type { Symmetry } from "./group.js";
import type { SumRule } from "./rules.js";
import type { Transformation } from "./transformation.js";

type Products = readonly ModeProduct[];

export const hermiticityFault = (layout: WordLayout, products: Products): Difference | undefined =>
  findDifference(
    products.map((product) => adjointProduct(layout, product)),
    products,
    roundingOf(products),
  );

export const symmetryFault = (transformation: Transformation, products: Products): Difference | undefined =>
  findDifference(
    products.map((product) => transformation.conjugate(product)),
    products,
    roundingOf(products),
  );

/** A product that changes the charge, and that nothing cancels. */
export function chargeFault(layout: WordLayout, charge: SumRule, products: Products): Difference | undefined {
  const { values, modulus } = charge;
  const reweighted = (product: ModeProduct, weight: (change: number) => Complex, only?: number): ModeProduct[] => {
    const factors = product.factors.map(({ mode, matrix }, i) => ({
      mode,
      matrix: (only ?? i) === i ? matrix.weighted((to, from) => weight(values[mode][to] - values[mode][from])) : matrix,
    }));
    return [modeProduct(layout, product.value, factors, product.source) ?? []].flat();
  };
  const size = Math.max(...values.map((options) => Math.max(...options) - Math.min(...options))) || 1;
  const suspects = products.filter((product) => !(Math.abs(definiteChange(charge, product)) <= 1e-13 * size));
  // A finite charge is kept if e^{2πiQ/n} leaves the operator as it is; any other if the commutator vanishes.
  const [left, right] = modulus
    ? [suspects.flatMap((p) => reweighted(p, (change) => phase((2 * Math.PI * change) / modulus))), suspects]
    : [suspects.flatMap((p) => p.factors.flatMap((_, i) => reweighted(p, (change) => [change / size, 0], i))), []];
  return findDifference(left, right, roundingOf(products));
}

/** By how much the product changes the charge, or NaN if that depends on the state. */
function definiteChange({ values }: SumRule, { factors }: ModeProduct): number {
  let total = 0;
  for (const { mode, matrix } of factors) {
    const { elements } = matrix;
    const change = values[mode][elements[0].to] - values[mode][elements[0].from];
    for (const { to, from } of elements) if (values[mode][to] - values[mode][from] !== change) return Number.NaN;
    total += change;
  }
  return total;
}

/** `value`, a weight of this product's matrices, as a coefficient of the term that the user wrote. */
const asWritten = (product: ModeProduct, value: Complex): Complex =>
  multiply(product.source.value, divide(value, product.value));

const written = (space: HilbertSpace, { source }: ModeProduct, value = source.value): string =>
  `${formatComplex(value, 15)} ${describe(space, source)}`;

const MOST_ORIGINS = 4;

/** A sentence that names the terms of the job from which the fault comes, if there is a job. */
function whereWritten({ unmatched }: Difference): string {
  const origins = [...new Set(unmatched.flatMap(({ source }) => source.origins ?? []))];
  if (origins.length === 0) return "";
  const more = origins.length > MOST_ORIGINS ? ` and ${origins.length - MOST_ORIGINS} more` : "";
  return ` It comes from ${origins.slice(0, MOST_ORIGINS).join(", ")}${more}.`;
}

/** @throws {SymmetryError} naming a term whose adjoint is missing. `subject` starts the message. */
export function requireHermitian(subject: string, space: HilbertSpace, products: Products): void {
  const fault = hermiticityFault(space.layout, products);
  if (!fault) return;
  const { left, right, leftValue, rightValue } = fault;
  const [product, own, other] = left
    ? [adjointProduct(space.layout, left), ...[leftValue, rightValue].map((v) => conjugate(divide(v, left.value)))]
    : [right as ModeProduct, ...[rightValue, leftValue].map((v) => divide(v, (right as ModeProduct).value))];
  const [has, needs, found] = [own, own, other].map((share) => multiply(product.source.value, share));
  throw new SymmetryError(
    `${subject} is not Hermitian: it has the term ${written(space, product, has)}, but the adjoint of that product has ` +
      `the coefficient ${formatComplex(conjugate(found), 15)} rather than ${formatComplex(conjugate(needs), 15)}. ` +
      `Add the conjugate (hc = true), or correct the value.${whereWritten(fault)}`,
  );
}

/** @throws {SymmetryError} naming a term that changes the charge. */
export function requireConserved(subject: string, space: HilbertSpace, products: Products, charge: Charge): void {
  const fault = chargeFault(space.layout, charge, products);
  if (!fault) return;
  const [culprit] = fault.unmatched;
  throw new SymmetryError(
    `${subject} does not conserve ${charge.name}: its term ${written(space, culprit)} changes that charge. ` +
      `Correct the term, or leave the charge out of the sector.${whereWritten(fault)}`,
  );
}

/** @throws {SymmetryError} naming a term whose image has another coefficient. */
export function requireInvariant(subject: string, space: HilbertSpace, products: Products, symmetry: Symmetry): void {
  const { name, transformation } = symmetry;
  const fault = symmetryFault(transformation, products);
  if (!fault) return;
  const { left, right, leftValue, rightValue } = fault;
  let cause = `it has the term ${right && written(space, right)}, but no term that is taken to it`;
  if (left) {
    const [expected, found] = [asWritten(left, leftValue), asWritten(left, rightValue)];
    const movesOnly = transformation.targets.every((_, mode) => !transformation.relabels(mode));
    const moved = describe(space, left.source, (site) => transformation.site(site));
    const image = movesOnly && moved !== describe(space, left.source) ? `, ${moved},` : "";
    cause =
      `it has the term ${written(space, left, expected)}, but the image of that term${image} has the coefficient ` +
      `${formatComplex(found, 15)} rather than ${formatComplex(expected, 15)}`;
  }
  throw new SymmetryError(
    `${subject} breaks the symmetry ${name}: ${cause}. ` +
      `Correct that coupling, or leave the symmetry out of the sector.${whereWritten(fault)}`,
  );
}
