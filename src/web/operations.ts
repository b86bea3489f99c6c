// What the worker does for each call of the facade.
import { InputError, quote } from "../errors.js";
import { parseDocument } from "../formats/document.js";
import { clusterDrawing } from "../jobs/cluster-drawing.js";
import { type Job, type PreparedJob, TaskSet, type Tasks } from "../jobs/job.js";
import { dataTable } from "../jobs/output/columns.js";
import { planOf } from "../jobs/plan.js";
import { plotOf, resultReport, solveJob } from "../jobs/run.js";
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

/** Loads the job's own task alone. Only a refusal that speaks of the others needs them all. */
async function tasksFor(job: Job | undefined): Promise<TaskSet> {
  const kind = job?.task?.kind;
  if (typeof kind === "string" && job?.sweep === undefined) {
    // The bundler makes a chunk of each file that this pattern matches, and throws for any other name.
    const load = async (file: string): Promise<Partial<Tasks>> => import(`../jobs/tasks/${file}.ts`);
    const own = await load(kind.replace(/[A-Z]/g, "-$&").toLowerCase()).catch(() => undefined);
    const task = own && Object.hasOwn(own, kind) && own[kind];
    if (task && (task.measures || !job?.measure)) return new TaskSet({ [kind]: task });
  }
  return (await import("../jobs/all-tasks.js")).ALL_TASKS;
}

async function open({ job: given, files }: JobRequest): Promise<PreparedJob> {
  const tasks = await tasksFor(typeof given === "string" ? (parseDocument(given, () => false) as Job) : given);
  const job = typeof given === "string" ? tasks.parse(given) : given;
  requireValid(tasks.jobKeys, job);
  const readFile = (path: string): string | Uint8Array => fileOf(files ?? {}, path);
  if (!job.spinModel) return tasks.prepare(job, { readFile });
  const { parseSpinModel } = await import("../formats/sce/xml-read.js");
  return tasks.prepare(job, { readFile, readSpinModel: (path) => parseSpinModel(readFile(path)) });
}

export async function run(request: JobRequest, onProgress: ProgressListener): Promise<JobOutcome> {
  const prepared = await open(request);
  const [{ job, task }, result] = [prepared, solveJob(prepared, { onProgress })];
  const plot = plotOf(task, result, job);
  const warnings = new Set([task.shortfall?.(result), ...(result.warnings ?? [])]);
  return {
    job,
    result,
    report: resultReport(task, result),
    table: dataTable(task.table(result)),
    ...(plot && { plot }),
    warnings: [...warnings].flatMap((warning) => warning || []),
  };
}

export async function inspect(request: JobRequest): Promise<JobInspection> {
  const prepared = await open(request);
  const [plan, cluster] = [planOf(prepared), prepared.log.during(() => clusterDrawing(prepared))];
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
