// Operators that a symmetry multiplies by a phase, and charges that an operator shifts by a fixed amount.
import { findDifference } from "../algebra/comparison.js";
import type { ModeFactor, ModeProduct } from "../algebra/mode-products.js";
import { roundingOf } from "../algebra/rounding.js";
import type { WordLayout } from "../algebra/word-layout.js";
import { add, type Complex, divide, modulus, multiply, phase, subtract, ZERO } from "../math/complex.js";
import { modulo } from "../math/integers.js";
import { chargeFault } from "./invariance.js";
import type { SumRule } from "./rules.js";
import type { Transformation } from "./transformation.js";

type Products = readonly ModeProduct[];

export const scaledProducts = (products: Products, factor: Complex): ModeProduct[] =>
  products.map((product) => ({ ...product, value: multiply(product.value, factor) }));

/** A linear function of a mode's matrices with irregular weights, and 1 on the identity. */
function probeFactor({ mode, matrix }: ModeFactor): Complex {
  const { dimension } = matrix;
  const weight = (to: number, from: number): Complex =>
    phase(Math.sqrt(2 + 3 * mode + 199 * (to + dimension * from)) * 1000);
  const onDiagonal = (digit: number): Complex =>
    add([1 / dimension, 0], subtract(weight(digit, digit), weight((digit + 1) % dimension, (digit + 1) % dimension)));
  return matrix.elements.reduce(
    (total, { to, from, value }) => add(total, multiply(value, to === from ? onDiagonal(to) : weight(to, from))),
    ZERO,
  );
}

/** A number that is linear in the operator, whatever its spelling. It only proposes a ratio, which is then proved. */
const probe = (products: Products): Complex =>
  products.reduce((total, { value, factors }) => add(total, factors.map(probeFactor).reduce(multiply, value)), ZERO);

/** The s with g·O·g⁻¹ = e^{2πi·s/steps} · O, if there is one. */
export function covarianceSteps(transformation: Transformation, products: Products, steps: number): number | undefined {
  const image = products.map((product) => transformation.conjugate(product));
  const ratio = divide(probe(image), probe(products));
  const nearest = Math.round((Math.atan2(ratio[1], ratio[0]) * steps) / (2 * Math.PI)) || 0;
  const root = phase((2 * Math.PI * nearest) / steps);
  if (modulus(subtract(ratio, root)) > 1e-3) return undefined;
  return findDifference(image, scaledProducts(products, root), roundingOf(products))
    ? undefined
    : modulo(nearest, steps);
}

/** By how much the operator changes the charge, if all its parts agree. */
export function chargeShift(layout: WordLayout, charge: SumRule, products: Products): number | undefined {
  if (!chargeFault(layout, charge, products)) return 0;
  const { values, tolerance, modulus: period } = charge;
  let shift: number | undefined;
  for (const { factors } of products) {
    let changes = [0];
    for (const { mode, matrix } of factors) {
      const own = matrix.elements.map(({ to, from }) => values[mode][to] - values[mode][from]);
      changes = [
        ...new Set(
          changes.flatMap((change) => own.map((step) => (period ? modulo(change + step, period) : change + step))),
        ),
      ];
      if (changes.some((change) => Math.abs(change - changes[0]) > tolerance)) return undefined;
    }
    shift ??= changes[0];
    if (Math.abs(changes[0] - shift) > tolerance) return undefined;
  }
  return shift;
}
