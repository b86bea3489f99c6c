import { PassThrough } from "node:stream";
import { afterEach, expect, test, vi } from "vitest";
import { reportFailure } from "../../src/cli/exit.js";
import { withProgressBar } from "../../src/cli/progress-bar.js";
import { parseMemory } from "../../src/cli/resources.js";
import { CapacityError, ConvergenceError } from "../../src/errors.js";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** What is drawn while blocking work reports at these times. No timer fires meanwhile. */
async function drawn(isTTY, milliseconds) {
  vi.stubEnv("TERM", "xterm");
  const stream = Object.assign(new PassThrough(), { isTTY, columns: 80 });
  const clocks = [vi.spyOn(performance, "now"), vi.spyOn(Date, "now")];
  const setTime = (now) => clocks.map((clock) => clock.mockReturnValue(now));
  setTime(0);
  await withProgressBar(stream, (onProgress) => {
    for (const now of milliseconds) {
      setTime(now);
      onProgress?.({ stage: "solver", fraction: now / 4000 });
    }
  });
  return String(stream.read() ?? "");
}

test("the bar appears after a second, on a terminal only, and is erased", async () => {
  expect(await drawn(true, [100, 900])).toBe("");
  expect(await drawn(false, [1000, 2000])).toBe("");
  const text = await drawn(true, [900, 1000, 2000]);
  expect(text.match(/\d+%/g).slice(0, 2)).toEqual(["25%", "50%"]);
  expect(text.endsWith("\u001b[2K")).toBe(true);
});

test("each kind of failure has its status, and only a fault has a stack trace", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const errors = [new CapacityError("large"), new ConvergenceError("slow", []), new TypeError("ours")];
  expect(errors.map(reportFailure)).toEqual([2, 3, 1]);
  expect(write.mock.calls.flat()).toEqual(["error: large\n", "error: slow\n", expect.stringMatching(/ours\n +at /)]);
});

test("sizes of memory", () => {
  expect(["500M", "1.5g", "2 GiB", "64GB"].map(parseMemory)).toEqual([500 * 2 ** 20, 1.5 * 2 ** 30, 2 ** 31, 2 ** 32]);
});
