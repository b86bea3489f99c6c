// The lowest level from the command line, timed as a whole process.
import { interleaved, measureJob, requireAgreement } from "../support/measure.mjs";
import { trial } from "../support/trial.mjs";
import { chosen, WORKLOADS } from "../support/workloads.mjs";

export function run({ only, repeats, threads }) {
  const rows = chosen(WORKLOADS, only).map((name) => {
    const { job, energy } = WORKLOADS[name];
    const { ours, peer } = interleaved({ ours: () => measureJob(job, threads), peer: trial(name, threads) }, repeats);
    requireAgreement(`Our energy of ${name}`, ours.result.energies[0], energy, 1e-8);
    if (peer) requireAgreement(`The trial's energy of ${name}`, peer.energy, energy, 1e-8);
    return {
      workload: name,
      dimension: ours.result.dimension.toLocaleString("en"),
      strategy: ours.result.strategy,
      products: ours.result.products,
      seconds: ours.seconds,
      MiB: ours.mebibytes,
      "trial, seconds": peer?.seconds,
      "ours / trial": peer && ours.seconds / peer.seconds,
    };
  });
  return [{ title: `Lowest level, whole process, ${threads} threads, median of ${repeats}`, rows }];
}
