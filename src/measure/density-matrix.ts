import { gramMatrix } from "../../bindings/dense/gram.js";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { formatCount, InputError } from "../errors.js";
import type { State } from "../exact/state.js";
import { Matrix } from "../math/arrays.js";
import { type MixedState, mixturesOf } from "./mixed-state.js";

/**
 * ρ in the basis of the sector, in the order of `states()`. No measurement needs it.
 * @throws {InputError} for a mixture of several sectors.
 * @throws {CapacityError} if it cannot fit.
 */
export function densityMatrix(state: State | MixedState): Matrix {
  const [{ sector, states, weights }, other] = mixturesOf(state);
  if (other) throw new InputError(`A density matrix needs one sector, not both ${sector} and ${other.sector}.`);
  const [count, length] = [sector.dimension, states.length];
  const complex = states.some(({ amplitudes }) => amplitudes.complex);
  return withWorkspace((workspace) => {
    const bytes = vectorBytes(count * (length + count), complex);
    workspace.requireBytes(bytes, `A density matrix with ${formatCount(count)} rows`);
    const vectors = DenseMatrix.allocate(workspace, length, count, complex);
    // ρ is the Gram matrix of the vectors v_i[n] = √w_n · conj(ψ_n[i]).
    for (const [n, { amplitudes }] of states.entries()) {
      const [{ data }, root] = [complex ? amplitudes.toComplex() : amplitudes, Math.sqrt(weights[n])];
      vectors.submatrix(n, 0, 1, count).withEntries((row, stride) => {
        for (let i = 0; i < count; i++) {
          row[i * stride] = root * data[complex ? 2 * i : i];
          if (complex) row[i * stride + 1] = -root * data[2 * i + 1];
        }
      });
    }
    return new Matrix(count, count, complex, gramMatrix(vectors).read());
  });
}
