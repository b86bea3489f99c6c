// What the command does with the plan of a sweep, and what it prints.
import { InputError } from "../errors.js";
import { formatReport } from "../formats/report.js";
import { VERSION } from "../formats/versions.js";
import type { Job } from "../jobs/job.js";
import { spinModelWarning } from "../jobs/spin-model.js";
import type { BatchPlan } from "../node/sweep/plan.js";
import { Sweep } from "../node/sweep/sweep.js";
import { cautionsAbout } from "../sweep/cautions.js";
import { isRandom, type SweepSample } from "../sweep/samples.js";
import { failureReports, sweepReport } from "../sweep/tables.js";
import { EXIT, reportShortfall } from "./exit.js";
import type { SweepFlags } from "./sweep-flags.js";
import { tellNote, withSweepProgress } from "./sweep-progress.js";

function cautions({ samples: { grid }, store }: Sweep): string[] {
  const isRepeated = grid.samples > 1 && ![...grid.edgePoints()].some((point) => isRandom(grid.jobAt(point) as Job));
  const begunBy = store?.packageVersion ?? VERSION;
  return [
    isRepeated && "Nothing in this job is random, so the samples of a point are all the same. Leave sweep.samples out.",
    begunBy !== VERSION && `Version ${begunBy} began this folder, and its samples are used as they are.`,
  ].filter((text) => text !== false);
}

/** Does the batches that are missing, if any, then prints the result and writes its files. */
export async function carryOutSweep(plan: BatchPlan, flags: SweepFlags, computes: boolean): Promise<void> {
  const { out, plot, theme, overwrite, checkpointInterval } = flags;
  const sweep = new Sweep(plan, { out, plot, theme, overwrite }, (key) => `--${key}`);
  const { grid } = sweep.samples;
  for (const caution of cautions(sweep)) process.stderr.write(`warning: ${caution}\n`);
  const omissions = new Set<string | undefined>();
  const onSample = ({ result }: SweepSample): unknown =>
    omissions.add(result?.spinModel && spinModelWarning(result.spinModel));
  try {
    const result = await withSweepProgress(process.stderr, (onProgress) =>
      sweep.run(
        { onProgress, checkpointInterval, onNote: tellNote, ...(plan.files.size > 0 && { onSample }) },
        computes,
      ),
    );
    for (const warning of [...omissions, ...cautionsAbout(grid, result)])
      if (warning) process.stderr.write(`warning: ${warning}\n`);
    process.stdout.write(flags.json ? `${JSON.stringify(result)}\n` : formatReport(sweepReport(grid, result)));
    for (const report of failureReports(grid, result)) reportShortfall(report);
    await sweep.write(result);
  } catch (error) {
    reportUnwritten(error, flags);
  }
}

/** Once the job has been accepted, a refusal is about a file. */
export function reportUnwritten(error: unknown, { out }: SweepFlags): void {
  if (!(error instanceof InputError)) throw error;
  const advice = out === undefined ? "" : " Finished batches are kept, and the same command goes on from them.";
  process.stderr.write(`error: The output could not be written: ${error.message}${advice}\n`);
  process.exitCode = EXIT.fault;
}
