// Training data folded into the triangular factor of [1 | Φ | observed], a block of configurations at a time.
// The first column is 1 in energy rows and 0 in torque rows, so its reflector centres the energies and their
// columns: what remains of the factor is the problem for J alone.

import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { RowStack } from "../../bindings/dense/triangles.js";
import { fillDesign, tableBytes } from "../../bindings/sce/design.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { requireFinite, requireList } from "../checks.js";
import { InputError } from "../errors.js";
import { euclideanNorm, Matrix } from "../math/arrays.js";
import { joinedFactor } from "../math/least-squares.js";
import type { BasisColumns } from "./columns.js";
import { observedTorques, readAtomVectors, type SpinConfiguration, spinDirections } from "./configuration.js";
import { BLOCK_BYTES, checkedDirections } from "./design.js";
import { ReducedProblem } from "./estimators/estimator.js";
import { ProductSum } from "./product-sum.js";

/** As a share of the longest column. Files round a basis to ten decimals, so dependent columns differ by 1e-10. */
const RANK_TOLERANCE = 1e-9;
/** Fewer rows to a block would make the matrix products slow. */
const LEAST_BLOCK_ROWS = 512;
/** In rows for each column: so many are reflected before a `ProductSum` is tried, and so many must then remain. */
const REFLECTED_ROWS = 2;

/** The factor of so many configurations. */
export interface Accumulated {
  readonly factor: Matrix;
  readonly count: number;
  /** The sums of Φ and then of the observed energy over them, which give j0 even if the energies have no weight. */
  readonly sums: Float64Array;
}

export const joined = (a: Accumulated, b: Accumulated): Accumulated => ({
  factor: joinedFactor(a.factor, b.factor),
  count: a.count + b.count,
  sums: a.sums.map((sum, j) => sum + b.sums[j]),
});

export function requireConfigurations(columns: BasisColumns, configurations: readonly SpinConfiguration[]): void {
  requireList("configurations", configurations);
  if (configurations.length === 0) throw new InputError("At least one configuration is needed, but there are none.");
  for (const [index, configuration] of configurations.entries()) {
    const name = `configuration ${index} (counted from 0)`;
    requireFinite(`The energy of ${name}`, configuration?.energy);
    checkedDirections(columns, configuration, index);
    readAtomVectors(`The list of fields of ${name}`, configuration.fields, columns.atomCount);
    if (typeof configuration.moments?.[0] !== "number" || typeof configuration.fields[0] !== "number")
      throw new InputError(`The lists of ${name} must be flat. spinConfiguration makes them so.`);
  }
}

export class TrainingSet {
  /** Subtracted from the energies first, which is exact for energies near it, so that their size costs no digits. */
  readonly referenceEnergy: number;
  /** A torque is across its spin, so two components say all, and an atom in no function says nothing about J. */
  private readonly components: number;
  readonly torqueRows: number;
  private readonly blockSize: number;

  constructor(
    readonly columns: BasisColumns,
    readonly configurations: readonly SpinConfiguration[],
    readonly weight: number,
    blockSize?: number,
  ) {
    requireConfigurations(columns, configurations);
    this.referenceEnergy = configurations[0].energy;
    this.components = weight > 0 ? 2 : 0;
    this.torqueRows = this.components * columns.activeAtoms.length;
    const rows = 1 + this.torqueRows;
    const bytesEach = 8 * rows * this.width + tableBytes(columns.separate());
    this.blockSize = blockSize ?? 4 * Math.ceil(Math.max(BLOCK_BYTES / bytesEach, LEAST_BLOCK_ROWS / rows) / 4);
  }

  get width(): number {
    return this.columns.separate().columns + 2;
  }

  /** `before` together with the configurations of these indices. `onBlock` hears how many each block had. */
  accumulate(
    indices: readonly number[],
    before: Accumulated | undefined,
    onBlock: (count: number) => void,
    onlyReflections = false,
  ): Accumulated {
    const { width } = this;
    const sums = before?.sums.slice() ?? new Float64Array(width - 1);
    const least = (REFLECTED_ROWS * width) / (1 + this.torqueRows);
    const factor = withWorkspace((workspace) => {
      let products: ProductSum | undefined;
      let nextTry = onlyReflections ? Infinity : least - (before?.count ?? 0);
      const triangle = DenseMatrix.from(workspace, before?.factor ?? new Matrix(width, width, false));
      for (let first = 0; first < indices.length; first += this.blockSize) {
        if (!products && first >= nextTry && indices.length - first >= least) {
          products = ProductSum.from(triangle);
          nextTry = 2 * first + least;
        }
        const block = indices.slice(first, first + this.blockSize).map((index) => this.configurations[index]);
        const stack = new RowStack(workspace, block.length * (1 + this.torqueRows), width);
        this.writeRows(stack.rows, block, sums);
        if (products) products.add(stack.rows);
        else stack.absorbInto(triangle);
        stack.release();
        onBlock(block.length);
      }
      return products ? products.finish() : new Matrix(width, width, false, triangle.read());
    });
    if (!factor) return this.accumulate(indices, before, () => onBlock(0), true);
    return { factor, sums, count: indices.length + (before?.count ?? 0) };
  }

