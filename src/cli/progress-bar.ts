import { createRequire } from "node:module";
import type { SingleBar } from "cli-progress";
import type { ProgressListener } from "../progress.js";

/** On this thread or on another. */
export type Work<T> = (onProgress?: ProgressListener) => T | Promise<T>;

export const QUIET_MILLISECONDS = 1000;
const STEPS = 1000;

export const isTerminal = (stream: NodeJS.WriteStream): boolean => Boolean(stream.isTTY) && process.env.TERM !== "dumb";

/**
 * Runs `work`, with a bar on `stream` once it has lasted a second, if that is a terminal. The bar is erased at the end.
 * The work may block the event loop, so the bar is drawn from the listener and never from a timer.
 */
export async function withProgressBar<T>(stream: NodeJS.WriteStream, work: Work<T>): Promise<T> {
  if (!isTerminal(stream)) return work();
  const start = performance.now();
  let bar: SingleBar | undefined;
  try {
    return await work(({ stage, fraction }) => {
      const elapsed = performance.now() - start;
      if (elapsed < QUIET_MILLISECONDS) return;
      const payload = { stage: stage.padEnd(8), seconds: Math.floor(elapsed / 1000) };
      if (bar) return bar.update(fraction * STEPS, payload);
      bar = createBar(stream, "{stage} {bar} {percentage}%  {seconds} s");
      bar.start(STEPS, fraction * STEPS, payload);
    });
  } finally {
    bar?.stop();
  }
}

/** Writes a line on standard error in the place of the bar, if there is one, which then goes on below. */
export function tellDuringWork(line: string): void {
  const { stderr } = process;
  stderr.write(`${isTerminal(stderr) ? "\r\u001b[2K" : ""}${line}\n`);
}

export function createBar(stream: NodeJS.WriteStream, format: string): SingleBar {
  // Loaded here, and synchronously, so that a short job does not pay for it.
  const { SingleBar, Presets }: typeof import("cli-progress") = createRequire(import.meta.url)("cli-progress");
  // `linewrap` leaves the terminal's modes alone, so Ctrl-C needs no clean-up.
  return new SingleBar({ stream, format, barsize: 30, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
}
