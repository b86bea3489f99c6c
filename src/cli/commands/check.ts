import type { Command } from "commander";
import { MAX_DOCUMENT_BYTES } from "../../formats/document.js";
import { formatReport, type Report } from "../../formats/report.js";
import { checkJob, parseJob } from "../../jobs/all-tasks.js";
import type { Job } from "../../jobs/job.js";
import { planFacts } from "../../jobs/reports/plan.js";
import { readInput } from "../../node/read.js";
import type { Warned } from "../../warnings.js";
import { reportWarnings } from "../exit.js";
import { JOB_ARGUMENT, JSON_OPTION } from "../help.js";
import { jobReaders } from "../job-readers.js";
import { addResourceOptions, applyResources, type ResourceFlags } from "../resources.js";

const HELP = `
It refuses what run would refuse before solving: a wrong key, an H that is not
Hermitian or breaks a stated symmetry, and a job too large for --memory.
With a [sweep] table, it checks the points.`;

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("validate a job and print its size, without solving it")
    .argument(...JOB_ARGUMENT)
    .option(...JSON_OPTION);
  addResourceOptions(command).addHelpText("after", HELP).action(check);
}

async function check(path: string, flags: ResourceFlags & { readonly json?: boolean }): Promise<void> {
  applyResources(flags);
  const job = await readInput(path, MAX_DOCUMENT_BYTES, parseJob);
  const print = (data: Warned, report: Report): void => {
    process.stdout.write(flags.json ? `${JSON.stringify(data)}\n` : formatReport(report));
    reportWarnings(data);
  };
  if (job.sweep) {
    const { checkSweep, sweepCheckReport } = await import("../../sweep/check.js");
    const checked = await checkSweep(job, (point: Job) => jobReaders(point, path));
    print(checked, sweepCheckReport(checked));
  } else {
    const plan = checkJob(job, await jobReaders(job, path));
    print(plan, { facts: planFacts(plan), tables: [] });
  }
}
