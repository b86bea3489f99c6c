import type { Ket } from "../../bindings/vectors/index.js";
import type { Accuracy } from "./accuracy.js";
import { byEnergy, type Level, type LockedLevel, measureLevel } from "./eigenpairs.js";
import { confine, type HermitianMap } from "./linear-map.js";

/** What is left of a Ritz vector that repeats locked ones is noise, below this length. */
const LEAST_NEW_LENGTH = 1e-6;

/** The lowest eigenpairs that a search has found so far. Their residuals are measured, not estimated. */
export class LockedLevels {
  /** Orthonormal and ascending, and never more than `count`. */
  levels: LockedLevel[] = [];

  constructor(
    private readonly map: HermitianMap,
    private readonly accuracy: Accuracy,
    private readonly count: number,
    private readonly scratch: Ket,
  ) {}

  get vectors(): Ket[] {
    return this.levels.map(({ vector }) => vector);
  }

  /** No level above this energy is wanted any more. */
  get ceiling(): number {
    return this.levels[this.count - 1]?.energy ?? Infinity;
  }

  /** Those of some ascending new levels that are among the `count` lowest known. */
  worthLocking<Candidate extends Level>(candidates: readonly Candidate[]): Candidate[] {
    const lockedBelow = ({ energy }: Level): number =>
      this.levels.filter((level) => level.energy <= energy + this.accuracy.resolution).length;
    return candidates.filter((candidate, index) => index + lockedBelow(candidate) < this.count);
  }

  /** Locks the vectors whose true residual is small enough, and releases the others. Returns what the first one showed. */
  admit(candidates: readonly Level[], vectors: readonly Ket[]): Level | undefined {
    const { space } = this.map;
    const measured = vectors.map((vector, index) => {
      const level = this.measure(vector, candidates[index].energy);
      if (level.residual <= this.accuracy.accepted) this.levels.push({ ...level, vector });
      else space.release(vector);
      return level;
    });
    const displaced = this.levels.sort(byEnergy).splice(this.count);
    space.release(...displaced.map(({ vector }) => vector));
    return measured[0];
  }

  /** Makes the vector orthonormal to the locked ones first. */
  private measure(vector: Ket, near: number): Level {
    const { map } = this;
    confine(map, [vector], this.vectors);
    // The second pass removes the rounding of the first.
    map.space.projectOut([vector], this.vectors);
    const length = map.space.norm(vector);
    if (!(length > LEAST_NEW_LENGTH)) return { energy: near, residual: Infinity };
    map.space.scale(vector, 1 / length);
    return measureLevel(map, vector, this.scratch, { near, norm: this.accuracy.norm });
  }
}
