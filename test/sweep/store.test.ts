// These run the built package, so `npm run build` comes first; `npm test` does that.
import { spawnSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  watch,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { runJob } from "../../src/jobs/all-tasks.js";
import { Random } from "../../src/math/random.js";
import { loadSweep, runJobToFiles, runSweep } from "../../src/node/index.js";
import { sealedLines } from "../../src/node/sweep/sealed.js";
import { BatchStore } from "../../src/node/sweep/store.js";
import { CLI } from "../support/command.js";
import { expectClose } from "../support/expect.js";
import { scratchFolders } from "../support/python.js";
import { COMMAND, chain, contentsOf, startSweep, sweepCommand } from "./support.js";

const scratch = scratchFolders();
// It is far quicker than its estimate, so it has many batches for little work.
const job = {
  ...chain({ samples: 10, values: { "model.disorder": [1, 3], "model.length": [8, 11] } }),
  task: { kind: "densityOfStates", energies: [0, 1], moments: 8, samples: 1 },
};
const batchFile = (folder, batch) => join(folder, "batches", `${batch}`.padStart(6, "0").concat(".jsonl"));
const whole = { folder: scratch(), stdout: "", contents: {} };

beforeAll(() => {
  const { status, stdout } = sweepCommand(job, "--json", "--out", whole.folder, "--threads", "1");
  expect(status).toBe(0);
  Object.assign(whole, { stdout, contents: contentsOf(whole.folder) });
});

function copyOfWhole() {
  const folder = scratch();
  cpSync(whole.folder, folder, { recursive: true });
  return folder;
}

/** Calls `act` at the `count`-th change among the batches, such as the creation of a temporary file. */
function atChange(folder, count, act) {
  mkdirSync(join(folder, "batches"), { recursive: true });
  let seen = 0;
  return watch(join(folder, "batches"), () => ++seen === count && act());
}

test("a sweep killed at 20 random moments ends with the bits of an unbroken one", async () => {
  const random = new Random(1);
  let folder = scratch();
  const stored = new Set();
  for (let kills = 0; kills < 20; ) {
    const { child, ended } = startSweep(job, "--json", "--out", folder, "--threads", `${1 + (kills % 2)}`);
    const kill = () => child.kill("SIGKILL");
    // Some fall by the clock, from the start on; the others within the writing of a batch.
    const timer = kills % 3 === 0 ? setTimeout(kill, random.uniform(30, 300)) : undefined;
    const watcher = atChange(folder, Math.ceil(random.uniform(0, 14)), kill);
    const { signal, stdout } = await ended;
    clearTimeout(timer);
    watcher.close();
    if (signal === "SIGKILL") {
      kills++;
      stored.add(readdirSync(join(folder, "batches")).filter((name) => name.endsWith(".jsonl")).length);
    } else {
      expect([stdout, contentsOf(folder)]).toEqual([whole.stdout, whole.contents]);
      folder = scratch();
    }
  }
  expect(stored.size).toBeGreaterThan(3);
  expect(sweepCommand(job, "--json", "--out", folder).stdout).toBe(whole.stdout);
  expect(contentsOf(folder)).toEqual(whole.contents);
}, 400_000);

test("only missing and damaged batches are done again", async () => {
  const folder = copyOfWhole();
  const edit = (path, change) => writeFileSync(path, change(readFileSync(path, "utf8")));
  rmSync(batchFile(folder, 0));
  truncateSync(batchFile(folder, 1), 0);
  edit(batchFile(folder, 2), (text) => text.split("\n").slice(0, 2).join("\n").concat("\n"));
  edit(batchFile(folder, 3), (text) => text.replace('"energies":[0', '"energies":[2'));
  cpSync(batchFile(folder, 6), batchFile(folder, 4));
  writeFileSync(join(folder, "batches", ".eigenlattice-left.tmp"), "half a batch");
  const store = new BatchStore(folder);
  expect(store.pending()).toEqual([0, 1, 2, 3, 4]);
  expect([...loadSweep(folder).samples()].length).toBe(40 - store.batches[5].first);
  expect(() => loadSweep(folder).result()).toThrow(/000000\.jsonl is missing or damaged/);

  for (const name of ["plan.jsonl", "result.json"]) truncateSync(join(folder, name), 20);
  const untouched = () => [5, 6].map((batch) => statSync(batchFile(folder, batch)).ino);
  const before = untouched();
  await runSweep(job, { out: folder });
  expect(contentsOf(folder)).toEqual(whole.contents);
  expect(untouched()).toEqual(before);
});

test.skipIf(process.platform === "win32")("a disk that takes no more ends the run, and the next one resumes", () => {
  const folder = copyOfWhole();
  for (const batch of [2, 7]) rmSync(batchFile(folder, batch));
  const limited = ["-c", 'ulimit -f 1; exec "$@"', "sh", process.execPath, ...COMMAND, "--out", folder];
  const full = spawnSync("sh", limited, { encoding: "utf8", input: JSON.stringify(job) });
  expect([full.status, full.stdout]).toEqual([1, ""]);
  expect(full.stderr).toMatch(/^error: The output could not be written: .*jsonl: .*Finished batches are kept/m);
  expect(sweepCommand(job, "--json", "--out", folder).stdout).toBe(whole.stdout);
  expect(contentsOf(folder)).toEqual(whole.contents);
});

test("a batch that is tried again keeps its samples if the new try fares worse", () => {
  const folder = copyOfWhole();
  rmSync(batchFile(folder, 0));
  const store = new BatchStore(folder);
  const stored = [2, 1, 2].map((failed, attempt) => {
    store.write({ batch: 0, lines: [`${attempt}`], failed, isRetried: true });
    return [...store.entriesOf(0)];
  });
  expect(stored).toEqual([[0], [1], [1]]);
});

test("two processes may fill one folder at once", async () => {
  const folder = scratch();
  const runs = [1, 2].map(() => startSweep(job, "--json", "--out", folder, "--threads", "1").ended);
  for (const run of await Promise.all(runs)) expect(run).toMatchObject({ status: 0, stdout: whole.stdout });
  expect(contentsOf(folder)).toEqual(whole.contents);
});

test("Ctrl-C stops a sweep that would take minutes, and keeps what is stored", async () => {
  const folder = scratch();
  const long = { ...chain({ samples: 20, values: { "model.length": [4, 14] } }), task: { kind: "spectrum" } };
  const { child, ended } = startSweep(long, "--out", folder, "--threads", "1");
  mkdirSync(join(folder, "batches"));
  const watcher = watch(join(folder, "batches"), (_, name) => name === "000000.jsonl" && child.kill("SIGINT"));
  const { status, signal } = await ended;
  watcher.close();
  expect(signal ?? status).toBeOneOf(["SIGINT", 130]);
  expect([...loadSweep(folder).samples(0)].length).toBeGreaterThan(0);
});

test("a folder with another job's results is refused, and left as it is", async () => {
  const { values } = job.sweep;
  const reordered = { ...job, sweep: { ...job.sweep, values: Object.fromEntries(Object.entries(values).reverse()) } };
  const others = [reordered, { ...job, model: { ...job.model, seed: 6 } }, { ...job, sweep: { samples: 11, values } }];
  const folder = copyOfWhole();
  for (const other of others) await expect(runSweep(other, { out: folder })).rejects.toThrow(/another job's results/);
  const { sweep: _, ...single } = job;
  await expect(runJobToFiles(single, { out: folder })).rejects.toThrow(/result\.json/);
  expect(contentsOf(folder)).toEqual(whole.contents);
  await runSweep({ sweep: job.sweep, task: job.task, model: job.model }, { out: folder });

  for (const name of ["plan.jsonl", "result.json"]) rmSync(join(folder, name));
  await expect(runSweep(reordered, { out: folder })).rejects.toThrow(/another job's results \(batches/);
  const [ofRun, ofUser] = [scratch(), scratch()];
  await runJobToFiles(single, { out: ofRun });
  await expect(runSweep(job, { out: ofRun })).rejects.toThrow(/another job's results \(result\.json/);
  writeFileSync(join(ofUser, "points.csv"), "mine");
  await expect(runSweep(job, { out: ofUser })).rejects.toThrow(/points\.csv/);
  expect(() => loadSweep(ofUser)).toThrow(/holds no sweep/);
});

test("another job's batch gets one piece of advice, which works", async () => {
  const [folder, other] = [copyOfWhole(), scratch()];
  await runSweep(chain({ samples: 1 }), { out: other });
  cpSync(batchFile(other, 0), batchFile(folder, 0));
  expect(sweepCommand(job, "--out", folder)).toMatchObject({
    status: 2,
    stderr: `error: ${batchFile(folder, 0)} holds another job's results. Move that file out of the folder, and run the sweep again to do its part.\n`,
  });
  rmSync(batchFile(folder, 0));
  await runSweep(job, { out: folder });
  expect(contentsOf(folder)).toEqual(whole.contents);
});

test.skipIf(process.platform === "win32")("a read-only folder is collected, and left as it is", ({ skip }) => {
  const folder = copyOfWhole();
  rmSync(join(folder, "points.csv"));
  const before = contentsOf(folder);
  // Root may write anywhere.
  const user = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
  const command = (name) => spawnSync(process.execPath, [CLI, name, folder, "--json"], { encoding: "utf8", ...user });
  for (const path of [dirname(folder), folder]) if (user.uid && path !== tmpdir()) chmodSync(path, 0o755);
  chmodSync(folder, 0o555);
  const [status, collected] = [command("status"), command("collect")];
  chmodSync(folder, 0o755);
  skip(Boolean(status.error) || status.stderr.includes("MODULE_NOT_FOUND"), "Another user cannot run this checkout.");
  expect(JSON.parse(status.stdout)).toMatchObject({ done: 40 });
  expect(collected).toMatchObject({
    status: 0,
    stdout: whole.stdout,
    stderr: expect.stringMatching(/read-only.*points/),
  });
  expect(contentsOf(folder)).toEqual(before);
});

test("every file of results carries its job, seeds and versions", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const [name, text] of Object.entries(whole.contents).filter(([name]) => !name.endsWith(".csv"))) {
    const [header, first] = text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(header).toMatchObject({ job, seeds: { model: 5 }, packageVersion: version, formatVersion: 1 });
    if (name.startsWith("batches"))
      expect(first.seeds).toEqual({ model: first.result.model.seed, task: expect.any(Number) });
  }
});

test("a folder of format 1 is read and resumed, and one of a later format is refused", async () => {
  const folder = scratch();
  cpSync("test/sweep/samples/format-1", folder, { recursive: true });
  const stored = loadSweep(folder);
  const samples = [...stored.samples()];
  expect(samples.map(({ failure }) => failure === undefined)).toEqual([true, true, true, false, false, false]);
  // The seeds and the disorder that they draw are promised too.
  for (const { job, result } of samples.slice(0, 3)) {
    expect(runJob(job).model).toEqual(result.model);
    expectClose(runJob(job).energies, result.energies);
  }
  const { points } = JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));
  expect((await runSweep(stored.job, { out: folder })).points).toEqual(points);

  const [header, ...lines] = readFileSync(join(folder, "plan.jsonl"), "utf8").split("\n").slice(0, -2);
  const later = sealedLines({ ...JSON.parse(header), formatVersion: 2 }, lines);
  writeFileSync(join(folder, "plan.jsonl"), [...later].join(""));
  await expect(runSweep(stored.job, { out: folder })).rejects.toThrow(/format version 2.*Update/);
});
