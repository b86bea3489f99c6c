// What the worker does for each call of the facade.
import { InputError, quote } from "../errors.js";
import { clusterDrawing } from "../jobs/cluster-drawing.js";
import { type Job, jobKeys, parseJob } from "../jobs/job.js";
import { outputOf, resultPlot, resultTable } from "../jobs/output/index.js";
import { planJob } from "../jobs/plan.js";
import { resultReport, runJob, shortfallOf } from "../jobs/run.js";
import { spinModelWarning } from "../jobs/spin-model.js";
import type { RunOptions } from "../jobs/task.js";
import { requireValid } from "../jobs/validate.js";
import type { ProgressListener } from "../progress.js";
import { type DeviceBenchmark, benchmark as measureDevice } from "./benchmark.js";
import type { JobFileContents, JobInspection, JobOutcome, SceFitOutcome, SceFitRequest } from "./types.js";

interface JobRequest {
  readonly job: Job | string;
  readonly files?: JobFileContents;
}

function fileOf(files: JobFileContents, path: string): string | Uint8Array {
  // A file dropped on a page has lost its folder.
  const name = [path, path.replace(/^.*[/\\]/, "")].find((candidate) => Object.hasOwn(files, candidate));
  if (name === undefined) {
    const given = Object.keys(files);
    const others = given.length > 0 ? `Those given are ${quote(given)}.` : "A page reads only files that it is given.";
    throw new InputError(`No file named ${quote(path)} came with the job. ${others}`);
  }
  const content = files[name];
  if (typeof content === "string" || content instanceof Uint8Array) return content;
  throw new InputError(`The file ${quote(name)} must be a string or a Uint8Array, not ${quote(content)}.`);
}

async function open({ job: given, files }: JobRequest): Promise<{ job: Job; readers: RunOptions }> {
  const job = typeof given === "string" ? parseJob(given) : given;
  requireValid(jobKeys, job);
  const readFile = (path: string): string | Uint8Array => fileOf(files ?? {}, path);
  if (!job.spinModel) return { job, readers: { readFile } };
  const { parseSpinModel } = await import("../formats/sce/xml-read.js");
  return { job, readers: { readFile, readSpinModel: (path) => parseSpinModel(readFile(path)) } };
}

export async function run(request: JobRequest, onProgress: ProgressListener): Promise<JobOutcome> {
  const { job, readers } = await open(request);
  const result = runJob(job, { ...readers, onProgress });
  const warnings = [shortfallOf(result), result.spinModel && spinModelWarning(result.spinModel)].flatMap(
    (warning) => warning || [],
  );
  return {
    job,
    result,
    report: resultReport(result),
    table: resultTable(result, job),
    ...(outputOf(result.task).plot && { plot: resultPlot(result, job) }),
    warnings,
  };
}

export async function inspect(request: JobRequest): Promise<JobInspection> {
  const { job, readers } = await open(request);
  const plan = planJob(job, readers);
  const cluster = clusterDrawing(job, readers);
  return { ...plan, ...(cluster && { cluster }) };
}

export async function runSceFit(request: SceFitRequest, onProgress: ProgressListener): Promise<SceFitOutcome> {
  const { runSceFit: command } = await import("../jobs/sce/fit-command.js");
  const { input, data, basis, ...options } = request ?? {};
  const { files, plot, ...outcome } = command({ input, data, basis }, { ...options, onProgress });
  const texts = Object.fromEntries(Object.entries(files).map(([name, write]) => [name, write()]));
  return { ...outcome, files: texts, ...(plot && { plot: plot() }) };
}

export async function benchmark(_: undefined, onProgress: ProgressListener): Promise<DeviceBenchmark> {
  return measureDevice(onProgress);
}
