import type { DataTable } from "../formats/csv.js";
import type { Report } from "../formats/report.js";
import type { ClusterDrawing } from "../jobs/cluster-drawing.js";
import type { Job, TaskKind } from "../jobs/job.js";
import type { JobPlan } from "../jobs/plan.js";
import type { JobResult } from "../jobs/run.js";
import type { FitSummary, SceFitFiles, SceFitOptions } from "../jobs/sce/fit-command.js";
import type { PlotDefinition } from "../plots/definition.js";
import type { ProgressListener } from "../progress.js";
import type { DeviceBenchmark } from "./benchmark.js";

export interface EngineOptions {
  /** Threads to compute on, if the page is cross-origin isolated. Default: one per core, and at most 16. */
  readonly threads?: number;
}

export interface CallOptions {
  /** Called at each new stage, and otherwise at most 20 times a second. If it throws, the call is cancelled. */
  readonly onProgress?: ProgressListener;
  /** Stops the work, and rejects the call with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** The contents of files, by the names that a job gives them. */
export type JobFileContents = Readonly<Record<string, string | Uint8Array>>;

export interface JobOptions extends CallOptions {
  readonly files?: JobFileContents;
}

export interface JobOutcome<Kind extends TaskKind = TaskKind> {
  readonly job: Job<Kind>;
  /** What `runJob` returns. */
  readonly result: JobResult<Kind>;
  /** The facts and tables that the command line prints. */
  readonly report: Report;
  /** The numbers at full precision. */
  readonly table: DataTable;
  readonly plot?: PlotDefinition;
  /** Why the result falls short, if it does, and then the `warnings` of the result. */
  readonly warnings: readonly string[];
}

export type JobInspection = JobPlan & { readonly cluster?: ClusterDrawing };

export type SceFitRequest = SceFitFiles & Omit<SceFitOptions, "onProgress">;

export interface SceFitOutcome {
  readonly result: FitSummary;
  readonly report: Report;
  readonly warnings: readonly string[];
  /** The text of each file that `eigenlattice sce fit` writes, by its name. */
  readonly files: Readonly<Record<string, string>>;
  readonly plot?: PlotDefinition;
}

/** The library in a worker. Calls run one after another, and reject with the library's own errors. */
export interface WebEngine {
  readonly threads: number;
  /** Why there is only one thread, if more were wanted. */
  readonly notice?: string;
  /** Runs a job, given as data or as the text of a TOML or JSON file. It costs and fails as `runJob` does. */
  run<Kind extends TaskKind = TaskKind>(job: Job<Kind> | string, options?: JobOptions): Promise<JobOutcome<Kind>>;
  /** Checks a job, and tells its size and its cluster without solving it. */
  inspect(job: Job | string, options?: JobOptions): Promise<JobInspection>;
  /** `eigenlattice sce fit`. The first call loads the fitting code and the space-group module. */
  runSceFit(request: SceFitRequest, options?: CallOptions): Promise<SceFitOutcome>;
  /** Measures the kernels on this device, for a few seconds. */
  benchmark(options?: CallOptions): Promise<DeviceBenchmark>;
  /** Ends the workers and frees their memory. Calls that have not finished, and all later ones, reject. */
  close(): void;
}
