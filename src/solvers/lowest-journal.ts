// Where the search for the lowest levels stands: what a checkpoint keeps of it, and what progress is reported.
import { Random } from "../math/random.js";
import type { Accuracy } from "./accuracy.js";
import { type Part, restoreLevels, type Watch } from "./checkpoint.js";
import type { LockedLevel } from "./eigenpairs.js";
import type { RitzPair } from "./harvest.js";
import type { BasisState, KrylovBasis } from "./krylov-basis.js";
import type { CountingMap } from "./linear-map.js";
import type { LockedLevels } from "./locked-levels.js";
import type { LowestSettings } from "./lowest-options.js";

interface SearchState {
  readonly runs: number;
  readonly failures: number;
  readonly locked: readonly LockedLevel[];
  /** The share of the search that lies before the current run, and the share that this run stands for. */
  readonly progress: { readonly done: number; readonly span: number };
  readonly seen: readonly number[];
  readonly products: number;
  readonly basis: BasisState | undefined;
  /** Set once the current run has its pairs, and their vectors are being formed. */
  readonly pairs: readonly RitzPair[] | undefined;
}

export class Journal {
  /** The noise that the current run starts from. */
  key: bigint;
  /** How many of the last runs failed. */
  failures = 0;
  /** The runs before the current one. */
  private runs = 0;
  private progress: SearchState["progress"];
  private basis: KrylovBasis | undefined;
  private pairs: readonly RitzPair[] | undefined;
  private readonly random: Random;
  private readonly part: Part<SearchState> | undefined;

  /** If the checkpoint holds a search, the map's count, `accuracy` and `locked` are set to what they were. */
  constructor(
    map: CountingMap,
    private readonly settings: LowestSettings,
    accuracy: Accuracy,
    locked: LockedLevels,
  ) {
    this.progress = { done: 0, span: settings.count === 1 ? 1 : 1 / 2 };
    this.part = settings.checkpoint?.part("search", (): SearchState => {
      const [{ runs, failures, progress, basis, pairs }, { seen }, { products }] = [this, accuracy, map];
      return { runs, failures, locked: locked.levels, progress, seen, products, basis: basis?.state, pairs };
    });
    const saved = this.part?.saved;
    if (saved) {
      ({ runs: this.runs, failures: this.failures, progress: this.progress, products: map.products } = saved);
      for (const energy of saved.seen) accuracy.include(energy);
      locked.levels = restoreLevels(map.space, saved.locked);
    }
    this.random = new Random(settings.seed);
    for (let run = 0; run < this.runs; run++) this.random.key();
    this.key = this.random.key();
  }

  /** The pairs that `find` gives for the current run, unless the checkpoint has them already. */
  keeping(basis: KrylovBasis | undefined, find: (watch: Watch) => readonly RitzPair[]): readonly RitzPair[] {
    const saved = this.part?.saved?.runs === this.runs ? this.part.saved : undefined;
    if (saved?.basis) basis?.restore(saved.basis);
    [this.basis, this.pairs] = [basis, saved?.pairs];
    this.pairs ??= find(this.watch(0, basis ? 1 / 2 : 1));
    return this.pairs;
  }

  /** For the second half of a run, which forms the vectors of its pairs. */
  get forming(): Watch {
    return this.watch(1 / 2, 1 / 2);
  }

  endRun(): void {
    this.runs++;
    this.key = this.random.key();
    // How many runs are left is unknown, so each stands for a fixed part of what remains.
    const done = this.progress.done + this.progress.span;
    this.progress = { done, span: (1 - done) / 2 };
  }

  /** For the stage that is `share` of a run, and comes after `before` of it. */
  private watch(before: number, share: number): Watch {
    const { done, span } = this.progress;
    const onStep = (ofStage: number): void =>
      this.settings.onProgress?.({ stage: "solver", fraction: done + span * (before + share * ofStage) });
    return { onStep, checkpoint: this.part };
  }
}
