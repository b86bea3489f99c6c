// The folder of a plan. Any number of processes may fill it at once, and any of them may be killed at any moment:
// there is no lock and no journal, only files that are whole or count as missing.
import { accessSync, constants, existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, quote } from "../../errors.js";
import { type Batch, type Entry, keepsCheckpoint } from "../../sweep/plan.js";
import type { PlanKind } from "../../sweep/solvers.js";
import { warn } from "../../warnings.js";
import { Digests } from "../digests.js";
import { type JobIdentity, type Provenance, sha256 } from "../provenance.js";
import { RECORD } from "../targets.js";
import { type Content, requireWritable, writeFiles } from "../write.js";
import type { CheckpointPlace } from "./batch-checkpoint.js";
import { type BatchPlan, recordOf } from "./plan.js";
import { readIfPresent, readSealed, type Sealed, sealedLines } from "./sealed.js";

const PLAN_FORMAT = { name: "eigenlattice-plan", version: 1 };
const BATCH_FORMAT = { name: "eigenlattice-batch", version: 1 };
const [PLAN, BATCHES, INPUTS, CHECKPOINTS] = ["plan.jsonl", "batches", "inputs", "checkpoints"];
export const TABLE = "points.csv";

/** A finished batch, as a worker hands it over. */
export interface BatchOutput {
  readonly batch: number;
  /** One `Entry` each, as JSON. */
  readonly lines: readonly string[];
  /** How many of them have a failure, and whether one of those is worth another try. */
  readonly failed: number;
  readonly isRetried: boolean;
}

type BatchHeader = Omit<BatchOutput, "lines"> & Pick<Batch, "first" | "count">;

/** "failed" would fail again; "retry" holds a failure that need not. Both can be read. A damaged file is "missing". */
export type BatchState = "done" | "failed" | "retry" | "missing";

export const namesIn = (folder: string): string[] => {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
};

const foreign = (folder: string, name: string): InputError =>
  new InputError(`${folder} holds another job's results (${name}). Choose another folder, or empty this one.`);

const readPlan = (folder: string): Sealed<{ kind: PlanKind }, Batch> | undefined =>
  readSealed(join(folder, PLAN), PLAN_FORMAT);

/** The job with which a folder was begun. What is wrong with the folder is said when it is opened. */
export function identityIn(folder: string | undefined): JobIdentity | undefined {
  try {
    return folder ? readPlan(folder)?.header : undefined;
  } catch {
    return undefined;
  }
}

/** A file of the folder could not be written. Unlike after a refusal of what it holds, the same command may go on. */
export class Unwritten extends InputError {}

function isReadOnly(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return false;
  } catch (error) {
    return ["EACCES", "EPERM", "EROFS"].includes((error as NodeJS.ErrnoException).code as string);
  }
}

/** Another process that finishes may clear away a temporary file of this one. That is worth a second try. */
function persist(path: string, content: () => Content, overwrite: boolean): void {
  const write = (): void => writeFiles([{ path, content: content(), overwrite }]);
  try {
    write();
  } catch {
    try {
      write();
    } catch (error) {
      throw error instanceof InputError ? new Unwritten(error.message) : error;
    }
  }
}

const numbered = (batch: number): string => `${batch}`.padStart(6, "0");

/** What stays only takes room. */
function tryTo(remove: () => void): void {
  try {
    remove();
  } catch {}
}

export class BatchStore {
  readonly kind: PlanKind;
  readonly identity: JobIdentity;
  /** As they were cut when the folder was begun. */
  readonly batches: readonly Batch[];
  /** Of the release that began it. */
  readonly packageVersion: string;
  private record: Provenance | undefined;

  /**
   * Opens a folder that holds a plan.
   * @throws {InputError} if it holds none.
   */
  constructor(readonly folder: string) {
    if (typeof folder !== "string" || !folder) throw new InputError(`A sweep needs a folder, not ${quote(folder)}.`);
    const stored = readPlan(folder);
    if (!stored) {
      const cause = existsSync(join(folder, PLAN)) ? "is damaged. Run the sweep again to mend it" : "is missing";
      throw new InputError(`${folder} holds no sweep: its ${PLAN} ${cause}.`);
    }
    const { kind, jobId, job, inputs, packageVersion } = stored.header;
    this.kind = kind;
    this.identity = { jobId, job, inputs };
    this.packageVersion = packageVersion;
    this.batches = [...stored.lines];
  }

