// Against the real Slurm that `npm run test:slurm` starts. Its arrays hold at most 4 tasks.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { runJob } from "../../dist/index.js";
import { loadSweep, runSectors, runSweep, submitSweep, sweepStatus, waitForSweep } from "../../dist/node.js";
import { CLI } from "../support/command.js";
import { contentsOf } from "../sweep/support.js";
import { AWKWARD, command, LEVELS, SWEEP, scratchFolder, start, startCommand } from "./support.js";

if (!process.env.SLURM_CONF?.includes("eigenlattice-slurm-")) throw new Error("Run these with `npm run test:slurm`.");

const scratch = scratchFolder();
const slurm = async (program, ...words) => {
  const { status, stdout, stderr } = await start(program, words, { cwd: scratch }).ended;
  if (status !== 0) throw new Error(stderr);
  return stdout.trim();
};
const onSlurm = (out, ...flags) =>
  command(["sweep", "-", "--out", out, "--json", "--slurm", ...flags], { input: SWEEP });
const resultsIn = (folder) => Object.entries(contentsOf(folder)).filter(([name]) => !name.startsWith("slurm"));
const logsIn = (folder) =>
  Object.entries(contentsOf(join(folder, "slurm"))).flatMap(([name, text]) => (name.endsWith(".log") ? text : []));

const local = {};
beforeAll(async () => {
  const out = join(scratch, "local");
  local.printed = `${JSON.stringify(await runSweep(SWEEP, { out }))}\n`;
  local.files = resultsIn(out);
}, 120_000);

test("an array gives the bytes of the local sweep, within MaxArraySize, in a folder with an awkward name", async () => {
  const out = join(scratch, AWKWARD);
  const { status, stdout, stderr } = await onSlurm(
    out,
    "--tasks",
    "9",
    "--",
    "--comment",
    AWKWARD,
    "--mem-per-cpu=640",
  );
  expect(stderr).toMatch(/^Submitted the job array \d+: 60 samples in 4 tasks/);
  expect([status, stdout]).toEqual([0, local.printed]);
  expect(resultsIn(out)).toEqual(local.files);
  expect(logsIn(out)).toEqual(Array(4).fill(expect.stringContaining("Threads: 1. Working memory: 448 MiB.")));
  expect(await slurm("squeue", "-h", "--states=all", "--format=%k", `--jobs=${stderr.match(/\d+/)}`)).toContain(
    AWKWARD,
  );
  expect(await onSlurm(out)).toMatchObject({ status: 0, stdout, stderr: "Nothing is left to submit.\n" });
});

test("only a lost task's share is submitted again, whatever has become of the job file", async () => {
  const [out, file] = [join(scratch, "lost"), join(scratch, "job.json")];
  writeFileSync(file, JSON.stringify(SWEEP));
  const waiting = startCommand(["sweep", file, "--out", out, "--slurm", "--tasks", "2", "--", "--hold", "-J", "mine"]);
  await expect.poll(() => waiting.printed.stderr).toMatch(/scancel \d+.*JobHeldUser/s);
  waiting.child.kill("SIGINT");
  expect((await waiting.ended).stdout).toBe("");
  const held = await submitSweep(SWEEP, { out });
  expect(held).toMatchObject({ total: 60, queued: 60, slurmJobs: [expect.any(String)], reasons: ["JobHeldUser"] });
  expect(await command(["collect", out])).toMatchObject({ status: 3, stderr: expect.stringContaining("--wait") });

  writeFileSync(file, "no longer a job");
  await slurm("scancel", `${held.slurmJobs[0]}_1`);
  await slurm("scontrol", "release", `${held.slurmJobs[0]}_0`);
  const collected = await command(["collect", out, "--wait"]);
  const { done, missing } = await sweepStatus(out);
  expect([done + missing, done > 0]).toEqual([60, true]);
  expect(collected).toMatchObject({
    status: 3,
    stdout: "",
    stderr: expect.stringContaining(`${missing} of 60 results are missing`),
  });
  expect((await command(["status", out])).stdout).toMatch(new RegExp(`^missing +${missing}$`, "m"));

  const again = await command(["sweep", out, "--slurm", "--json"]);
  expect(again.stderr).toContain(`: ${missing} samples in 1 task.`);
  expect(again.stdout).toBe(local.printed);
  expect(resultsIn(out)).toEqual(local.files);
});

