// The checkpoint of a batch: its finished items, and the solve in hand. Nobody named this file, so whatever is wrong
// with it costs only the work that it held.
import { ConvergenceError } from "../../errors.js";
import type { Part } from "../../solvers/checkpoint.js";
import type { Entry, ItemSolver } from "../../sweep/plan.js";
import { CheckpointFile } from "../checkpoint.js";
import type { SaveRequest } from "../save-request.js";
import { removeLeftovers } from "../write.js";

export interface CheckpointPlace {
  readonly path: string;
  readonly interval: number | undefined;
  /** What tells this batch from any other, of any job. */
  readonly identity: unknown;
}

export interface Note {
  readonly text: string;
  readonly isWarning: boolean;
}

const PART = "batch";

/** A sweep may hold thousands of dense matrices, and warns of none. */
class QuietFile extends CheckpointFile {
  protected override hasNotedDense = true;
}

/** Solves the items of one batch in order. */
export class BatchCheckpoint implements ItemSolver {
  /** The finished items' entries as JSON, to which the caller adds. */
  readonly lines: string[] = [];
  private readonly file: CheckpointFile | undefined;
  private part: Part<string[]> | undefined;

  constructor(
    private readonly solver: ItemSolver,
    private readonly place: CheckpointPlace,
    private readonly tell: (note: Note) => void,
    request?: SaveRequest,
  ) {
    const { path, interval, identity } = place;
    try {
      this.file = new QuietFile(
        path,
        {
          interval,
          onWarning: (text) => tell({ text, isWarning: true }),
          onResume: () => tell({ text: `Resuming from ${path}.`, isWarning: false }),
        },
        request && { request, onSaved: () => tell({ text: `Saved ${path}.`, isWarning: false }) },
      );
      this.part = this.file.part(PART, () => this.lines, identity);
      for (const line of this.part.saved ?? []) this.lines.push(line);
    } catch (error) {
      this.abandon(error);
    }
  }

  label(item: number): object {
    return this.solver.label(item);
  }

  solve(item: number): Pick<Entry, "result" | "failure"> {
    const isResumed = this.part?.saved !== undefined;
    try {
      if (!isResumed && this.lines.length > 0) this.part?.offer();
      return this.solver.solve(item, this.part);
    } catch (error) {
      // An unbroken solve would have given up too, and to repeat it might never end within a time limit.
      if (!isResumed || error instanceof ConvergenceError) throw error;
      this.abandon(error);
      return this.solver.solve(item, this.part);
    } finally {
      if (isResumed) this.forget();
    }
  }

  private abandon(cause: unknown): void {
    const [reason] = `${(cause as Error).message}`.split(/ (?:Choose|Remove) /);
    const outcome = this.file ? "Its solve starts anew." : "The solve goes on without a checkpoint.";
    this.tell({ text: `${reason} ${outcome}`, isWarning: true });
    removeLeftovers(this.place.path);
    this.forget();
  }

  private forget(): void {
    this.part = this.file?.partAnew(PART, () => this.lines, this.place.identity);
  }
}
