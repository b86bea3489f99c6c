import type { ProgressListener } from "../progress.js";

const INTERVAL_MS = 50;

/** Passes on one report an interval, and the first of every stage. It sets no timer, which a busy worker would miss. */
export function throttled(listener: ProgressListener): ProgressListener {
  const stages = new Set<string>();
  let last = 0;
  return (progress) => {
    const now = performance.now();
    if (stages.has(progress.stage) && now - last < INTERVAL_MS) return;
    stages.add(progress.stage);
    last = now;
    listener(progress);
  };
}
