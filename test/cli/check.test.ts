import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseJob, planJob } from "../../src/index.js";
import { CLI } from "../support/command.js";

const EXAMPLE = "examples/heisenberg-square.toml";
const cli = (words, input?) => spawnSync(process.execPath, [CLI, ...words], { encoding: "utf8", input });
const text = readFileSync(EXAMPLE, "utf8");

test("it prints the dimension, strategy and memory, and with --json the library's plan", () => {
  expect(cli(["check", EXAMPLE]).stdout).toMatch(/dimension +822\nstrategy +packed.*\nmemory +[\d.]+ KiB at least/);
  const { status, stdout, stderr } = cli(["check", "-", "--json"], text);
  expect([status, stderr, JSON.parse(stdout)]).toEqual([0, "", planJob(parseJob(text))]);
});

test.each([
  ["an unknown key", text.replace("count", "cuont"), /Did you mean "?count/],
  ["an H that is not Hermitian", text.replace('"S.S"', '"S+ S-"'), /not Hermitian/],
  ["a broken symmetry", text.replace('"S.S"', '"Sx Sx"'), /sz/i],
  ["a site that is not there", `${text}[measure]\nentropy = [16]`, /measure.entropy/],
  ["too little memory", text.replace("[4, 4]", "[6, 6]"), /needs [\d.]+ GiB of memory/],
])("it refuses %s as run does", (_, job, message) => {
  const [checked, ran] = ["check", "run"].map((command) => cli([command, "-", "--memory", "1G"], job));
  expect([checked.status, checked.stdout, checked.stderr]).toEqual([2, "", ran.stderr]);
  expect(checked.stderr).toMatch(message);
});

const sweep = (values) => JSON.stringify({ model: { name: "xxz" }, task: { kind: "spectrum" }, sweep: { values } });

test("it checks each point of a sweep, and names the one that is refused", () => {
  expect(cli(["check", "-"], sweep({ "model.length": [4, 6] })).stdout).toMatch(/\n +4 +6 +dense .*\n +6 +20 +dense /);
  const { status, stdout, stderr } = cli(["check", "-"], sweep({ "model.length": [4, 20, 6] }));
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^error: .*model.length = 20: task: Finding all levels/);
});

test("of a large sweep it checks some points, with the first and the last", () => {
  const values = { "model.length": [2, 4], "model.delta": { from: 0, to: 1, count: 5000 } };
  const { pointCount, points } = JSON.parse(cli(["check", "-", "--json"], sweep(values)).stdout);
  expect([pointCount, points.length]).toEqual([10_000, 256]);
  expect([points[0], points[255]]).toMatchObject([
    { values: { "model.length": 2, "model.delta": 0 }, dimension: 2 },
    { values: { "model.length": 4, "model.delta": 1 }, dimension: 6 },
  ]);
});
