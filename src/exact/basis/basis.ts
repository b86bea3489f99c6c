import { BASIS_BYTES_PER_STATE, type Basis, listBasis } from "../../../bindings/basis/basis.js";
import { type Workspace, withWorkspace } from "../../../bindings/workspace.js";
import { formatCount } from "../../errors.js";
import type { ProgressListener } from "../../progress.js";
import type { Filter } from "../../symmetry/filter.js";
import type { Group } from "../../symmetry/group.js";
import { orbitTest } from "../../symmetry/predicates.js";

export { BASIS_BYTES_PER_STATE };

/** What settles a basis. */
export interface BasisKey {
  readonly filter: Filter;
  readonly group: Group;
}

export type SectorBasis = Basis & { readonly group: Group };

/**
 * Close to the dimension wherever that is large: nearly all orbits are then as long as the group.
 * What a predicate keeps cannot be foreseen, so such a basis is listed.
 */
export const roughDimension = (key: BasisKey): number =>
  key.filter.isCountable
    ? Math.ceil(Number(key.filter.automaton.count) / key.group.order)
    : withWorkspace((workspace) => residentBasis(workspace, key).dimension);

/** @throws {CapacityError} before anything is listed, if the list cannot fit. */
export function residentBasis(workspace: Workspace, key: BasisKey, onProgress?: ProgressListener): SectorBasis {
  const { filter, group } = key;
  return workspace.cached([filter, group], (own) => {
    const expected = filter.isCountable ? roughDimension(key) : 0;
    own.requireBytes(BASIS_BYTES_PER_STATE * expected, `A list of about ${formatCount(expected)} states`);
    const passes = filter.isCountable ? undefined : orbitTest(filter, group);
    return Object.assign(listBasis(own, { graph: filter.automaton, group, passes, onProgress }), { group });
  });
}
