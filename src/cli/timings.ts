// What `--timings` prints.
import type { Work } from "./progress-bar.js";

interface TimedReport {
  readonly stage: string;
  readonly seconds: number;
}

/**
 * The seconds of a job's stages, from the times of their reports and of its end. Checking the job counts as basis, or as
 * matrix if no basis is listed. All after the matrix is the solver, which first reports when it has taken a step.
 */
export function stageSeconds(reports: readonly TimedReport[], end: number): Record<string, number> {
  const lastOf = (name: string): number => reports.findLast(({ stage }) => stage === name)?.seconds ?? 0;
  const [first, second = first] = reports.filter(({ stage }) => stage !== "basis" && stage !== "matrix");
  const basis = lastOf("basis");
  const solverStart = Math.max(basis, lastOf("matrix"), first ? 2 * first.seconds - second.seconds : 0);
  return { basis, matrix: solverStart - basis, solver: end - solverStart };
}

/** Wraps `work`, so that it also writes the seconds of its stages as a line on `stream`. */
export function withTimings<T>(stream: NodeJS.WritableStream, work: Work<T>): Work<T> {
  return async (onProgress) => {
    const reports: TimedReport[] = [];
    const start = performance.now();
    const elapsed = (): number => (performance.now() - start) / 1000;
    const result = await work((progress) => {
      reports.push({ stage: progress.stage, seconds: elapsed() });
      onProgress?.(progress);
    });
    const stages = Object.entries(stageSeconds(reports, elapsed()));
    stream.write(`timings: ${stages.map(([stage, seconds]) => `${stage} ${seconds.toFixed(3)} s`).join(", ")}\n`);
    return result;
  };
}
