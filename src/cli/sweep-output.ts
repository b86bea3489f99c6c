// What the command does with the plan of a sweep, and what it prints.
import { InputError } from "../errors.js";
import { formatReport } from "../formats/report.js";
import type { BatchPlan } from "../node/sweep/plan.js";
import { Unwritten } from "../node/sweep/store.js";
import { Sweep } from "../node/sweep/sweep.js";
import { cautionsBefore } from "../sweep/cautions.js";
import { failureReports, sweepReport } from "../sweep/tables.js";
import { EXIT, reportShortfall, reportWarnings } from "./exit.js";
import type { SweepFlags } from "./sweep-flags.js";
import { tellNote, withSweepProgress } from "./sweep-progress.js";

/** Does the batches that are missing, if any, then prints the result and writes its files. */
export async function carryOutSweep(plan: BatchPlan, flags: SweepFlags, computes: boolean): Promise<void> {
  const { out, plot, theme, overwrite, checkpointInterval } = flags;
  const sweep = new Sweep(plan, { out, plot, theme, overwrite }, (key) => `--${key}`);
  const { grid } = sweep.samples;
  reportWarnings({ warnings: cautionsBefore(grid, sweep.store?.packageVersion) });
  try {
    const result = await withSweepProgress(process.stderr, (onProgress) =>
      sweep.run({ onProgress, checkpointInterval, onNote: tellNote }, computes),
    );
    reportWarnings(result);
    process.stdout.write(flags.json ? `${JSON.stringify(result)}\n` : formatReport(sweepReport(grid, result)));
    for (const report of failureReports(grid, result)) reportShortfall(report);
    await sweep.write(result).catch((error) => reportUnwritten(error, flags));
  } catch (error) {
    if (!(error instanceof Unwritten)) throw error;
    reportUnwritten(error, flags);
  }
}

/** For a refusal that comes from writing a file. */
export function reportUnwritten(error: unknown, { out }: SweepFlags): void {
  if (!(error instanceof InputError)) throw error;
  const advice = out === undefined ? "" : " Finished batches are kept, and the same command goes on from them.";
  process.stderr.write(`error: The output could not be written: ${error.message}${advice}\n`);
  process.exitCode = EXIT.fault;
}
