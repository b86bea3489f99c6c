// What the main entry point offers of jobs.
export type { FileReader } from "./file-reader.js";
export { type Job, parseJob } from "./job.js";
export { resultPlot, resultTable } from "./output/index.js";
export type { PlanOptions } from "./plan.js";
export { type JobPlan, planJob } from "./plan.js";
export { formatResult, type JobResult, runJob } from "./run.js";
export { parseStates } from "./stored-states.js";
export type { RunOptions } from "./task.js";
export type { TaskKind } from "./tasks/index.js";
