import { spawnSync } from "node:child_process";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function timed(work) {
  const start = performance.now();
  return { value: work(), seconds: (performance.now() - start) / 1000 };
}

/** The median time of `work` in seconds, after one run that lets the compiler finish. */
export function secondsOf(work, repeats) {
  work();
  return median(Array.from({ length: repeats }, () => timed(work).seconds));
}

/** Runs a program to its end. It reports its peak memory on standard error, as "peak KiB: N", and maybe "CPU seconds: T". */
export function measureProcess(program, args, { input, env } = {}) {
  // On Linux a process starts with its parent's memory as its peak, so a small shell stands in between.
  const [first, ...rest] = [
    ...(process.platform === "linux" ? ["sh", "-c", '"$@"; exit $?', "sh"] : []),
    program,
    ...args,
  ];
  const start = performance.now();
  const run = spawnSync(first, rest, {
    input,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0)
    throw new Error(`${program} ${args.join(" ")} failed: ${run.error ?? (run.stderr || run.signal)}`);
  return {
    seconds,
    // A worker thread reports too as it ends, which may be before the peak.
    mebibytes: Number([...run.stderr.matchAll(/peak KiB: (\d+)/g)].at(-1)?.[1]) / 1024,
    cpuSeconds: Number([...run.stderr.matchAll(/CPU seconds: ([\d.]+)/g)].at(-1)?.[1]),
    output: run.stdout,
    log: run.stderr,
  };
}

const REPORT_PEAK = `process.on("exit", () => {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  console.error("peak KiB:", maxRSS, "CPU seconds:", (userCPUTime + systemCPUTime) / 1e6);
})`;

export const measureNode = (args, options) =>
  measureProcess(process.execPath, ["--import", `data:text/javascript,${REPORT_PEAK}`, ...args], options);

/**
 * Runs the contenders in turn, so that a slow spell of the machine falls on all of them. `repeats` is a number, or a
 * function of the name; those with fewer runs have them spread among the rounds.
 * Each gets the result of its median run, with its largest memory, and the `spread` of its times as a share of the median.
 */
export function interleaved(contenders, repeats) {
  const entered = Object.entries(contenders)
    .map(([name, run]) => ({ name, run, count: typeof repeats === "number" ? repeats : repeats(name), runs: [] }))
    .filter(({ run, count }) => run && count > 0);
  const rounds = Math.max(...entered.map(({ count }) => count));
  for (let round = 1; round <= rounds; round++) {
    for (const { run, count, runs } of entered)
      if (runs.length < Math.round((round * count) / rounds)) runs.push(run());
  }
  return Object.fromEntries(
    entered.map(({ name, runs }) => {
      const times = runs.map((run) => run.seconds);
      const middle = median(times);
      const spread = (Math.max(...times) - Math.min(...times)) / middle;
      const mebibytes = Math.max(...runs.map((run) => run.mebibytes));
      return [name, { ...runs.find((run) => run.seconds === middle), mebibytes, spread }];
    }),
  );
}

export function requireAgreement(what, found, wanted, tolerance) {
  if (!(Math.abs(found - wanted) <= tolerance)) throw new Error(`${what} is ${found}, not ${wanted}`);
}
