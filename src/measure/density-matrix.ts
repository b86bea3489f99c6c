import { vectorBytes } from "../../bindings/vector-space.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { formatCount, InputError } from "../errors.js";
import type { State } from "../exact/state.js";
import { Matrix } from "../math/arrays.js";
import { gramMatrix } from "./gram.js";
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
    const vectors = workspace.allocate(vectorBytes(count * length, complex));
    const entries = vectors.view(Float64Array);
    // ρ is the Gram matrix of the vectors v_i[n] = √w_n · conj(ψ_n[i]).
    for (const [n, { amplitudes }] of states.entries()) {
      const [{ data }, root] = [complex ? amplitudes.toComplex() : amplitudes, Math.sqrt(weights[n])];
      for (let i = 0, at = n; i < count; i++, at += length) {
        if (!complex) entries[at] = root * data[i];
        else {
          entries[2 * at] = root * data[2 * i];
          entries[2 * at + 1] = -root * data[2 * i + 1];
        }
      }
    }
    const gram = gramMatrix(workspace, { vectors, count, length }, complex);
    return new Matrix(count, count, complex, gram.view(Float64Array).slice());
  });
}
