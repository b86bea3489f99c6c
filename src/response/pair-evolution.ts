// ⟨ψ|A(t) B|ψ⟩ = ⟨A†ψ(t)|(Bψ)(t)⟩, by evolving ψ in its sector and Bψ in the one that B leads to.

import { type Ket, vectorBytes } from "../../bindings/vectors/index.js";
import type { Workspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { transferMap } from "../exact/apply.js";
import { roughDimension } from "../exact/basis/basis.js";
import { type RestrictionRequest, restrictHamiltonian } from "../exact/restriction.js";
import type { Sector } from "../exact/sector.js";
import { targetSector } from "../exact/transfer/target.js";
import { planTransfer } from "../exact/transfer/transfer.js";
import { largestMagnitude } from "../math/arrays.js";
import { type Complex, ZERO } from "../math/complex.js";
import type { ProgressListener } from "../progress.js";
import { PLAIN, type SpaceMap } from "../solvers/linear-map.js";
import { boundedMap, Propagator, requireReachable } from "../solvers/propagator.js";
import type { ChainSettings } from "./excitations.js";

/** The operators of ⟨A(t) B⟩, as they act on a ket. */
export interface OperatorPair {
  /** A†. */
  readonly later: Operator;
  /** B. */
  readonly earlier: Operator;
}

export const pairRequest = (sector: Sector, reached: Sector, spare: number): RestrictionRequest => ({
  purpose: "Evolving a pair of states",
  reserve: () => vectorBytes((3 + spare) * roughDimension(sector) + 4 * roughDimension(reached), true),
});

export class PairEvolution {
  /** Evolves ψ. Its space is that of the vectors that `series` takes. */
  readonly source: Propagator;
  private readonly target: Propagator;
  private readonly maps: Record<keyof OperatorPair, SpaceMap> | undefined;
  private readonly work: readonly [Ket, Ket];

  /** `spare` counts the complex vectors of the sector that the caller will hold. */
  constructor(
    workspace: Workspace,
    hamiltonian: Operator,
    sector: Sector,
    { later, earlier }: OperatorPair,
    private readonly settings: ChainSettings & { readonly spare: number },
  ) {
    const { strategy, onProgress, spare } = settings;
    const reached = targetSector(earlier, sector);
    const request = { ...pairRequest(sector, reached, spare), strategy, onProgress };
    const generatorIn = (where: Sector): Propagator["generator"] =>
      boundedMap(restrictHamiltonian(workspace, hamiltonian, where, request), onProgress);
    const own = generatorIn(sector);
    const other = reached === sector ? own : generatorIn(reached);
    [this.source, this.target] = [new Propagator(own), new Propagator(other)];
    this.work = [this.target.space.allocate(), this.target.space.allocate()];
    if (other.map.space.dimension === 0) return;
    // The group of the sector reached is part of that of the source, so neither product needs folding.
    const mapOf = (operator: Operator): SpaceMap =>
      transferMap(workspace, planTransfer(operator, sector, reached), true, 1);
    this.maps = { later: mapOf(later), earlier: mapOf(earlier) };
  }

  /** ⟨ψ|A(t) B|ψ⟩ at each time. ψ is left as it is. */
  series(state: Ket, times: Float64Array, onProgress?: ProgressListener): Complex[] {
    const { source, target, maps } = this;
    const values = Array.from(times, () => ZERO);
    if (!maps) return values;
    requireReachable(target.generator, largestMagnitude(times));
    const [excited, image] = this.work;
    const tolerance = this.settings.tolerance / 2;
    let now = Number.NaN;
    const visit = (evolved: Ket, index: number): void => {
      const time = times[index];
      if (Number.isNaN(now) || time < 0 !== now < 0) {
        maps.earlier.multiply([state], [excited], PLAIN);
        now = 0;
      }
      target.advance(excited, time - now, tolerance / times.length);
      now = time;
      maps.later.multiply([evolved], [image], PLAIN);
      const [re, im] = target.space.overlaps([image], [excited]);
      values[index] = [re, im];
    };
    source.sweep(state, times, visit, { tolerance, onProgress });
    return values;
  }
}
