import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { bytesToRequest, controlGroupGrant, slurmGrant, workingBytes } from "../../bindings/platform/node-grant.js";

const MIB = 2 ** 20;
const PTY = { CPUS_ON_NODE: "8", STEP_TASKS_PER_NODE: "4", MEM_PER_NODE: "1000", PTY_PORT: "1", TASK_PID: "7" };
const PROCESSES = { "/proc/7/stat": "7 (bash) S 1 7 7 34817 7", "/proc/8/stat": "8 (a) b) S 1 8 8 0 -1" };

test.each([
  ["no job", {}, Infinity, Infinity],
  ["sbatch -c 3 --mem 500", { CPUS_PER_TASK: "3", CPUS_ON_NODE: "4", MEM_PER_NODE: "500" }, 3, 500],
  ["sbatch -n 8 --mem-per-cpu 100", { CPUS_ON_NODE: "8", MEM_PER_CPU: "100" }, 8, 800],
  ["srun -n 11", { CPUS_ON_NODE: "8", STEP_TASKS_PER_NODE: "4(x2),3", MEM_PER_NODE: "1000" }, 2, 250],
  ["srun -n 4 -c 2 --pty", { ...PTY, CPUS_PER_TASK: "2" }, 8, 1000],
  ["another task of that step", { ...PTY, PROCID: "1" }, 2, 250],
  ["srun -n 4 from that terminal", { ...PTY, TASK_PID: "8" }, 2, 250],
  ["--mem 0, which is all", { CPUS_ON_NODE: "2", MEM_PER_NODE: "0" }, 2, Infinity],
  ["nonsense", { CPUS_PER_TASK: "many", STEP_TASKS_PER_NODE: "", MEM_PER_CPU: "-1" }, Infinity, Infinity],
])("Slurm's grant with %s", (_, variables, cpus, mebibytes) => {
  const environment = Object.fromEntries(Object.entries(variables).map(([name, value]) => [`SLURM_${name}`, value]));
  expect(slurmGrant(environment, (path) => PROCESSES[path])).toEqual({ cpus, bytes: mebibytes * MIB });
});

const groupGrant = (membership, files) =>
  controlGroupGrant((path) => (path === "/proc/self/cgroup" ? membership : files[path.replace("/sys/fs/cgroup/", "")]));

test("with cgroup v2, the tightest ancestor counts", () => {
  const files = {
    "job/step/cpu.max": "max 100000\n",
    "job/step/memory.max": "max\n",
    "job/cpu.max": "250000 100000\n",
    "job/memory.max": "3000\n",
    "memory.max": "9000\n",
  };
  expect(groupGrant("0::/job/step\n", files)).toEqual({ cpus: 2, bytes: 3000 });
  expect(groupGrant("0::/\n", { "cpu.max": "50000 100000\n", "memory.high": "70\n" })).toEqual({ cpus: 1, bytes: 70 });
});

test("with cgroup v1, a container finds its limits at the root", () => {
  const membership = "5:cpuset:/docker/a\n4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n0::/\n";
  const files = { "cpu,cpuacct/cpu.cfs_period_us": "100000\n", "memory/memory.limit_in_bytes": "5000\n" };
  const withQuota = (quota) => groupGrant(membership, { ...files, "cpu,cpuacct/cpu.cfs_quota_us": quota });
  expect(withQuota("300000\n")).toEqual({ cpus: 3, bytes: 5000 });
  expect(withQuota("-1\n").cpus).toBe(Infinity);
  expect(groupGrant(undefined, {})).toEqual({ cpus: Infinity, bytes: Infinity });
});

test.each([1, 100, 777, 4096])("a request for %i MiB of working memory leaves that much", (mebibytes) => {
  const request = bytesToRequest(mebibytes * MIB);
  expect(workingBytes(request)).toBeGreaterThanOrEqual(mebibytes * MIB);
  expect(request - workingBytes(request)).toBeGreaterThan(90 * MIB);
});

test("the library's defaults follow the grant", () => {
  const program = 'import { configure } from "./dist/index.js"; console.log(JSON.stringify(configure()));';
  const env = { ...process.env, SLURM_CPUS_PER_TASK: "1", SLURM_MEM_PER_NODE: "640" };
  const { stdout } = spawnSync(process.execPath, ["--input-type=module"], { input: program, env, encoding: "utf8" });
  expect(JSON.parse(stdout)).toMatchObject({ threads: 1, memoryLimit: 448 * MIB });
});
