// With stand-ins for Slurm's commands, for what the cluster of `npm run test:slurm` cannot be made to do.
import { cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { slurmScript, submitSweep, sweepStatus, waitForSweep } from "../../src/node/index.js";
import { command, SWEEP, scratchFolder } from "./support.js";

const scratch = scratchFolder();
afterEach(() => vi.unstubAllEnvs());

/** Leaves only these programs on the PATH, so that no real cluster is reached. Returns a folder for a sweep. */
function withPrograms(programs) {
  const folder = mkdtempSync(join(scratch, "bin-"));
  for (const [name, text] of Object.entries(programs))
    writeFileSync(join(folder, name), `#!/bin/sh\n${text}`, { mode: 0o755 });
  vi.stubEnv("PATH", folder);
  return join(folder, "out");
}

test("without Slurm, a script can be printed, and submitting says what is missing", async () => {
  const out = withPrograms({});
  await expect(submitSweep(SWEEP, { out })).rejects.toThrow(/sbatch is not on the PATH/);
  expect(await slurmScript(SWEEP, { out, tasks: 3 })).toContain("#SBATCH --array=0-2\n");
  expect(await sweepStatus(out)).toMatchObject({ total: 60, missing: 60 });
});

test("interior gets room for the dense matrix that it may prefer, also where the sweep supplies the task", async () => {
  const request = async (kind) => {
    const job = { model: { name: "xxz", length: 14 }, sweep: { values: { task: [{ kind }] } } };
    return Number((await slurmScript(job, { out: withPrograms({}) })).match(/--mem=(\d+)M/)[1]);
  };
  const [lowest, interior] = [await request("lowest"), await request("interior")];
  expect((interior - lowest) * 2 ** 20).toBeGreaterThan(16 * 3432 ** 2);
  expect(interior).toBeLessThan(2000);
});

test("an array that a limit on submitted jobs refuses is halved", async () => {
  const out = withPrograms({
    sbatch: `while read -r line; do case $line in *--array=0-1) echo "77;far"; exit;; esac; done
      echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1`,
    squeue: `[ "$1" = --clusters=far ] && printf 'CLUSTER: far\\n77|0|RUNNING|None|x\\n77|1|TIMEOUT|TimeLimit|x\\n78|1|PENDING|Priority|x\\n'`,
  });
  const status = await submitSweep(SWEEP, { out, tasks: 6 });
  expect(status).toMatchObject({ running: 60 - status.missing, queued: 0, slurmJobs: ["77"] });
  expect(status.missing).toBeGreaterThan(0);
  expect(readdirSync(join(out, "slurm"))).toHaveLength(1);
});

test("any other refusal by a policy is not tried again", async () => {
  const out = withPrograms({
    sbatch: `echo x >> "$0.calls"; echo "sbatch: error: QOSMaxWallDurationPerJobLimit
sbatch: error: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2; exit 1`,
  });
  await expect(submitSweep(SWEEP, { out, tasks: 6 })).rejects.toThrow("refused: QOSMaxWallDurationPerJobLimit");
  expect(readFileSync(join(out, "../sbatch.calls"), "utf8")).toBe("x\n");
});

test("a site's notices are passed on", async () => {
  const out = withPrograms({
    sbatch: "echo 'sbatch: Moved to long' >&2; echo 'Note: 9 hours left'; echo 5",
    squeue: "",
  });
  expect((await submitSweep(SWEEP, { out })).warnings).toEqual(["sbatch: Moved to long", "sbatch: Note: 9 hours left"]);
});

test("whole nodes get work for all their CPUs, and no request clashes with the user's", async () => {
  const job = { model: { name: "xxz", length: 14 }, task: { kind: "spectrum" }, sweep: { samples: 5000 } };
  const out = withPrograms({ sinfo: "echo 'main*|64|NO'" });
  const scriptFor = (...sbatch) => slurmScript(job, { out, sbatch });
  const tasksIn = (script) => 1 + Number(script.match(/--array=0-(\d+)/)[1]);
  const [shared, whole] = [await scriptFor(), await scriptFor("--exclusive")];
  expect(tasksIn(shared)).toBeGreaterThan(64);
  expect(tasksIn(whole)).toBeLessThanOrEqual(Math.ceil(tasksIn(shared) / 16));
  expect(whole).toContain("#SBATCH --mem=0\n");
  for (const script of [whole, await scriptFor("--tres-per-task=cpu=8")])
    expect(script).not.toContain("--cpus-per-task");
  vi.stubEnv("SBATCH_MEM_PER_CPU", "1G");
  expect(await scriptFor()).not.toContain("--mem");
});

test("the wait outlasts a controller that is silent for a while, and ends on a signal", async () => {
  const out = withPrograms({
    sbatch: "echo 5",
    squeue: `echo >> "$0.calls"; n=0; while read -r _; do n=$((n + 1)); done < "$0.calls"
      [ $n != 3 ] && echo "5|0|PENDING|Priority|x"`,
  });
  await submitSweep(SWEEP, { out });
  const [stop, seen] = [new AbortController(), []];
  const onProgress = ({ done }) => seen.push(done) === 2 && stop.abort(new Error("enough"));
  await expect(waitForSweep(out, { onProgress, signal: stop.signal })).rejects.toThrow("enough");
});

test("nothing is submitted while the queue cannot be read", async () => {
  const out = withPrograms({ sbatch: "echo 5", squeue: "echo 'squeue: error: Socket timed out' >&2; exit 1" });
  await slurmScript(SWEEP, { out });
  await expect(submitSweep(SWEEP, { out })).rejects.toThrow("squeue refused: Socket timed out");
  expect(readdirSync(join(out, "slurm"))).toHaveLength(1);
});

test("the first version of an array's record is read, and only for its own job", async () => {
  const out = withPrograms({ squeue: 'echo "41|1|PENDING|Priority|x"' });
  cpSync("test/slurm/samples/array-1", out, { recursive: true });
  expect(await sweepStatus(out)).toMatchObject({ queued: 13, missing: 11, slurmJobs: ["41"] });
  const other = join(out, "other");
  await slurmScript({ ...SWEEP, sweep: { samples: 30 } }, { out: other });
  cpSync(join(out, "slurm"), join(other, "slurm"), { recursive: true });
  const [name] = readdirSync(join(out, "slurm"))[0].split(".");
  expect((await command(["array-task", other, name, "0"])).stderr).toMatch(/another job's/);
});

test.concurrent.each([
  [["--slurm"], /needs --out/],
  [["--script"], /need --slurm/],
  [["--", "--time=5"], /need --slurm/],
  [["--slurm", "--out", scratch, "--threads", "2"], /--cpus-per-task/],
])("%j is refused", async (flags, message) => {
  const { status, stderr } = await command(["sweep", "-", ...flags], { input: SWEEP, env: { PATH: scratch } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
