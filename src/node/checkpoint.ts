// A checkpoint in a file: when it is written, what it is accepted for, and when it goes.
import { rmSync } from "node:fs";
import { requireCallback, requireFinite, requireKnownKeys } from "../checks.js";
import { formatCount, InputError } from "../errors.js";
import type { Checkpoint, Part, Saved } from "../solvers/checkpoint.js";
import { CHECKPOINT_FORMAT, encodeCheckpoint, readCheckpoint, type StoredPart } from "./checkpoint-format.js";
import { identifierOf, type JobIdentity, type Provenance, provenanceOf } from "./provenance.js";
import type { SaveRequest } from "./save-request.js";
import { realPlace, removeLeftovers, requireWritable, writeFiles } from "./write.js";

const DEFAULT_INTERVAL = 300;
/** A smaller matrix is diagonalized within seconds. */
const LEAST_NOTED_DIMENSION = 2048;

export interface CheckpointFileOptions {
  /** The seconds of work between two saves. Default: 300. */
  readonly interval?: number;
  /** Told if a save fails, or a long stretch cannot be saved; the solve goes on. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
  /** Told when a solve finds its checkpoint, and will go on from there. */
  readonly onResume?: () => void;
}

/** For a solve that another thread may ask to save. */
interface Asked {
  readonly request: SaveRequest;
  /** Told of each save that was asked for. */
  readonly onSaved: () => void;
}

/** The parts of a running solve, from the outermost on, each as a function that gives it for saving. */
type Chain = readonly (() => StoredPart)[];

export class CheckpointFile implements Checkpoint {
  private readonly interval: number;
  private readonly warn: (message: string) => void;
  private readonly onResume: (() => void) | undefined;
  /** The saved parts that the solve has yet to enter. */
  private waiting: StoredPart[] = [];
  private provenance: Provenance | undefined;
  private lastSave = performance.now();
  protected hasNotedDense = false;

  constructor(
    readonly path: string,
    options: CheckpointFileOptions = {},
    private readonly asked?: Asked,
  ) {
    requireKnownKeys("The options", options, ["interval", "onWarning", "onResume"]);
    const { interval = DEFAULT_INTERVAL, onWarning = (message) => process.emitWarning(message), onResume } = options;
    requireFinite("interval", interval, 0);
    requireCallback("onWarning", onWarning);
    requireCallback("onResume", onResume);
    requireWritable(path);
    [this.interval, this.warn, this.onResume] = [interval, onWarning, onResume];
  }

  /** Runs a job's solve. The file then carries the job's record, and stays until `remove`: the result is not yet safe. */
  keptFor<T>(identity: JobIdentity, solve: () => T): T {
    this.provenance = provenanceOf(CHECKPOINT_FORMAT, identity);
    try {
      return solve();
    } finally {
      this.provenance = undefined;
    }
  }

  remove(): void {
    try {
      rmSync(realPlace(this.path), { force: true });
    } catch (error) {
      this.warn(`The checkpoint could not be removed: ${(error as Error).message}`);
    }
  }

  part<State>(name: string, capture: () => State, identity?: unknown): Part<State> {
    const stored = requireWritable(this.path) ? readCheckpoint(this.path) : undefined;
    if (stored?.jobId && this.provenance && stored.jobId !== this.provenance.jobId) {
      throw this.refusal("another job, or to other contents of the files that this job names");
    }
    this.waiting = [...(stored?.parts ?? [])];
    const part = this.begin([], name, capture, identity);
    removeLeftovers(this.path);
    if (stored) this.onResume?.();
    this.lastSave = performance.now();
    return part;
  }

  /** As `part`, but from the start, whatever the file holds. The next save replaces that. */
  partAnew<State>(name: string, capture: () => State, identity?: unknown): Part<State> {
    this.waiting = [];
    return this.begin([], name, capture, identity);
  }

  noteDense(dimension: number): void {
    if (dimension < LEAST_NOTED_DIMENSION) return;
    this.asked?.request.noteAway();
    if (this.hasNotedDense) return;
    this.hasNotedDense = true;
    this.warn(`No checkpoint can be written while the dense matrix of ${formatCount(dimension)} rows is diagonalized.`);
  }

  private begin<State>(around: Chain, name: string, capture: () => State, given: unknown): Part<State> {
    const identity = given === undefined ? "" : identifierOf(given);
    const stored = this.waiting.shift();
    if (stored && (stored.name !== name || stored.identity !== identity)) {
      throw this.refusal(name === "job" ? "another job" : "a solve with another Hamiltonian, sector, option or memory");
    }
    const chain = [...around, () => ({ name, identity, state: capture() })];
    return {
      path: this.path,
      saved: stored?.state as Saved<State> | undefined,
      part: (...inner) => this.begin(chain, inner[0], inner[1], inner[2]),
      noteDense: (dimension) => this.noteDense(dimension),
      offer: () => this.offer(chain),
      finish: () => {
        if (around.length === 0 && !this.provenance) this.remove();
      },
    };
  }

  private offer(chain: Chain): void {
    // Until the solve is back where it was, a save would throw work away.
    if (this.waiting.length > 0) return;
    const isAsked = this.asked?.request.poll();
    if (!isAsked && performance.now() - this.lastSave < 1000 * this.interval) return;
    const save = (): void => {
      if (this.save(chain) && isAsked) this.asked?.onSaved();
    };
    if (this.asked) this.asked.request.during(save);
    else save();
  }

  /** Returns whether the file was written. */
  private save(chain: Chain): boolean {
    const content = encodeCheckpoint({ ...this.provenance, parts: chain.map((part) => part()) });
    try {
      writeFiles([{ path: this.path, content, overwrite: true }]);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warn(
        `The checkpoint could not be written: ${error.message} The solve goes on, and any earlier one is kept.`,
      );
      return false;
    } finally {
      this.lastSave = performance.now();
    }
  }

  private refusal(owner: string): InputError {
    return new InputError(`${this.path}: The checkpoint belongs to ${owner}. Choose another place, or remove it.`);
  }
}

/**
 * A file in which one solve at a time keeps its state, for the option `checkpoint`. A solve that finds its own state
 * there goes on from it, and removes the file when it returns.
 * @throws {InputError} if the place cannot be written. The solve refuses a file that is damaged or not its own.
 * @example lowestStates(H, sector, { count: 4, checkpoint: checkpointFile("ground.checkpoint", { interval: 60 }) });
 */
export const checkpointFile = (path: string, options: CheckpointFileOptions = {}): Checkpoint =>
  new CheckpointFile(path, options);
