// A job whose result goes to files. All that can be refused is refused before the solve.

import { existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { requireKnownKeys, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { sparseMatrix } from "../exact/matrices.js";
import { checkHamiltonian } from "../exact/restriction.js";
import type { State } from "../exact/state.js";
import { csvLines } from "../formats/csv.js";
import { matrixMarketLines } from "../formats/matrix-market.js";
import { toNpz } from "../formats/npz.js";
import { encodeStates } from "../formats/states.js";
import { ALL_TASKS, requirePlot, resultPlot } from "../jobs/all-tasks.js";
import type { Job, PreparedJob, TaskKind } from "../jobs/job.js";
import { columnArrays, dataTable } from "../jobs/output/columns.js";
import { tableFileName } from "../jobs/output/describe.js";
import { StateCollector } from "../jobs/output/state-collector.js";
import { type JobResult, RESULT_FORMAT, RUN_KEYS, solveJob } from "../jobs/run.js";
import type { RunOptions } from "../jobs/task.js";
import { underKey } from "../jobs/validate.js";
import type { SparseMatrix } from "../math/sparse-matrix.js";
import type { ThemeName } from "../plots/theme.js";
import { CheckpointFile } from "./checkpoint.js";
import { Digests, StoredDigests } from "./digests.js";
import { Moves } from "./moves.js";
import { type InputDigests, identifyJob, type JobIdentity, jobIdOf, provenanceOf } from "./provenance.js";
import { RECORD, Targets } from "./targets.js";
import type { Content } from "./write.js";

/** The flags of `eigenlattice run` with the same names. */
export interface JobOutputOptions {
  /** A folder for the result as JSON, CSV and .npz. */
  readonly out?: string;
  /** Whether `out` also gets states.npz. */
  readonly states?: boolean;
  /** Whether `out` also gets hamiltonian.mtx. */
  readonly matrix?: boolean;
  /** An SVG file. */
  readonly plot?: string;
  readonly theme?: ThemeName;
  /** Whether files that do not come from this same job are replaced. Default: false, which refuses them. */
  readonly overwrite?: boolean;
}

interface Solved {
  readonly result: JobResult;
  readonly states: readonly State[];
}

const [ARRAYS, STATES, MATRIX] = ["result.npz", "states.npz", "hamiltonian.mtx"];

/** A line of a Matrix Market file, such as "1 1 1". */
const LEAST_ENTRY_BYTES = 6;

/** Tries the names that the job gives its measurements on an archive with no numbers. */
function requireArrayNames({ measure = {} }: Job): void {
  const names = (["expectations", "correlations", "structureFactor"] as const).flatMap((key) =>
    Object.keys(measure[key] ?? {}).map((name) => `${key}.${name}`),
  );
  toNpz(columnArrays(names.map((name) => ({ name, values: [] }))));
}

const isPlainName = (name: unknown): boolean => typeof name === "string" && /^[^/\\]+\.(csv|npz|mtx)$/.test(name);

export class JobWriter {
  private readonly prepared: PreparedJob;
  private readonly identity: JobIdentity;
  private readonly targets: Targets;
  private readonly checkpoint: CheckpointFile | undefined;
  private readonly collector: StateCollector | undefined;
  private readonly hamiltonian: SparseMatrix | undefined;

  /** `spell` gives an option's name as the user wrote it. */
  constructor(
    private readonly job: Job,
    private readonly files: JobOutputOptions,
    spell = (key: keyof JobOutputOptions): string => key,
    options: RunOptions = {},
  ) {
    const { plot, states, matrix } = files;
    for (const [key, needed] of Object.entries({ states: "out", matrix: "out" } as const)) {
      const option = key as keyof JobOutputOptions;
      if (files[option] && files[needed] === undefined)
        throw new InputError(`${spell(option)} needs ${spell(needed)}.`);
    }
    this.prepared = ALL_TASKS.prepare(job, options);
    const { system, log } = this.prepared;
    this.identity = identifyJob(job, options);
    this.targets = new Targets(files, { kind: "job", id: this.identity.jobId }, spell);
    if (plot !== undefined) underKey(spell("plot"), () => requirePlot(job.task.kind));
    if (options.checkpoint instanceof CheckpointFile) this.checkpoint = options.checkpoint;
    this.requireOwnPlaceForCheckpoint();
    this.checkTargets();
    if (states) this.collector = log.during(() => new StateCollector(this.prepared, spell("states")));
    if (matrix) {
      this.hamiltonian = log.during(() => {
        const [operator, sector] = [system.requireHamiltonian(), system.sector()];
        checkHamiltonian(operator, sector);
        return underKey(spell("matrix"), () => sparseMatrix(operator, sector));
      });
    }
    this.targets.requireRoom(
      1 + (this.collector?.bytes ?? 0) + LEAST_ENTRY_BYTES * (this.hamiltonian?.entryCount ?? 0),
    );
    if (files.out !== undefined) underKey(spell("out"), () => requireArrayNames(job));
  }

  solve(onProgress: RunOptions["onProgress"]): Solved {
    const { checkpoint } = this;
    const solve = (): JobResult => solveJob(this.prepared, { onProgress, checkpoint }, this.collector);
    const result = checkpoint ? checkpoint.keptFor(this.identity, solve) : solve();
    return { result, states: this.collector?.states ?? [] };
  }

  /** To be called once the result is safe. */
  removeCheckpoint(): void {
    this.checkpoint?.remove();
  }

  /** The numbers are written first, so that they do not depend on the picture. */
  async write(solved: Solved): Promise<void> {
    const { out } = this.files;
    this.checkTargets();
    if (out !== undefined) this.writeFolder(out, solved);
    await this.targets.writePlot(() => resultPlot(solved.result, this.job));
  }

  private get dataNames(): string[] {
    const { states, matrix } = this.files;
    return [tableFileName(this.job), ARRAYS, ...(states ? [STATES] : []), ...(matrix ? [MATRIX] : [])];
  }

  private requireOwnPlaceForCheckpoint(): void {
    if (!this.checkpoint) return;
    const { path } = this.checkpoint;
    const { out, plot } = this.files;
    const inFolder = out === undefined ? [] : ["", RECORD, ...this.dataNames].map((name) => join(out, name));
    if ([...inFolder, plot].some((target) => target !== undefined && resolve(target) === resolve(path))) {
      throw new InputError(`${path}: The result goes here, so the checkpoint needs another place.`);
    }
  }

  /** The job's result that the folder holds, if it holds one. */
  private earlier(): { files: string[]; difference?: string } | undefined {
    const { job, inputs, files } = this.targets.earlierRecord(RESULT_FORMAT) ?? {};
    if (!job || !Array.isArray(files)) return undefined;
    const own = this.identity;
    const difference =
      jobIdOf(job, own.inputs) !== own.jobId
        ? "holds another job's result"
        : jobIdOf(job, inputs as InputDigests) !== own.jobId
          ? `holds this job's result from another content of ${Object.keys(own.inputs).map(quote).join(" or ")}`
          : undefined;
    return { files: files.filter(isPlainName), difference };
  }

  private checkTargets(): void {
    const { out } = this.files;
    if (out !== undefined) {
      const earlier = this.earlier();
      const own = earlier && !earlier.difference ? [RECORD, ...earlier.files] : [];
      const moves = new Moves(out, this.identity.jobId);
      for (const name of [RECORD, ...this.dataNames]) {
        const path = join(out, name);
        this.targets.requireFree("out", path, () => own.includes(name) || moves.hasLeft(path), earlier?.difference);
      }
      this.targets.requireUnedited(this.dataNames, (path) => moves.hasLeft(path));
    }
    this.targets.requireFreePlot();
  }

  private writeFolder(folder: string, { result, states }: Solved): void {
    const [{ job, task, system }, { hamiltonian }] = [this.prepared, this];
    const columns = task.table(result);
    const { columns: header, rows } = dataTable(columns);
    const provenance = provenanceOf(RESULT_FORMAT, this.identity);
    const metadata = JSON.stringify(provenance);
    const contents = new Map<string, Content>([
      [tableFileName(job), csvLines(rows, { header })],
      [ARRAYS, toNpz({ metadata, ...columnArrays([...columns, ...(task.extras?.(result) ?? [])]) })],
    ]);
    if (this.collector) {
      const labels = columnArrays(columns.slice(0, 1));
      contents.set(STATES, encodeStates(states[0]?.sector ?? system.sector(), states, labels, provenance));
    }
    if (hamiltonian) {
      const comment = `Eigenlattice ${provenance.packageVersion}, job ${provenance.jobId}: H on ${system.sector()}`;
      contents.set(MATRIX, matrixMarketLines(hamiltonian, comment));
    }
    const earlier = this.earlier();
    const moves = new Moves(folder, this.identity.jobId);
    const unlisted = [STATES, MATRIX].filter((name) => moves.hasLeft(join(folder, name)));
    const left = earlier?.files.filter((name) => !contents.has(name) && existsSync(join(folder, name))) ?? [];
    const isSameJob = earlier !== undefined && !earlier.difference;
    const files = [...new Set([...contents.keys(), ...unlisted, ...(isSameJob ? left : [])])];
    const stored = new StoredDigests(folder);
    const digests = new Digests(
      [...stored.byName].filter(([name]) => files.includes(name) && !unlisted.includes(name)),
    );
    const paths = Array.from(contents, ([name, content]) => ({
      path: join(folder, name),
      content: digests.of(name, content),
    }));
    // The record comes last, so that it never lists a file that is missing.
    paths.push({ path: join(folder, RECORD), content: digests.record({ ...result, ...provenance, files }) });
    moves.write(paths.map((file) => ({ ...file, overwrite: existsSync(file.path) })));
    // Only `overwrite` leads here with another job, whose states would otherwise pass for this one's.
    if (!isSameJob)
      for (const name of left) if (!files.includes(name) && !stored.isEdited(name)) rmSync(join(folder, name));
  }
}

/**
 * `runJob`, with the files that the command's flags of the same names write.
 * @throws {InputError} before the solve, if a target is taken or unwritable, or the task has no plot or no states.
 * @example await runJobToFiles(job, { out: "results", states: true, plot: "results/levels.svg" });
 */
export async function runJobToFiles<Kind extends TaskKind>(
  job: Job<Kind>,
  options: JobOutputOptions & RunOptions,
): Promise<JobResult<Kind>> {
  requireKnownKeys("The options", options, ["out", "states", "matrix", "plot", "theme", "overwrite", ...RUN_KEYS]);
  const { onProgress, readFile, readSpinModel, checkpoint, ...files } = options;
  for (const key of ["states", "matrix", "overwrite"] as const) requireOneOf(key, files[key] ?? false, [true, false]);
  const writer = new JobWriter(job, files, undefined, { readFile, readSpinModel, checkpoint });
  const solved = writer.solve(onProgress);
  await writer.write(solved);
  writer.removeCheckpoint();
  return solved.result as unknown as JobResult<Kind>;
}
