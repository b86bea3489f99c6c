// What the command does with a plan of sectors: it prints what `eigenlattice run` would.

import { formatResult } from "../jobs/all-tasks.js";
import type { BatchPlan } from "../node/sweep/plan.js";
import { runPending } from "../node/sweep/runner.js";
import { SectorFolder } from "../node/sweep/sectors.js";
import { Unwritten } from "../node/sweep/store.js";
import { reportWarnings } from "./exit.js";
import type { SweepFlags } from "./sweep-flags.js";
import { carryOutSweep, reportUnwritten } from "./sweep-output.js";
import { tellNote, withSweepProgress } from "./sweep-progress.js";

/** With `computes` false, it takes the stored batches as they are. */
export async function carryOutPlan(plan: BatchPlan, flags: SweepFlags, computes = true): Promise<void> {
  if (plan.kind === "sweep") return carryOutSweep(plan, flags, computes);
  const { out, plot, theme, overwrite, checkpointInterval } = flags;
  const folder = new SectorFolder(plan, { out, plot, theme, overwrite }, (key) => `--${key}`);
  try {
    if (computes)
      await withSweepProgress(process.stderr, (onProgress) =>
        runPending(folder.store, undefined, { onProgress, checkpointInterval, onNote: tellNote }),
      );
  } catch (error) {
    if (!(error instanceof Unwritten)) throw error;
    return reportUnwritten(error, flags);
  }
  const result = await folder.result();
  process.stdout.write(flags.json ? `${JSON.stringify(result)}\n` : formatResult(result));
  reportWarnings(result);
  await folder.write(result).catch((error) => reportUnwritten(error, flags));
}
