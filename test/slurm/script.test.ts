import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { workingBytes } from "../../bindings/platform/node-grant.js";
import { parseLimits } from "../../src/node/slurm/client.js";
import { cpusFor, mebibytesFor, shareOut, tasksFor } from "../../src/node/slurm/request.js";
import { requireSbatchOptions } from "../../src/node/slurm/sbatch-options.js";
import { arrayScript } from "../../src/node/slurm/script.js";
import { AWKWARD } from "./support.js";

const ARRAY = { name: "n", tasks: 7, cpus: 1, mebibytes: 512, logFolder: "/out", command: ["true"], userOptions: [] };
const directives = (changes) => [...arrayScript({ ...ARRAY, ...changes }).matchAll(/^#SBATCH (.*)/gm)].map((m) => m[1]);

test("the shell gets every word as it is", () => {
  const words = [
    AWKWARD,
    "",
    "line\n#SBATCH --hold\n",
    "\\",
    "~",
    "*",
    ...fc.sample(fc.string(), { seed: 1, numRuns: 200 }),
  ];
  const input = arrayScript({ ...ARRAY, command: ["printf", "%s\\0", ...words] });
  const printed = execFileSync("sh", { input, env: { ...process.env, SLURM_ARRAY_TASK_ID: "3" }, encoding: "utf8" });
  expect(printed.split("\0")).toEqual([...words, "3", ""]);
});

test("the array is numbered from 0, and a folder's name is no pattern", () => {
  expect(directives({})).toEqual(expect.arrayContaining(["--array=0-6", "--mem=512M", "--output=/out/%A_%a.log"]));
  expect(directives({ logFolder: '/5% "a"' })).toContain('"--output=/5%% \\"a\\"/%A_%a.log"');
  for (const logFolder of ["/a\nb", "/a\\b"]) expect(directives({ logFolder }).join()).not.toContain("--output");
});

test("the user's options replace ours", () => {
  const userOptions = ["-c8", "--mem-per-cpu", "2G", "-J", "my run", "--output=x", "--mem-bind=local"];
  expect(directives({ userOptions, cpus: undefined, mebibytes: undefined })).toEqual([
    ...["--array=0-6", "--ntasks=1", "--open-mode=append"],
    ...["-c8", "--mem-per-cpu 2G", '-J "my run"', "--output=x", "--mem-bind=local"],
  ]);
  expect(directives({ userOptions: ["--mem-bind=local"] })).toContain("--mem=512M");
});

test.each([
  [["--array=0-9"], /--tasks/],
  [["-a", "1"], /--tasks/],
  [["--wrap=ls"], /no array/],
  [["--comment=a\nb"], /line break/],
  [["job.sh"], /no option/],
  [["--time=5", "job.sh"], /no option/],
  ["--time=5", /list of words/],
])("%j is not passed to sbatch", (words, message) => {
  expect(() => requireSbatchOptions(words)).toThrow(message);
});

test.each([
  ["", 1001, true],
  ["MaxArraySize            = 50\nSelectTypeParameters    = CR_CORE_MEMORY", 50, true],
  ["MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=300", 300, true],
  ["MaxArraySize = 100001\nMaxJobCount = 4000\nSelectTypeParameters = CR_CORE", 1000, false],
])("the limits of %j", (text, arrayTasks, allotsMemory) => {
  expect(parseLimits(text)).toEqual({ arrayTasks, allotsMemory });
});

test("every chosen batch goes to one task, and no two tasks differ by more than one batch's time", () => {
  const lengths = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1, maxLength: 60 });
  const law = fc.property(lengths, fc.integer({ min: 1, max: 70 }), (seconds, tasks) => {
    const chosen = [...seconds.keys()].filter((batch) => batch % 3 !== 1);
    const batches = seconds.map((seconds) => ({ seconds }));
    const shares = shareOut(batches, chosen, tasks);
    expect(shares).toHaveLength(Math.min(tasks, chosen.length));
    expect(shares.flat().sort((a, b) => a - b)).toEqual(chosen);
    const loads = shares.map((share) => share.reduce((sum, batch) => sum + seconds[batch], 0));
    expect(Math.min(...loads)).toBeGreaterThan(0);
    expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(Math.max(...seconds));
  });
  fc.assert(law, { seed: 1 });
});

test("small work asks for little, and large work for all that it can address", () => {
  const small = Array(3000).fill({ seconds: 2, memoryBytes: 2 ** 20, isLarge: false });
  const large = [...small, { seconds: 100, memoryBytes: 2 ** 29, isLarge: true }];
  expect([cpusFor(small), tasksFor(small, 1), cpusFor(large)]).toEqual([1, 100, 4]);
  expect(mebibytesFor(small, 1, false)).toBeLessThan(600);
  expect(mebibytesFor(small, 32, false)).toBeGreaterThan(32 * 64);
  for (const mebibytes of [mebibytesFor(large, 4, false), mebibytesFor(small, 1, true)]) {
    expect(workingBytes(mebibytes * 2 ** 20)).toBeGreaterThanOrEqual(2 ** 32);
  }
});
