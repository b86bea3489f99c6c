import { requireFinite, requireInteger, requireKnownKeys, requireList, requireOneOf } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import type { ProgressListener } from "../../progress.js";
import { lowestSettings } from "../lowest-options.js";

export const MAX_ORDER = 10_000_000;
export const INTERIOR_METHODS = ["auto", "polfed", "dense"] as const;

/**
 * An energy; the maximum of the density of states; the middle between the ends of the spectrum; a place between those
 * ends, which are −1 and 1; or a share of the way from the density's maximum to the top or, if negative, the bottom.
 */
export type Target = number | "peak" | "middle" | { readonly rescaled: number } | { readonly offset: number };

export interface InteriorOptions {
  /** How many levels to find; a degenerate level counts once for each of its states. Default: 1. */
  readonly count?: number;
  /** The levels nearest to this are found. Default: "peak". */
  readonly target?: Target;
  /** The largest residual ‖Hψ − Eψ‖ to accept, as a share of ‖H‖. At least 1e-14. Default: 1e-10. */
  readonly tolerance?: number;
  /** Default: "auto", the quicker one. Even "polfed" goes dense if its Krylov space would be most of the whole. */
  readonly method?: (typeof INTERIOR_METHODS)[number];
  /** The vectors that the first Lanczos run starts from, at least 2. Default: 2. */
  readonly blockSize?: number;
  /** The degree of the filter, used as it stands. Default: chosen from the density of states. */
  readonly order?: number;
  /** Instead of `order` and `target`: two energies that the filter is to span. The target is their middle. */
  readonly window?: readonly [number, number];
  /** The most vectors in a Krylov space. Default: four times the expected need, if memory allows. */
  readonly maxVectors?: number;
  /** Seeds the random vectors. Default: 1. */
  readonly seed?: number;
  readonly onProgress?: ProgressListener;
}

export type InteriorSettings = InteriorOptions &
  Required<Pick<InteriorOptions, "count" | "target" | "tolerance" | "method" | "blockSize" | "seed">>;

// biome-ignore format: a plain list
export const INTERIOR_KEYS: readonly (keyof InteriorOptions)[] = [
  "count", "target", "tolerance", "method", "blockSize", "order", "window", "maxVectors", "seed", "onProgress",
];

/** Checks the values and fills in the defaults. Other keys are left to the caller. */
export function interiorSettings(options: InteriorOptions): InteriorSettings {
  const { count, tolerance, seed, onProgress } = lowestSettings(options);
  const { method = "auto", blockSize = 2, order, window, maxVectors } = options;
  let { target = "peak" } = options;
  requireTarget(target);
  requireOneOf("method", method, INTERIOR_METHODS);
  // One vector could never show that a level is not degenerate.
  requireInteger("blockSize", blockSize, 2, 256);
  if (order !== undefined) requireInteger("order", order, 2, MAX_ORDER);
  if (maxVectors !== undefined) requireInteger("maxVectors", maxVectors, 4 * blockSize);
  if (window !== undefined) {
    requireList("window", window, 2);
    for (const side of [0, 1]) requireFinite(`window[${side}]`, window[side]);
    if (window[0] >= window[1]) throw new InputError(`window must be two ascending energies, not ${quote(window)}.`);
    for (const key of ["order", "target"] as const) {
      if (options[key] !== undefined) throw new InputError(`window sets the ${key}, so give only one of the two.`);
    }
    target = (window[0] + window[1]) / 2;
  }
  return { count, target, tolerance, method, blockSize, order, window, maxVectors, seed, onProgress };
}

function requireTarget(target: Target): void {
  if (typeof target === "string") requireOneOf("target, if not an energy,", target, ["peak", "middle"]);
  else if (typeof target !== "object" || target === null) requireFinite("target", target);
  else {
    requireKnownKeys("target", target, ["rescaled", "offset"]);
    const entries = Object.entries(target);
    if (entries.length !== 1) throw new InputError("target must have one of the keys rescaled and offset.");
    const [[key, value]] = entries;
    requireFinite(`target.${key}`, value);
    if (Math.abs(value) > 1) throw new InputError(`target.${key} must lie from −1 to 1, not at ${value}.`);
  }
}

export const needsPeak = (target: Target): boolean =>
  target === "peak" || (typeof target === "object" && "offset" in target);

/** @throws {InputError} if the target lies outside the spectrum. */
export function targetEnergy(target: Target, { min, max }: { min: number; max: number }, peak: () => number): number {
  if (target === "peak") return peak();
  if (target === "middle") return (min + max) / 2;
  if (typeof target === "object") {
    const [from, share] = "offset" in target ? [peak(), target.offset] : [(min + max) / 2, target.rescaled];
    return from + share * (share < 0 ? from - min : max - from);
  }
  // An end of the spectrum that was found by another call differs in its last digits.
  const slack = 1e-10 * Math.max(-min, max);
  if (target >= min - slack && target <= max + slack) return target;
  const [from, to] = [min, max].map((end) => Number(end.toPrecision(12)));
  throw new InputError(`target ${target} lies outside the spectrum, which runs from ${from} to ${to}.`);
}