  /**
   * Writes nothing. Returns whether the folder holds this plan already.
   * @throws {InputError} if it holds another job's results, or is yet to be begun and cannot be written.
   */
  static requireOwn(folder: string, { kind, identity: { jobId } }: BatchPlan): boolean {
    if (typeof folder !== "string" || !folder) throw new InputError(`A sweep needs a folder, not ${quote(folder)}.`);
    const stored = existsSync(join(folder, PLAN)) ? readPlan(folder)?.header : undefined;
    if (!stored) requireWritable(join(folder, PLAN));
    if (stored && (stored.jobId !== jobId || stored.kind !== kind)) throw foreign(folder, PLAN);
    let isOwn = stored !== undefined;
    for (const name of stored ? [] : namesIn(join(folder, BATCHES))) {
      const owner = readSealed(join(folder, BATCHES, name), BATCH_FORMAT)?.header.jobId;
      if (owner !== undefined && owner !== jobId) throw foreign(folder, join(BATCHES, name));
      isOwn ||= owner === jobId;
    }
    for (const name of stored ? [RECORD] : [PLAN, RECORD, TABLE]) {
      const text = readIfPresent(join(folder, name))?.toString("latin1");
      const owner = text?.match(/"jobId":"(\w+)"/)?.[1];
      // A file that names no job is ours if the rest is, and merely damaged.
      if (owner === undefined ? text && !isOwn : owner !== jobId) throw foreign(folder, name);
    }
    return stored !== undefined;
  }

  /**
   * Begins a folder, or takes up the plan's own. Copies of the job's files go with it.
   * @throws {InputError} as `requireOwn` does, and if work is left that could not be stored.
   */
  static open(folder: string, plan: BatchPlan): BatchStore {
    if (!BatchStore.requireOwn(folder, plan)) {
      const path = join(folder, PLAN);
      const header = { ...recordOf(PLAN_FORMAT, plan.identity), kind: plan.kind };
      const lines = plan.batches.map((batch) => JSON.stringify(batch));
      try {
        // Of two processes that begin at once, one wins, and the other finds out here whose plan it is.
        persist(path, () => sealedLines(header, lines), existsSync(path) && !readPlan(folder));
      } catch (error) {
        if (!BatchStore.requireOwn(folder, plan)) throw error;
      }
    }
    for (const content of plan.files.values()) {
      const digest = sha256(content);
      const path = join(folder, INPUTS, digest);
      if (sha256(readIfPresent(path) ?? "-") !== digest) persist(path, () => content, true);
    }
    const store = new BatchStore(folder);
    // Only collecting needs no writing.
    if (store.isReadOnly && [...store.batches.keys()].some((batch) => store.stateOf(batch) === "missing")) {
      throw new InputError(`${folder} is read-only, and results are missing in it. Go on in a copy of it.`);
    }
    return store;
  }

  /** As an archive is, or a colleague's folder. */
  get isReadOnly(): boolean {
    return [".", PLAN, RECORD].some((name) => isReadOnly(join(this.folder, name)));
  }

  /**
   * The plan, from the folder alone.
   * @throws {InputError} if the copy of a file is missing or damaged.
   */
  plan(): BatchPlan {
    const { kind, identity, batches, folder } = this;
    const files = Object.entries(identity.inputs).map(([name, digest]) => {
      const content = readIfPresent(join(folder, INPUTS, digest));
      if (content && sha256(content) === digest) return [name, content] as const;
      throw new InputError(`${folder}: The copy of ${quote(name)} is damaged. Run the sweep again to mend it.`);
    });
    return { kind, identity, batches, files: new Map(files) };
  }

  /** Reads and checks the batch's whole file. */
  stateOf(batch: number): BatchState {
    const header = this.read(batch)?.header;
    return !header ? "missing" : header.isRetried ? "retry" : header.failed > 0 ? "failed" : "done";
  }

  /** NFS remembers for up to a minute that a file was missing, unless its folder is opened again. */
  refresh(): void {
    for (const name of [".", BATCHES]) namesIn(join(this.folder, name));
  }

  /** Those of the batches that a run should do. */
  pending(batches: Iterable<number> = this.batches.keys()): number[] {
    return [...batches].filter((batch) => ["missing", "retry"].includes(this.stateOf(batch)));
  }

