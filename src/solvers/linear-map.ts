// All that a solver knows of a problem: a space of opaque vectors, and a map on it.
import type { Ket, Product, VectorSpace } from "../../bindings/vectors/index.js";
import { requireFeasible } from "../checks.js";
import { formatCount } from "../errors.js";

/** Even a sparse product does about this much for each entry of a vector. */
const OPERATIONS_PER_ENTRY = 50;

/** y ← Hx. */
export const PLAIN = { a: 1, b: 0, c: 0 } as const;

/**
 * An orthogonal projector P that commutes with H, on the part of the space that is meant: the states of one total spin,
 * say. Rounding leaks out of that part and a Krylov method amplifies the leak, so solvers apply P as they go.
 */
export interface Projector {
  /** The dimension of the part. */
  readonly rank: number;
  /** At least ‖H‖ in the whole space. It bounds how fast a leak can grow. */
  readonly outerNorm: number;
  /** x_j ← P x_j. */
  apply(vectors: readonly Ket[]): void;
}

/** The interval that holds a spectrum. Chebyshev polynomials take H̃ = (H − center) / radius, which lies in [−1, 1]. */
export interface Enclosure {
  readonly center: number;
  readonly radius: number;
}

/** A way to work with the Chebyshev polynomials T_k(H̃) of one map. */
export interface Series {
  /** The time of a term, as a multiple of that of a general product of ours. */
  readonly cost: number;
  /** output_j ← Σ_k coefficients[k] · T_k(H̃) input_j. */
  apply(coefficients: Float64Array, inputs: readonly Ket[], outputs: readonly Ket[]): void;
}

/** A form of a map that is quicker for long series than its product. */
export interface QuickSeries extends Series {
  /** With t_k = T_k(H̃) input_j, tells `visit` the sums over j of ⟨t_k−1|t_k⟩ and ⟨t_k|t_k⟩, for k from 1 to `steps`. */
  moments(inputs: readonly Ket[], steps: number, visit: (k: number, mixed: number, square: number) => void): void;
}

/** What the terms of a map tell of its energies. */
export interface EnergyScales {
  /** The weakest term. Where the terms cancel, whatever lies far below this is rounding. */
  readonly weakest: number;
  /** The most that a relative tolerance may refer to. Far below ‖H‖, if levels may lie that much closer. */
  readonly ceiling: number;
}

export interface SpaceMap {
  readonly space: VectorSpace;
  readonly hermitian: boolean;
  readonly multiply: Product<Ket>;
  readonly projector?: Projector | undefined;
}

/** What the eigensolvers and the propagators take. Whoever makes one has checked that it is Hermitian. */
export interface HermitianMap extends SpaceMap {
  readonly hermitian: true;
  readonly scales?: EnergyScales | undefined;
  /** Builds its quick form, if it has one that leaves `reserve` bytes free. It may take a few products to find out. */
  quickSeries?(this: HermitianMap, enclosure: Enclosure, reserve: number): QuickSeries | undefined;
}

/** The number of states that are meant. */
export const rankOf = ({ projector, space }: SpaceMap): number => projector?.rank ?? space.dimension;

/** Leaves of each target what lies in the part that is meant, and is orthogonal to the orthonormal `known` vectors. */
export function confine({ projector, space }: SpaceMap, targets: readonly Ket[], known: readonly Ket[] = []): void {
  space.projectOut(targets, known);
  projector?.apply(targets);
}

export interface CountingMap extends HermitianMap {
  /** How often H was applied to a vector. */
  products: number;
}

export function counting(map: HermitianMap): CountingMap {
  const counted: CountingMap = {
    ...map,
    products: 0,
    multiply(xs, ys, fusion) {
      counted.products += xs.length;
      return map.multiply(xs, ys, fusion);
    },
    quickSeries(enclosure, reserve) {
      const series = map.quickSeries?.call(this, enclosure, reserve);
      return (
        series && {
          cost: series.cost,
          apply(coefficients, inputs, outputs) {
            counted.products += inputs.length * coefficients.length;
            series.apply(coefficients, inputs, outputs);
          },
          moments(inputs, steps, visit) {
            counted.products += inputs.length * steps;
            series.moments(inputs, steps, visit);
          },
        }
      );
    },
  };
  return counted;
}

/** @throws {CapacityError} if so many products would never end. */
export function requireProducts({ space: { dimension } }: SpaceMap, products: number, advice: string): void {
  const work = `${formatCount(products)} products in ${formatCount(dimension)} dimensions`;
  requireFeasible(work, OPERATIONS_PER_ENTRY * products * dimension, advice);
}
