import type { CheckpointInterval } from "../node/sweep/runner.js";
import type { SweepFiles } from "../node/sweep/sweep.js";
import type { ResourceFlags } from "./resources.js";

export interface SweepFlags extends ResourceFlags, SweepFiles, CheckpointInterval {
  readonly json?: boolean;
  readonly slurm?: boolean;
  readonly wait?: boolean;
  readonly script?: boolean;
  readonly tasks?: number;
}
