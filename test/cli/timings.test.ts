import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { stageSeconds } from "../../src/cli/timings.js";
import { CLI } from "../support/command.js";

test("stages are told from their reports, and the solver's first step is its own", () => {
  const reports = (stage, ...times) => times.map((seconds) => ({ stage, seconds }));
  const stored = [...reports("basis", 1, 2), ...reports("matrix", 3, 5), ...reports("solver", 6, 7, 8)];
  expect(stageSeconds(stored, 9)).toEqual({ basis: 2, matrix: 3, solver: 4 });
  expect(stageSeconds(reports("solver", 3, 5), 6)).toEqual({ basis: 0, matrix: 1, solver: 5 });
});

test("--timings adds one line to standard error, and leaves the result alone", () => {
  const command = [CLI, "run", "examples/heisenberg-square.toml", "--json"];
  const [plain, timed] = [[], ["--timings"]].map((flags) =>
    spawnSync(process.execPath, [...command, ...flags], { encoding: "utf8" }),
  );
  expect([timed.status, timed.stdout]).toEqual([0, plain.stdout]);
  expect(timed.stderr).toMatch(/^timings: basis [\d.]+ s, matrix [\d.]+ s, solver [\d.]+ s\n$/);
});