  /** The weighted rows of some configurations: all their energies, then their torques. Adds the energy rows to `sums`. */
  private writeRows(rows: DenseMatrix, block: readonly SpinConfiguration[], sums: Float64Array): void {
    const { width, components, columns } = this;
    const count = block.length;
    const { frames, observed } = this.tangentFrames(block);
    const atomRows = Uint32Array.from(columns.activeAtoms, (_, place) => components * place);
    const energies = rows.submatrix(0, 1, count, width - 2);
    const torques = rows.submatrix(count, 1, count * this.torqueRows, width - 2);
    const request = { configurations: count, frames, components, energies, torques, atomRows };
    fillDesign(rows.workspace, columns.separate(), request);
    const energyScale = Math.sqrt(1 - this.weight);
    rows.withEntries((entries, stride) => {
      const last = (width - 1) * stride;
      entries.fill(energyScale, 0, count).fill(0, count, rows.rows);
      for (const [i, { energy }] of block.entries()) entries[last + i] = energy - this.referenceEnergy;
      entries.set(observed, last + count);
      for (let j = 1; j < width; j++) {
        for (let at = j * stride; at < j * stride + count; at++) {
          sums[j - 1] += entries[at];
          entries[at] *= energyScale;
        }
      }
    });
  }

  /** Each direction with two axes across it, which carry the weight, and the observed torques along those axes. */
  private tangentFrames(block: readonly SpinConfiguration[]): { frames: Float64Array; observed: Float64Array } {
    const { activeAtoms, atomCount } = this.columns;
    const scale = Math.sqrt(this.weight / (3 * atomCount));
    const frames = new Float64Array(3 * block.length * (activeAtoms.length + this.torqueRows));
    const observed = new Float64Array(block.length * this.torqueRows);
    let [at, row] = [0, 0];
    for (const configuration of block) {
      const [directions, torques] = [spinDirections(configuration), observedTorques(configuration)];
      for (const atom of activeAtoms) {
        const [x, y, z] = directions.subarray(3 * atom, 3 * atom + 3);
        frames.set([x, y, z], at);
        at += 3;
        if (this.components === 0) continue;
        // The images of x̂ and ŷ under the reflection that takes the farther pole to the spin.
        const pole = z < 0 ? -1 : 1;
        const bend = 1 / (1 + pole * z);
        const axes = [1 - bend * x * x, -bend * x * y, -pole * x, -bend * x * y, 1 - bend * y * y, -pole * y];
        for (let i = 0; i < 6; i++) {
          frames[at++] = scale * axes[i];
          observed[row + Math.floor(i / 3)] += scale * axes[i] * torques[3 * atom + (i % 3)];
        }
        row += 2;
      }
    }
    return { frames, observed };
  }
}

export function reducedProblem({ factor, count }: Accumulated): ReducedProblem {
  const size = factor.rows - 2;
  const scale = 1 / Math.sqrt(count);
  const copyInner = (j: number, to: Float64Array): Float64Array => {
    const { data } = factor.column(j + 1);
    for (let i = Math.min(j, size - 1); i >= 0; i--) to[i] = scale * data[i + 1];
    return to;
  };
  const triangle = new Matrix(size, size, false);
  // The length before centring, since a constant column is centred to rounding errors of that size.
  let longest = 0;
  for (let j = 0; j < size; j++) {
    copyInner(j, triangle.column(j).data);
    longest = Math.max(longest, scale * euclideanNorm(factor.column(j + 1).data));
  }
  const target = copyInner(size, new Float64Array(size));
  if (!Number.isFinite(euclideanNorm(target)))
    throw new InputError("The energies or torques are too large to fit: their squares overflow.");
  // Basis functions are of order 1, so columns that are all far shorter hold nothing but rounding.
  return new ReducedProblem(triangle, target, RANK_TOLERANCE * Math.max(longest, 1e-3));
}
