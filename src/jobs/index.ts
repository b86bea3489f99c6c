// What the main entry point offers of jobs.
export { formatResult, parseJob, planJob, resultPlot, resultTable, runJob } from "./all-tasks.js";
export type { FileReader } from "./file-reader.js";
export type { Job, TaskKind } from "./job.js";
export type { JobPlan, PlanOptions } from "./plan.js";
export type { JobResult } from "./run.js";
export { parseStates } from "./stored-states.js";
export type { RunOptions } from "./task.js";
