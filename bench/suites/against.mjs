// This checkout beside another, to show that a change costs neither time nor memory.
import { inCheckout } from "../support/checkout.mjs";
import { measureJob, measureSweep } from "../support/command.mjs";
import { interleaved, requireAgreement } from "../support/measure.mjs";
import { chosen, interiorJob, sweepJob, TOLERANCE, WORKLOADS, withTolerance } from "../support/workloads.mjs";

/** Relative to the energy, or to 1 for an energy nearer to zero. */
const AGREEMENT = 1e-9;

const lowestLevel = ([name, { job, onRequest }]) => [name, { job: withTolerance(job, TOLERANCE), onRequest }];
const JOBS = {
  ...Object.fromEntries(Object.entries(WORKLOADS).map(lowestLevel)),
  polfed16: { job: interiorJob(16) },
  polfed18: { job: interiorJob(18), onRequest: true },
  sweep: { job: sweepJob("lowest", 10_000) },
};

/** The energies of a sweep are its means. */
const contender = (job, threads, checkout) => () => {
  const { seconds, mebibytes, result } = (job.sweep ? measureSweep : measureJob)(job, threads, { checkout });
  const { energies, products } = job.sweep ? result.points[0].mean : result;
  return { seconds, mebibytes, energies, products };
};

/** One row of the table. It throws if the two checkouts find different energies. */
export function compare(workload, job, checkout, { threads, repeats }) {
  const contenders = { other: contender(job, threads, checkout), own: contender(job, threads, ".") };
  const { other, own } = interleaved(contenders, repeats);
  requireAgreement("The number of energies", own.energies.length, other.energies.length, 0);
  for (const [i, energy] of other.energies.entries()) {
    requireAgreement(`Energy ${i}`, own.energies[i], energy, AGREEMENT * Math.max(1, Math.abs(energy)));
  }
  return {
    workload,
    seconds: own.seconds,
    "other, seconds": other.seconds,
    "time / other": own.seconds / other.seconds,
    spread: repeats > 1 ? Math.max(own.spread, other.spread) : undefined,
    MiB: own.mebibytes,
    "other, MiB": other.mebibytes,
    "memory / other": own.mebibytes / other.mebibytes,
    "products / other": own.products / other.products,
    "energies differ by": Math.max(...own.energies.map((energy, i) => Math.abs(energy - other.energies[i]))),
  };
}

export function run({ against, only, threads, repeats }) {
  if (!against) throw new Error("The suite against needs --against, with a built checkout or a git revision.");
  const title = `This checkout beside ${against}, whole process, ${threads} threads, median of ${repeats}`;
  const notes = [
    "A ratio above 1 means that this checkout takes more. Memory is the largest peak of the runs.",
    "The spread is the noise: the longest run less the shortest, over the median, for the checkout where that is larger.",
  ];
  return inCheckout(against, function* (checkout) {
    for (const name of chosen(JOBS, only)) {
      try {
        yield { title, rows: [compare(name, JOBS[name].job, checkout, { threads, repeats })], notes };
      } catch (error) {
        yield { failure: new Error(`${name}: ${error.message}`) };
      }
    }
  });
}
