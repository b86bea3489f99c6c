import type { ProgressListener } from "../../progress.js";
import type { Warned } from "../../warnings.js";
import type { Plane } from "./plane.js";
import type { TimeReversal } from "./reversal/stated.js";
import type { Resolution } from "./survey.js";

interface GridOptions {
  /** Momenta per direction of the plane. Lines are added wherever they are too few. */
  readonly grid: number | readonly number[];
  /** Required in three dimensions, except for a Z2 index, which without it takes the whole crystal. */
  readonly plane?: Plane;
  readonly onProgress?: ProgressListener;
}

export interface TopologyOptions extends GridOptions {
  /** Counted from 0, the lowest. They may touch each other, but no other band. */
  readonly bands: readonly number[];
}

export interface WilsonLoopOptions extends TopologyOptions {
  /** The reciprocal vector along which the loops run. Default: the first of the plane. */
  readonly along?: number;
}

export interface Z2Options extends GridOptions {
  /** The number of bands from the lowest on. Give this or `bands`. */
  readonly filled?: number;
  /** Whole Kramers pairs: 2p and 2p + 1. */
  readonly bands?: readonly number[];
  /** The rows of W, with Θ = W × conjugation. Default: the one that the chosen bands keep, in any basis. */
  readonly timeReversal?: TimeReversal;
  /** The energy by which time reversal may be broken. Default: as much as can be the noise of a Wannier fit. */
  readonly tolerance?: number;
}

export interface ChernResult extends Resolution, Warned {
  readonly chern: number;
  /** The second reduced momentum on the refined grid, from 0 to 1. */
  readonly momenta: number[];
  /** The Berry flux up to each of `momenta`, over 2π. It runs from 0 to `chern`. */
  readonly pumped: number[];
}

export interface BerryCurvatureResult extends Resolution, Warned {
  readonly chern: number;
  /** The centres of the plaquettes, as reduced momenta. */
  readonly k1: number[];
  readonly k2: number[];
  /** `curvature[i][j]` is the mean over the plaquette at `k1[i]`, `k2[j]`, in units of length². */
  readonly curvature: number[][];
  /** The area of a plaquette. Times the sum of `curvature` it is 2π `chern`. */
  readonly plaquetteArea: number;
}

export interface WilsonLoopResult extends Omit<Resolution, "largestFlux">, Warned {
  /** The reduced momentum across each loop, from 0 to 1. A chain has one loop. */
  readonly momenta: number[];
  /** For each loop the Wannier centres, in units of the lattice vector, ascending within [0, 1). */
  readonly centers: number[][];
  /** For each loop its Berry phase within [0, 2π): 2π times the sum of the centres. On a chain, the Zak phase. */
  readonly phases: number[];
}

/** The index of one of the six planes of a crystal that time reversal keeps. */
export interface Z2Plane extends Resolution, Required<Plane> {
  readonly z2: number;
  /** As in `Z2Result`. */
  readonly momenta: number[];
  readonly centers: number[][];
}

/** For a whole crystal, `refinedGrid`, `momenta` and `centers` are those of the plane k₃ = 0. */
export interface Z2Result extends Resolution, Warned {
  /** 1 is topological. For a whole crystal, the strong index. */
  readonly z2: number;
  /** For a whole crystal: (ν₀; ν₁ ν₂ ν₃). The weak indices refer to the reciprocal vectors. */
  readonly indices?: number[];
  /** For a whole crystal: the planes at 0 and ½ of each normal in turn. */
  readonly planes?: Z2Plane[];
  /**
   * The energy by which time reversal is broken. If the hoppings keep it within `tolerance`, a bound on the norm of
   * W T(k)* W† − T(−k) at every momentum; otherwise the most that was measured on the chosen bands.
   */
  readonly timeReversalDeviation: number;
  /** The second reduced momentum on the refined grid, from 0 to ½. */
  readonly momenta: number[];
  /** The Wannier centres at each. Kramers partners change between the two ends if the plane's index is 1. */
  readonly centers: number[][];
}