test("a printed script is found in the queue, and does no harm if it is submitted twice", async () => {
  const out = join(scratch, `line\nbreak\\${AWKWARD}`);
  const { stdout: script } = await onSlurm(out, "--script", "--", "--hold", "--comment", `\\${AWKWARD}`, "-c2");
  expect(await sweepStatus(out)).toMatchObject({ missing: 60, slurmJobs: [] });
  writeFileSync(join(scratch, "array.sh"), script);
  const ids = [await slurm("sbatch", "--parsable", "array.sh"), await slurm("sbatch", "--parsable", "array.sh")];
  expect(await slurm("squeue", "-h", "--format=%c %k", `--jobs=${ids[0]}`)).toBe(`2 \\${AWKWARD}`);
  expect(await sweepStatus(out)).toMatchObject({ queued: 60 });
  await slurm("scontrol", "release", ids.join());
  await expect.poll(() => slurm("squeue", "-h")).toBe("");
  expect(await slurm("squeue", "-h", "--states=all", "--format=%T", `--jobs=${ids}`)).toBe("COMPLETED\nCOMPLETED");
  expect((await command(["collect", out, "--json"])).stdout).toBe(local.printed);
  expect(resultsIn(out)).toEqual(local.files);
});

test("a requeued task goes on from the batches that it has stored", async () => {
  const out = join(scratch, "requeued");
  const [id] = (await submitSweep(SWEEP, { out, tasks: 1 })).slurmJobs;
  const batches = join(out, "batches");
  await expect
    .poll(() => existsSync(batches) && readdirSync(batches).some((name) => name.endsWith(".jsonl")), { interval: 5 })
    .toBe(true);
  await slurm("scontrol", "requeue", `${id}_0`);
  await expect.poll(() => slurm("squeue", "-h", "--format=%T")).toBe("PENDING");
  expect(await sweepStatus(out)).toMatchObject({ missing: 0 });
  // Slurm revokes the credentials of the old run up to the whole second, and would fail a new one within it.
  const revoked = Math.floor(Date.now() / 1000);
  await expect.poll(() => Math.floor(Date.now() / 1000)).toBeGreaterThan(revoked);
  await slurm("scontrol", "update", `JobId=${id}_0`, "StartTime=now");
  await expect.poll(() => slurm("squeue", "-h")).toBe("");
  const log = readFileSync(join(out, "slurm", `${id}_0.log`), "utf8");
  const [first, second] = Array.from(log.matchAll(/has (\d+) of/g), ([, count]) => Number(count));
  expect(second).toBeLessThan(first);
  expect(`${JSON.stringify(loadSweep(out).result())}\n`).toBe(local.printed);
});

test("the sectors of a levels task give the result of one run", async () => {
  const out = join(scratch, "levels");
  const { total } = await submitSweep(LEVELS, { out, tasks: 2 });
  expect(await waitForSweep(out)).toMatchObject({ done: total, failed: 0 });
  expect(logsIn(out)).toHaveLength(2);
  expect(JSON.stringify(await runSectors(LEVELS, { out }))).toBe(JSON.stringify(runJob(LEVELS)));
});

test("a refusal comes in sbatch's words", async () => {
  const { status, stderr } = await onSlurm(join(scratch, "refused"), "--", "--partition=absent");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: sbatch refused: invalid partition/)]);
});

test.each([
  [["--exclusive"], "4 0"],
  [["--ntasks-per-node=3", "--mem=900"], "3 900M"],
  [["-n2", "-c2", "--mem=900"], "4 900M"],
])("a task with %j takes all that it is given", async (sbatch, given) => {
  const out = join(scratch, sbatch.join(""));
  const [id] = (await submitSweep(SWEEP, { out, sbatch })).slurmJobs;
  await waitForSweep(out);
  expect(await slurm("squeue", "-h", "--states=all", "--format=%C %m", `--jobs=${id}`)).toBe(given);
  const threads = Math.min(availableParallelism(), Number.parseInt(given, 10));
  expect(logsIn(out)).toEqual([expect.stringContaining(`Threads: ${threads}.`)]);
});

test("under a limit on address space, Slurm's signals save a task's solve", async () => {
  const out = join(scratch, "signalled");
  const initial = Array.from({ length: 14 }, (_, site) => (site % 2) - 0.5);
  const task = { kind: "evolve", method: "chebyshev", initial, times: [1e7] };
  const input = { model: { name: "xxz", length: 14 }, task, sweep: { samples: 1 } };
  // Slurm passes the limits of the submitting shell on. It looks for warnings that are due every 30 s.
  const words = [process.execPath, CLI, "sweep", "-", "--out", out, "--slurm", "--no-wait", "--"];
  const script = 'ulimit -v 8000000; exec "$@" --time=5 --signal=USR1@280';
  const [id] = (await start("sh", ["-c", script, "sh", ...words], { input }).ended).stderr.match(/\d+/);
  const saves = () =>
    logsIn(out)
      .join()
      .match(/^Saved/gm)?.length;
  await expect.poll(saves, { timeout: 90_000 }).toBe(1);
  await slurm("scancel", "--batch", "--signal=USR1", id);
  await expect.poll(saves).toBe(2);
  const saved = () => readFileSync(join(out, "checkpoints/000000.checkpoint"));
  const before = saved();
  await slurm("scancel", id);
  await expect.poll(() => slurm("squeue", "-h")).toBe("");
  expect(saved().equals(before)).toBe(false);
  expect(logsIn(out).join()).not.toMatch(/debugger/i);
});
