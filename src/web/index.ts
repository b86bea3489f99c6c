// The entry point eigenlattice/web.
export { CapacityError, ConvergenceError, EigenlatticeError, InputError, SymmetryError } from "../errors.js";
export type { DataTable } from "../formats/csv.js";
export type { Report } from "../formats/report.js";
export type { Job, TaskKind } from "../jobs/job.js";
export type { JobResult } from "../jobs/run.js";
export type { PlotDefinition } from "../plots/definition.js";
export type { Progress, ProgressListener } from "../progress.js";
export type { DeviceBenchmark } from "./benchmark.js";
export { startEngine } from "./engine.js";
export type * from "./types.js";
