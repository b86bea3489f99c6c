import { expect, test } from "vitest";
import { allocationOf } from "../../src/node/slurm/allocation.js";
import { withSignalToScript, withVariables } from "../../src/node/slurm/sbatch-options.js";

const PARTITIONS = [
  { name: "main", isDefault: true, cpus: 128, isExclusive: false },
  { name: "main", isDefault: true, cpus: 64, isExclusive: false },
  { name: "whole", isDefault: false, cpus: 96, isExclusive: true },
];

test.each([
  ["--time=5", {}, undefined, false],
  ["--exclusive", {}, 64, true],
  ["--exclus -p whole", {}, 96, true],
  ["--exclusive=user", {}, undefined, false],
  ["--exclude=a", {}, undefined, false],
  ["--exclusive -c 8", {}, 8, true],
  ["--time=5", { SBATCH_EXCLUSIVE: "" }, 64, true],
  ["--time=5", { SBATCH_PARTITION: "whole" }, 96, true],
  ["-pmain", { SBATCH_PARTITION: "whole" }, undefined, false],
  ["--tres-per-task=gres/gpu:1,cpu=6", {}, 6, false],
  ["--tres-per-task gres/gpu:1", {}, undefined, false],
  ["--time=5", { SBATCH_TRES_PER_TASK: "cpu:5" }, 5, false],
  ["--cpus-per-gpu=3 --gres=gpu:a100:2", {}, 6, false],
  ["--cpus-per-t=2 -n 4", {}, 8, false],
  ["--ntasks-per-node=7", {}, 7, false],
  ["--mincpus=3", {}, 3, false],
])("%s with %j", (words, environment, cpus, isWholeNode) => {
  const options = withVariables(words.split(" "), environment);
  expect(allocationOf(options, PARTITIONS)).toMatchObject({ cpus, isWholeNode, warnings: [] });
});

test("a guessed size of a node, and nodes that would be idle, are warned of", () => {
  expect(allocationOf(["--exclusive", "-N2"], []).warnings).toEqual([
    expect.stringContaining("32 CPUs"),
    expect.stringContaining("idle"),
  ]);
});

test.each([
  [["--signal", "USR1@90", "-c2"], {}, ["-c2", "--signal=B:USR1@90"]],
  [[], { SBATCH_SIGNAL: "R:10" }, ["--signal=RB:10"]],
  [["--signal=B:TERM"], { SBATCH_SIGNAL: "USR1" }, ["--signal=B:TERM"]],
  [["--signal=USR2"], {}, ["--signal=USR2"]],
])("the signal of %j and %j reaches a task if it saves on it", (words, environment, expected) => {
  expect(withSignalToScript(words, environment)).toEqual(expected);
});
