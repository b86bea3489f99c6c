import { type Ket, type VectorSpace, withSpace } from "../../bindings/vectors/index.js";
import { requireInteger, requireKnownKeys, requireOneOf } from "../checks.js";
import { InputError, quote, SymmetryError } from "../errors.js";
import { largestMagnitude } from "../math/arrays.js";
import { type Complex, conjugate, formatComplex, modulus, subtract } from "../math/complex.js";
import { DEFAULT_SEED, Random } from "../math/random.js";
import { asVector, type Eigenpairs } from "./eigenpairs.js";
import type { CountingMap } from "./linear-map.js";
import { lowestEigenpairs } from "./lowest.js";
import { requireLowestBytes } from "./lowest-budget.js";
import { LOWEST_KEYS, type LowestMapOptions, lowestSettings } from "./lowest-options.js";

/** How far ⟨u|Hv⟩ and ⟨Hu|v⟩ may differ for unit vectors, as a share of the largest entry of Hu or Hv. */
const HERMITIAN_TOLERANCE = 1e-11;

/** A Hermitian matrix, known only by its action. */
export interface LinearMap {
  readonly dimension: number;
  /** Whether each entry of a vector is a real part followed by an imaginary part. Default: false. */
  readonly complex?: boolean;
  /** Writes Hx to y, which arrives filled with zeros. Both arrays are reused in the next call. */
  apply(x: Float64Array, y: Float64Array): void;
}

/**
 * The `count` lowest eigenvalues of a Hermitian map, or all of them if it has fewer, each as often as it occurs.
 * Each residual is at most `tolerance` · ‖H‖. One value takes two vectors of working memory, and more take up to
 * 1.5·count + 2. The map runs on the calling thread.
 * @throws {SymmetryError} if a probe with random vectors shows that the map is not Hermitian.
 * @throws {InputError} if it gives a number that is not finite.
 * @throws {ConvergenceError} if the iteration gives up; the error carries the best values found.
 * @example lowestEigenvalues({ dimension: 100, apply: (x, y) => x.forEach((v, i) => (y[i] = i * v)) }, { count: 2 });
 */
export function lowestEigenvalues(map: LinearMap, options: LowestMapOptions = {}): Omit<Eigenpairs, "vectors"> {
  const { energies, residuals, norm, products } = solve(map, options, false);
  return { energies, residuals, norm, products };
}

/** Like `lowestEigenvalues`, with orthonormal eigenvectors. */
export function lowestEigenvectors(map: LinearMap, options: LowestMapOptions = {}): Eigenpairs {
  return solve(map, options, true);
}

function solve(map: LinearMap, options: LowestMapOptions, withVectors: boolean): Eigenpairs {
  const { dimension, complex } = shapeOf(map);
  requireKnownKeys("options", options, LOWEST_KEYS);
  const settings = lowestSettings(options);
  return withSpace(dimension, complex, (space) => {
    requireLowestBytes(space, settings.count, withVectors);
    const checked = userMap(space, map);
    const result = lowestEigenpairs(checked, settings, withVectors);
    return { ...result, vectors: result.vectors.map(asVector), products: checked.products };
  });
}

export function shapeOf(map: LinearMap): { dimension: number; complex: boolean } {
  if (typeof map?.apply !== "function" || typeof map === "function") {
    throw new InputError(
      `A linear map must be an object with a dimension and a function apply(x, y), not ${quote(map)}.`,
    );
  }
  const { dimension, complex = false } = map;
  requireInteger("The map's dimension", dimension, 0);
  requireOneOf("The map's complex", complex, [true, false]);
  return { dimension, complex };
}

/**
 * A user's map as solvers see it, with a count of its calls. Two of them go into a probe of whether it is Hermitian.
 * @throws {SymmetryError} if it is not.
 */
export function userMap(space: VectorSpace, map: LinearMap): CountingMap {
  const [input, output] = [new Float64Array(space.doubles), new Float64Array(space.doubles)];
  const imageOf = (x: Ket): Float64Array => {
    checked.products++;
    return callApply(map, space.read(x, input), output);
  };
  const checked: CountingMap = {
    space,
    hermitian: true,
    products: 0,
    multiply: (xs, ys, fusion) =>
      Float64Array.from(xs, (x, j) => {
        const overlap = space.fuse(imageOf(x), x, ys[j], fusion);
        if (!Number.isFinite(overlap)) requireFiniteImage(output);
        return overlap;
      }),
  };
  if (space.dimension > 0) requireHermitian(space, imageOf, input);
  return checked;
}

function callApply(map: LinearMap, input: Float64Array, output: Float64Array): Float64Array {
  const returned: unknown = map.apply(input, output.fill(0));
  // Either mistake would leave y zero, which is a Hermitian map with a plausible spectrum.
  if (returned instanceof Promise) throw new InputError("The map's apply(x, y) must not be asynchronous.");
  const isArray = Array.isArray(returned) || ArrayBuffer.isView(returned);
  if (isArray && returned !== output && output.every((entry) => entry === 0) && (returned as number[]).some(Boolean)) {
    throw new InputError("The map's apply(x, y) must write its result to y, but it returned another array.");
  }
  return output;
}

function requireHermitian(space: VectorSpace, imageOf: (x: Ket) => Float64Array, scratch: Float64Array): void {
  /** ⟨left|H right⟩, and the largest entry of H right. */
  const element = (left: Ket, right: Ket): { value: Complex; size: number } => {
    const image = imageOf(right);
    requireFiniteImage(image);
    const bra = space.read(left, scratch);
    let [re, im] = [0, 0];
    for (let i = 0; i < image.length; i++) {
      re += bra[i] * image[i];
      if (space.complex) im += i % 2 === 0 ? bra[i] * image[i + 1] : -bra[i] * image[i - 1];
    }
    return { value: [re, im], size: largestMagnitude(image) };
  };
  const random = new Random(DEFAULT_SEED);
  const [u, v] = [space.allocate(), space.allocate()];
  for (const probe of [u, v]) space.scale(probe, 1 / space.fillNoise(probe, random.key()));
  const [forward, backward] = [element(u, v), element(v, u)];
  space.release(u, v);
  const mirrored = conjugate(backward.value);
  const allowed = HERMITIAN_TOLERANCE * Math.max(forward.size, backward.size);
  if (modulus(subtract(forward.value, mirrored)) <= allowed) return;
  throw new SymmetryError(
    `The linear map is not Hermitian: for two random vectors, ⟨u|Hv⟩ is ${formatComplex(forward.value)} but ` +
      `⟨Hu|v⟩ is ${formatComplex(mirrored)}.`,
  );
}

function requireFiniteImage(image: Float64Array): void {
  const index = image.findIndex((entry) => !Number.isFinite(entry));
  if (index >= 0)
    throw new InputError(`The linear map must give finite numbers, but wrote ${image[index]} to y[${index}].`);
}
