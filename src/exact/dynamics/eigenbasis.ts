// ψ(t) = U e^{−iEt} U†ψ. Once H is diagonal, every time costs the same.

import { DenseMatrix } from "../../../bindings/dense/matrix.js";
import { multiplyInto } from "../../../bindings/multiply.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import type { Operator } from "../../algebra/operator.js";
import { largestMagnitude, Vector } from "../../math/arrays.js";
import type { ProgressListener } from "../../progress.js";
import { phaseRounding, requireResolvable } from "../../solvers/propagator.js";
import { allStates } from "../spectrum.js";
import type { State } from "../state.js";

/** So many times share one pass over the eigenvectors. */
const BATCH = 32;

/** Calls `visit` with the complex amplitudes at each time, in order, and returns what rounding may have left. */
export function evolveInEigenbasis(
  hamiltonian: Operator,
  state: State,
  times: readonly number[],
  visit: (evolved: Vector, index: number) => void,
  onProgress: ProgressListener | undefined,
): number {
  const { energies, vectors } = allStates(hamiltonian, state.sector, { onProgress });
  const rows = energies.length;
  const norm = Math.max(-energies[0], energies[rows - 1]);
  const longest = largestMagnitude(times);
  requireResolvable(norm, longest);
  const initial = state.amplitudes.toComplex().data;
  withWorkspace((workspace) => {
    const basis = DenseMatrix.from(workspace, vectors);
    const buffers = [0, 1].map(() => DenseMatrix.allocate(workspace, rows, BATCH, true));
    const ket = DenseMatrix.from(workspace, { rows, columns: 1, complex: true, data: initial });
    multiplyInto(buffers[0].columnRange(0, 1), basis, ket, { adjointA: true });
    const weights = buffers[0].read(0, 1);
    for (let first = 0; first < times.length; first += BATCH) {
      const batch = times.slice(first, first + BATCH);
      const [turned, evolved] = buffers.map((buffer) => buffer.columnRange(0, batch.length));
      turned.withEntries((entries) => writeTurned(entries, weights, energies, batch));
      multiplyInto(evolved, basis, turned);
      for (const [j, time] of batch.entries())
        visit(new Vector(rows, true, time === 0 ? initial.slice() : evolved.read(j, 1)), first + j);
      onProgress?.({ stage: "evolution", fraction: (first + batch.length) / times.length });
    }
  });
  return Math.sqrt(rows) * phaseRounding(norm * longest);
}

/** Column j of the target becomes e^{−iE·times[j]} times the weights. */
function writeTurned(target: Float64Array, weights: Float64Array, energies: Float64Array, times: number[]): void {
  let at = 0;
  for (const time of times) {
    for (let n = 0; n < energies.length; n++) {
      const cos = Math.cos(energies[n] * time);
      const sin = Math.sin(energies[n] * time);
      target[at++] = cos * weights[2 * n] + sin * weights[2 * n + 1];
      target[at++] = cos * weights[2 * n + 1] - sin * weights[2 * n];
    }
  }
}
