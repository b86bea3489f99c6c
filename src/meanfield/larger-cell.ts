import { type Operator, requireOperator } from "../algebra/operator.js";
import { enlarged } from "../algebra/supercell.js";
import { type FermionTerms, fermionTerms } from "../bands/fermion-terms.js";
import type { ClusterSize } from "../lattice/cluster.js";
import { requireFilling, requireOrbitalCount } from "./loop/solver.js";

export interface LargerCell {
  readonly terms: FermionTerms;
  /** How many of the model's own cells it holds. */
  readonly cells: number;
  /** Per larger cell. */
  readonly filling: number | undefined;
}

/** Users state the filling, and read results, per cell of the model, so that asking for a larger one changes no meaning. */
export function inLargerCell(
  operator: Operator,
  { cell, filling }: { cell?: ClusterSize; filling?: number },
): LargerCell {
  const larger = cell === undefined ? operator : enlarged(operator, cell);
  requireOperator("operator", larger);
  if (cell !== undefined) operator.space.lattice.cluster?.warnIgnored();
  requireOrbitalCount(larger.space.modesPerCell);
  const terms = fermionTerms(larger);
  const cells = terms.lattice.sitesPerCell / operator.space.lattice.sitesPerCell;
  if (filling !== undefined) requireFilling(filling, terms.orbitals.length / cells);
  return { terms, cells, filling: filling === undefined ? undefined : filling * cells };
}
