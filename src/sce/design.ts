import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { multiplyInto } from "../../bindings/multiply.js";
import { fillDesign, type PackedColumns, tableBytes } from "../../bindings/sce/design.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { requireKnownKeys, requireList } from "../checks.js";
import { formatCount, InputError } from "../errors.js";
import { Matrix } from "../math/arrays.js";
import type { ProgressListener } from "../progress.js";
import type { SpinBasis } from "./basis.js";
import { BasisColumns } from "./columns.js";
import {
  type AtomVectors,
  momentLength,
  readAtomVectors,
  type SpinConfiguration,
  spinDirections,
  VANISHING_MOMENT,
} from "./configuration.js";

/** A configuration, or only a vector along each spin, of any length. */
export type Spins = Pick<SpinConfiguration, "moments"> | AtomVectors;

/** One column for each basis function, and none for the constant. */
export interface DesignMatrices {
  /** Φ, with a row for each configuration. */
  readonly energy: Matrix;
  /** e × ∂Φ/∂e, with rows by configuration, then atom, then x, y, z. */
  readonly torque: Matrix;
}

/** Configurations pass through linear memory in blocks of about this size. */
export const BLOCK_BYTES = 2 ** 24;
const CARTESIAN_AXES = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** The unit vectors of configuration number `index`, checked against the basis. */
export function checkedDirections(columns: BasisColumns, spins: Spins, index: number): Float64Array {
  const name = `Configuration ${index} (counted from 0)`;
  const vectors = (spins as SpinConfiguration | undefined)?.moments ?? (spins as AtomVectors);
  const moments = readAtomVectors(name, vectors, columns.atomCount);
  const vanishing = columns.activeAtoms.find((atom) => momentLength(moments, atom) <= VANISHING_MOMENT);
  if (vanishing === undefined) return spinDirections({ moments });
  throw new InputError(
    `${name} has a vanishing moment on atom ${vanishing}, whose direction the basis needs. ` +
      "Leave out the configuration, or the interactions of that species.",
  );
}

/**
 * The rows of any packed columns, or of their `combinations`, one for each column of that matrix. Without
 * `withTorques`, the torque matrix has no rows.
 */
export function evaluateColumns(
  columns: BasisColumns,
  packed: PackedColumns,
  configurations: readonly Spins[],
  withTorques: boolean,
  { onProgress, combinations }: { onProgress?: ProgressListener | undefined; combinations?: Matrix } = {},
): DesignMatrices {
  const { activeAtoms, atomCount } = columns;
  const [total, functions] = [configurations.length, packed.columns];
  const width = combinations?.columns ?? functions;
  const components = withTorques ? 3 : 0;
  const torqueRows = components * atomCount;
  const atomRows = Uint32Array.from(activeAtoms, (atom) => 3 * atom);
  const bytesEach = 8 * width * (1 + torqueRows);
  const step = 4 * Math.ceil(BLOCK_BYTES / (4 * (8 * functions * (1 + torqueRows) + tableBytes(packed) + 1)));
  return withWorkspace((workspace) => {
    const purpose = `A design matrix of ${formatCount(total * (1 + torqueRows))} × ${formatCount(width)}`;
    workspace.requireBytes(total * bytesEach, purpose, "Take fewer configurations at a time.");
    const energy = new Matrix(total, width, false);
    const torque = new Matrix(total * torqueRows, width, false);
    const weights = combinations && DenseMatrix.from(workspace, combinations);
    for (let first = 0; first < total; first += step) {
      const count = Math.min(step, total - first);
      const frames = new Float64Array(count * activeAtoms.length * 3 * (1 + components));
      for (let index = first, at = 0; index < first + count; index++) {
        const directions = checkedDirections(columns, configurations[index], index);
        for (const atom of activeAtoms) {
          for (let i = 0; i < 3; i++) frames[at++] = directions[3 * atom + i];
          for (let i = 0; i < 3 * components; i++) frames[at++] = CARTESIAN_AXES[i];
        }
      }
      const [energies, torques] = [1, torqueRows].map((rows) =>
        DenseMatrix.allocate(workspace, count * rows, functions, false),
      );
      torques.withEntries((entries) => entries.fill(0));
      fillDesign(workspace, packed, { configurations: count, frames, components, energies, torques, atomRows });
      for (const [whole, separate] of [
        [energy, energies],
        [torque, torques],
      ] as const) {
        const part = weights ? DenseMatrix.allocate(workspace, separate.rows, width, false) : separate;
        if (weights) multiplyInto(part, separate, weights);
        part.withEntries((entries, rows) => {
          for (let j = 0; j < width; j++)
            whole.data.set(entries.subarray(j * rows, (j + 1) * rows), j * whole.rows + (first * rows) / count);
        });
        for (const matrix of new Set([part, separate])) matrix.release();
      }
      onProgress?.({ stage: "design", fraction: (first + count) / total });
    }
    return { energy, torque };
  });
}

/**
 * The value and the torques of every basis function in every configuration. `fitSpinModel` never holds these whole.
 * @throws {InputError} for a wrong number of atoms, a non-number, or a vanishing moment on an atom of the basis.
 * @throws {CapacityError} if the matrices are too large for memory.
 */
export function designMatrices(
  basis: SpinBasis,
  configurations: readonly Spins[],
  options: { readonly onProgress?: ProgressListener | undefined } = {},
): DesignMatrices {
  requireList("configurations", configurations);
  requireKnownKeys("The options of designMatrices", options, ["onProgress"]);
  const columns = BasisColumns.of(basis);
  return evaluateColumns(columns, columns.separate(), configurations, true, options);
}