  /** Two processes that write one batch write the same bytes, unless one of them ran short of memory. */
  write({ batch, lines, failed, isRetried }: BatchOutput): void {
    const stored = isRetried ? this.read(batch)?.header : undefined;
    // A try that fared worse must not cost the samples of an earlier one.
    if (stored && (!stored.isRetried || stored.failed < failed)) return;
    const { first, count } = this.batches[batch];
    this.record ??= recordOf(BATCH_FORMAT, this.identity);
    const header = { ...this.record, batch, first, count, failed, isRetried };
    persist(this.pathOf(batch), () => sealedLines(header, lines), true);
    // With more memory, a lone solve may yet go on. The checkpoint of several items may hold the failure itself.
    if (keepsCheckpoint(this.batches[batch]) && (!isRetried || count > 1)) this.removeCheckpoint(batch);
  }

  /** Nothing for a batch of quick items. */
  checkpointOf(batch: number, interval?: number): CheckpointPlace | undefined {
    if (!keepsCheckpoint(this.batches[batch])) return undefined;
    const { first, count } = this.batches[batch];
    return { path: this.checkpointPath(batch), interval, identity: [this.kind, this.identity.jobId, first, count] };
  }

  /** Nothing if the batch is missing. */
  entriesOf<Result>(batch: number): Iterable<Entry<Result>> | undefined {
    return this.read(batch)?.lines as Iterable<Entry<Result>> | undefined;
  }

  /**
   * All entries in order, with one batch in memory at a time.
   * @throws {InputError} at a batch that is missing.
   */
  *entries<Result>(): Generator<Entry<Result>> {
    for (const batch of this.batches.keys()) {
      const entries = this.entriesOf<Result>(batch);
      if (!entries) throw new InputError(`${this.pathOf(batch)} is missing or damaged. Run the sweep again.`);
      yield* entries;
    }
  }

  /**
   * Writes the collected result and its tables, by name, and clears away what killed processes left.
   * A read-only folder stays as it is, with a warning if it lacks those files.
   */
  finish(record: Provenance, tables: Readonly<Record<string, () => Content>> = {}): void {
    if (this.isReadOnly) {
      const lacking = [...Object.keys(tables), RECORD].filter((name) => !existsSync(join(this.folder, name)));
      const advice = "Collect a copy of the folder to get the files.";
      if (lacking.length > 0)
        warn(`${this.folder} is read-only, so it is left without ${lacking.join(" and ")}. ${advice}`);
      return;
    }
    const digests = new Digests();
    for (const [name, content] of Object.entries(tables))
      persist(join(this.folder, name), () => digests.of(name, content()), true);
    persist(join(this.folder, RECORD), () => digests.record(record), true);
    for (const part of [".", BATCHES, INPUTS, CHECKPOINTS].map((name) => join(this.folder, name))) {
      for (const name of namesIn(part))
        if (/^\.eigenlattice-.*\.tmp$/.test(name)) rmSync(join(part, name), { force: true });
    }
    const saved = namesIn(join(this.folder, CHECKPOINTS)).map((name) => Number.parseInt(name, 10));
    for (const batch of saved) if (this.batches[batch] && this.stateOf(batch) !== "retry") this.removeCheckpoint(batch);
    tryTo(() => rmdirSync(join(this.folder, CHECKPOINTS)));
  }

  private checkpointPath(batch: number): string {
    return join(this.folder, CHECKPOINTS, `${numbered(batch)}.checkpoint`);
  }

  private removeCheckpoint(batch: number): void {
    tryTo(() => rmSync(this.checkpointPath(batch)));
  }

  private pathOf(batch: number): string {
    return join(this.folder, BATCHES, `${numbered(batch)}.jsonl`);
  }

  private read(batch: number): Sealed<BatchHeader, Entry> | undefined {
    const found = readSealed<BatchHeader, Entry>(this.pathOf(batch), BATCH_FORMAT);
    if (found && found.header.jobId !== this.identity.jobId) {
      const advice = "Move that file out of the folder, and run the sweep again to do its part.";
      throw new InputError(`${this.pathOf(batch)} holds another job's results. ${advice}`);
    }
    const { first, count } = this.batches[batch];
    return found?.header.first === first && found.header.count === count ? found : undefined;
  }
}
