import { measureJob } from "./command.mjs";
import { withTolerance } from "./workloads.mjs";

/** A contender: the lowest level from the command line. With no `tolerance`, the default applies. */
export const ours = (job, threads, tolerance) => () => {
  const { seconds, mebibytes, result, log } = measureJob(withTolerance(job, tolerance), threads, {
    flags: ["--timings"],
  });
  const [basis, matrix, solver] = log
    .match(/timings: basis (\S+) s, matrix (\S+) s, solver (\S+) s/)
    .slice(1)
    .map(Number);
  const { energies, strategy, dimension, products } = result;
  return {
    seconds,
    mebibytes,
    energy: energies[0],
    route: strategy,
    dimension,
    products,
    stages: { basis, matrix, solver },
  };
};
