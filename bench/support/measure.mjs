import { spawnSync } from "node:child_process";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median time of `work` in seconds, after one run that lets the compiler finish. */
export function secondsOf(work, repeats) {
  work();
  return median(
    Array.from({ length: repeats }, () => {
      const start = performance.now();
      work();
      return (performance.now() - start) / 1000;
    }),
  );
}

/** Runs a program to its end. It reports its peak memory on standard error, as "peak KiB: N". */
export function measureProcess(program, args, { input, env } = {}) {
  const start = performance.now();
  const run = spawnSync(program, args, {
    input,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${run.error ?? run.stderr}`);
  return { seconds, mebibytes: Number(run.stderr.match(/peak KiB: (\d+)/)?.[1]) / 1024, output: run.stdout };
}

const REPORT_PEAK = 'process.on("exit", () => console.error("peak KiB:", process.resourceUsage().maxRSS))';

export const measureNode = (args, options) =>
  measureProcess(process.execPath, ["--import", `data:text/javascript,${REPORT_PEAK}`, ...args], options);

/** A job through the built command line, as a user would run it. */
export function measureJob(job, threads) {
  const run = measureNode(["dist/cli.js", "run", "-", "--json", "--threads", threads], { input: JSON.stringify(job) });
  return { ...run, result: JSON.parse(run.output) };
}

/**
 * Runs the contenders in turn, `repeats` times, so that a slow spell of the machine falls on all of them.
 * Each gets its last result, with its median time and its largest memory.
 */
export function interleaved(contenders, repeats) {
  const entered = Object.entries(contenders).filter(([, run]) => run);
  const rounds = Array.from({ length: repeats }, () => entered.map(([, run]) => run()));
  return Object.fromEntries(
    entered.map(([name], i) => {
      const runs = rounds.map((round) => round[i]);
      const mebibytes = Math.max(...runs.map((run) => run.mebibytes));
      return [name, { ...runs.at(-1), seconds: median(runs.map((run) => run.seconds)), mebibytes }];
    }),
  );
}

export function requireAgreement(what, found, wanted, tolerance) {
  if (!(Math.abs(found - wanted) <= tolerance)) throw new Error(`${what} is ${found}, not ${wanted}`);
}
