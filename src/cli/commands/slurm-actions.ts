// What the commands do with Slurm, and what they print.
import { configure } from "../../../bindings/engine.js";
import { formatBytes, formatCount } from "../../errors.js";
import { formatReport } from "../../formats/report.js";
import { underKey } from "../../jobs/validate.js";
import { readShare } from "../../node/slurm/arrays.js";
import { StatusReader } from "../../node/slurm/status.js";
import { type ArrayOptions, draftArray, requireArrayOptions, submitArray } from "../../node/slurm/submit.js";
import { requireComplete, waitForArrays } from "../../node/slurm/wait.js";
import type { BatchPlan } from "../../node/sweep/plan.js";
import { type CheckpointInterval, runPending } from "../../node/sweep/runner.js";
import { BatchStore } from "../../node/sweep/store.js";
import { Targets } from "../../node/targets.js";
import { reportShortfall, reportWarnings } from "../exit.js";
import { carryOutPlan } from "../sectors-output.js";
import type { SweepFlags } from "../sweep-flags.js";
import { tellNote, withSweepProgress } from "../sweep-progress.js";

const tell = (text: string): unknown => process.stderr.write(`${text}\n`);

const itemsOf = ({ kind }: BatchStore): string => (kind === "sweep" ? "samples" : kind);

/** So that a wrong flag shows before the wait. */
function requireFreePlot({ jobId }: BatchPlan["identity"], flags: SweepFlags): void {
  new Targets(flags, { kind: "job", id: jobId }, (key) => `--${key}`).requireFreePlot();
}

async function wait(store: BatchStore): Promise<void> {
  let isTold = false;
  const told = new Set(["Priority", "Resources", "JobArrayTaskLimit"]);
  await withSweepProgress(process.stderr, (onProgress) =>
    waitForArrays(store, { onProgress }, ({ slurmJobs, reasons }) => {
      if (slurmJobs.length > 0 && !isTold) {
        tell(`Waiting. Ctrl-C ends only the wait; "scancel ${slurmJobs.join(" ")}" ends the work.`);
        isTold = true;
      }
      // Some reasons, such as too long a time limit, never pass.
      for (const reason of reasons)
        if (!told.has(reason) && told.add(reason)) tell(`Slurm holds tasks back: ${reason}`);
    }),
  );
}

export async function sweepOnSlurm(plan: BatchPlan, flags: SweepFlags, sbatch: readonly string[]): Promise<void> {
  const options: ArrayOptions = { sbatch, tasks: flags.tasks, checkpointInterval: flags.checkpointInterval };
  requireArrayOptions(options);
  requireFreePlot(plan.identity, flags);
  const store = underKey("--out", () => BatchStore.open(flags.out as string, plan));
  const nothing = "Nothing is left to submit.";
  if (flags.script) {
    const script = await draftArray(store, options);
    if (script === undefined) tell(nothing);
    else process.stdout.write(script);
    return;
  }
  const array = await submitArray(store, options);
  if (array) {
    const items = array.shares.flat().reduce((sum, batch) => sum + store.batches[batch].count, 0);
    const tasks = array.shares.length === 1 ? "1 task" : `${formatCount(array.shares.length)} tasks`;
    tell(`Submitted the job array ${array.slurmJob.id}: ${formatCount(items)} ${itemsOf(store)} in ${tasks}.`);
    reportWarnings(array);
  } else tell(nothing);
  if (!flags.wait) return printStatus(store.folder, flags);
  await wait(store);
  await carryOutPlan(plan, flags, false);
}

export async function printStatus(folder: string, { json }: Pick<SweepFlags, "json">): Promise<void> {
  const store = new BatchStore(folder);
  const status = await new StatusReader(store).read();
  const { total, slurmJobs, reasons, warnings: _, ...counts } = status;
  const facts = [
    [itemsOf(store), formatCount(total)] as const,
    ...Object.entries(counts).map(([state, count]) => [state, formatCount(count)] as const),
    ...(slurmJobs.length > 0 ? [["Slurm jobs", slurmJobs.join(" ")] as const] : []),
    ...(reasons.length > 0 ? [["queued for", reasons.join("; ")] as const] : []),
  ];
  process.stdout.write(json ? `${JSON.stringify(status)}\n` : formatReport({ facts, tables: [] }));
}

export async function collect(folder: string, given: SweepFlags): Promise<void> {
  const store = new BatchStore(folder);
  const flags = { ...given, out: folder };
  requireFreePlot(store.identity, flags);
  if (flags.wait) await wait(store);
  else requireComplete(store, await new StatusReader(store).read());
  await carryOutPlan(store.plan(), flags, false);
}

/** It reads only the folder, so the job's own files may have changed since it was submitted. */
export async function runArrayTask(
  folder: string,
  array: string,
  index: string,
  { checkpointInterval }: CheckpointInterval,
): Promise<void> {
  const store = new BatchStore(folder);
  const share = readShare(store, array, index);
  const { threads, memoryLimit } = configure();
  const work = `${store.pending(share).length} of its ${share.length} batches to do`;
  tell(`Task ${index} has ${work}. Threads: ${threads}. Working memory: ${formatBytes(memoryLimit)}.`);
  await runPending(store, share, { checkpointInterval, onNote: tellNote });
  const failed = share.filter((batch) => store.stateOf(batch) !== "done");
  const entries = failed.flatMap((batch) => [...(store.entriesOf(batch) ?? [])].filter(({ failure }) => failure));
  if (entries.length > 0)
    reportShortfall(`${entries.length} ${itemsOf(store)} failed, the first with: ${entries[0].failure}`);
}
