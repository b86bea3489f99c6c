import { SymmetryError } from "../../errors.js";
import { euclideanNorm } from "../../math/arrays.js";
import { range } from "../../math/integers.js";
import type { BasisFunction } from "../basis.js";
import type { SpinCluster } from "../clusters/classes.js";
import type { ChannelFamily } from "./channels.js";

/** Residuals and leading entries up to this size count as zero in the choice of gauge. */
const NEGLIGIBLE = 1e-8;
const NOISE = 1e-13;

/** One term of the mean over the group: a rotation takes a cluster to `target`, and its site s to `sites[s]`. */
export interface Move {
  readonly rotation: number;
  readonly target: number;
  readonly sites: readonly number[];
  readonly weight: number;
}

/** The clusters of an orbit in lexicographic order, and the moves of each, whose weights sum to 1. */
export interface OrbitAction {
  readonly clusters: readonly SpinCluster[];
  readonly moves: readonly (readonly Move[])[];
}

function subtract(vector: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < vector.length; i++) vector[i] -= factor * other[i];
}

/**
 * The elements of one orbit and one family of channels, indexed by (channel, cluster, M) with M fastest. The mean P of
 * the group's action on them is a projector, which is applied column by column and never stored.
 */
export class InvariantBlock {
  /** The trace of P: the number of invariant functions. */
  readonly count: number;
  private readonly width: number;
  private readonly size: number;

  /** `rotations` holds the matrix D of Lf for each rotation, column after column. */
  constructor(
    private readonly orbit: OrbitAction,
    private readonly family: ChannelFamily,
    private readonly rotations: readonly Float64Array[],
  ) {
    this.width = 2 * family.Lf + 1;
    this.size = family.channels.length * orbit.clusters.length * this.width;
    let trace = 0;
    for (const [cluster, moves] of orbit.moves.entries()) {
      for (const { rotation, target, sites, weight } of moves) {
        if (target !== cluster) continue;
        let character = 0;
        for (let M = 0; M < this.width; M++) character += rotations[rotation][M * (this.width + 1)];
        trace += weight * character * family.character(sites);
      }
    }
    this.count = Math.round(trace);
    if (Math.abs(trace - this.count) > 1e-6) throw this.inconsistent();
  }

  private inconsistent(): SymmetryError {
    return new SymmetryError(
      "The symmetries found do not act as a group on the clusters. Give the cell and positions with more digits.",
    );
  }

  /** Adds `factor` times a column of P to `sum`. */
  private addColumn(sum: Float64Array, index: number, factor: number): void {
    const { width, orbit } = this;
    const clusters = orbit.clusters.length;
    const element = Math.floor(index / width);
    const column = (index % width) * width;
    for (const { rotation, target, sites, weight } of orbit.moves[element % clusters]) {
      const matrix = this.rotations[rotation];
      for (const [channel, overlap] of this.family.permuted(sites)[Math.floor(element / clusters)]) {
        const start = (channel * clusters + target) * width;
        for (let M = 0; M < width; M++) sum[start + M] += factor * weight * overlap * matrix[column + M];
      }
    }
  }

  /** Removes the rounding errors that a small residual magnifies, within the range of P and outside it. */
  private purified(residual: Float64Array, found: readonly Float64Array[]): Float64Array {
    const vector = new Float64Array(this.size);
    for (const [index, value] of residual.entries()) if (value !== 0) this.addColumn(vector, index, value);
    for (const other of found) {
      const overlap = other.reduce((sum, value, i) => sum + value * vector[i], 0);
      subtract(vector, overlap, other);
    }
    return vector;
  }

  /** Gram–Schmidt on the columns of P in order, with the first entry of each result positive. */
  private orthonormalRange(): Float64Array[] {
    const found: Float64Array[] = [];
    let residual: Float64Array = new Float64Array(this.size);
    for (let index = 0; index < this.size && found.length < this.count; index++) {
      residual.fill(0);
      this.addColumn(residual, index, 1);
      // P is symmetric and keeps each vector found, so the overlap with this column is that vector's own entry.
      for (const other of found) if (Math.abs(other[index]) > 1e-17) subtract(residual, other[index], other);
      let length = euclideanNorm(residual);
      if (length > NEGLIGIBLE && length < 0.02) {
        residual = this.purified(residual, found);
        length = euclideanNorm(residual);
      }
      if (length <= NEGLIGIBLE) continue;
      const scale = Math.sign(residual.find((value) => Math.abs(value) > NEGLIGIBLE * length) ?? 1) / length;
      found.push(residual.map((value) => value * scale));
    }
    if (found.length < this.count) throw this.inconsistent();
    return found;
  }

  /** An orthonormal set of invariant functions, without the elements whose coefficients vanish. */
  functions(): BasisFunction[] {
    const { width, family } = this;
    const { clusters } = this.orbit;
    return this.orthonormalRange().map((vector) => ({
      body: clusters[0].atoms.length,
      Lf: family.Lf,
      elements: range(this.size / width).flatMap((element) => {
        const part = vector.subarray(element * width, (element + 1) * width);
        if (part.every((value) => Math.abs(value) <= NOISE)) return [];
        const { atoms, multiplicity } = clusters[element % clusters.length];
        const { ls, intermediate } = family.channels[Math.floor(element / clusters.length)];
        const coefficients = Array.from(part, (value) => (Math.abs(value) <= NOISE ? 0 : value));
        return [{ atoms, ls, intermediate, multiplicity, coefficients }];
      }),
    }));
  }
}
