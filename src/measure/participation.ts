import { orbitSizes } from "../../bindings/basis/basis.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { requireKnownKeys, requireOneOf } from "../checks.js";
import { residentBasis } from "../exact/basis/basis.js";
import { requireState, type State } from "../exact/state.js";
import { renyiOf, requireNormalizable, requireOrder } from "./entropy.js";

/** The square of what rounding leaves of an amplitude that should vanish. */
const LEAST_SHARE = 1e-28;

export const PARTICIPATION_BASES = ["configurations", "sector"] as const;

export interface ParticipationOptions {
  /** q, from 0 to Infinity. Default: 1, the Shannon entropy. Order 2 is −ln of the inverse participation ratio. */
  readonly order?: number;
  /** Default: "configurations", the product states, so that stating a symmetry changes nothing. */
  readonly basis?: (typeof PARTICIPATION_BASES)[number];
}

/** ln(Σ_s |⟨s|ψ⟩|^2q) / (1 − q) of the normalised state. It costs one pass over the amplitudes. */
export function participationEntropy(state: State, options: ParticipationOptions = {}): number {
  requireState("The state", state);
  requireKnownKeys("The options", options, ["order", "basis"]);
  const { order = 1, basis = "configurations" } = options;
  requireOrder(order);
  requireOneOf("basis", basis, PARTICIPATION_BASES);
  const { sector, amplitudes } = state;
  const { data, complex, length } = amplitudes;
  const trace = state.norm ** 2;
  requireNormalizable(trace);
  const shares = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const share = (complex ? data[2 * i] ** 2 + data[2 * i + 1] ** 2 : data[i] ** 2) / trace;
    if (share > LEAST_SHARE) shares[i] = share;
  }
  if (basis !== "configurations" || sector.groupOrder === 1) return renyiOf(shares, order);
  const sizes = withWorkspace((workspace) => orbitSizes(residentBasis(workspace, sector)));
  return renyiOf(shares, order, sizes);
}
