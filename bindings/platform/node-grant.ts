// What Slurm and the control groups of Linux allow this process, which may be far less than the machine has.
import { readFileSync } from "node:fs";

/** Each is Infinity where nothing is limited. */
export interface Grant {
  readonly cpus: number;
  readonly bytes: number;
}

type Environment = Readonly<Record<string, string | undefined>>;
type TextReader = (path: string) => string | undefined;

const MEBIBYTE = 2 ** 20;

/** "max", −1, 0 and a missing value all mean that there is no limit. */
const limit = (text: string | undefined): number => (Number(text) > 0 ? Number(text) : Infinity);

/**
 * With `srun --pty`, only the first task has the terminal. The others are shells without input, which end at once.
 * A step that is started from that terminal inherits the variable, but its tasks have no terminal.
 */
function isAloneAtTerminal(
  { SLURM_PTY_PORT, SLURM_PROCID = "0", SLURM_TASK_PID }: Environment,
  read: TextReader,
): boolean {
  if (!SLURM_PTY_PORT || SLURM_PROCID !== "0") return false;
  // After the name come the state, the parent, the group, the session and the terminal.
  return read(`/proc/${SLURM_TASK_PID}/stat`)?.split(") ").at(-1)?.split(" ")[4] !== "0";
}

export function slurmGrant(environment: Environment, read: TextReader = readIfThere): Grant {
  // Such as "4(x2),3". Only the tasks that srun starts share the node: a batch script has the whole of its grant.
  const counts = environment.SLURM_STEP_TASKS_PER_NODE?.split(",").map((part) => Number.parseInt(part, 10) || 1) ?? [];
  const isAlone = isAloneAtTerminal(environment, read);
  const tasks = isAlone ? 1 : Math.max(1, ...counts);
  const share = limit(environment.SLURM_CPUS_ON_NODE) / tasks;
  const perTask = limit(environment.SLURM_CPUS_PER_TASK) * (isAlone ? (counts[0] ?? 1) : 1);
  const cpus = Math.max(1, Math.floor(Math.min(share, perTask)));
  const perCpu = limit(environment.SLURM_MEM_PER_CPU) * (Number.isFinite(share) ? share : perTask);
  return { cpus, bytes: MEBIBYTE * Math.min(limit(environment.SLURM_MEM_PER_NODE) / tasks, perCpu) };
}

function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

/** The limit that `ulimit -v` has set, in bytes. */
export const addressGrant = (): number =>
  limit(readIfThere("/proc/self/limits")?.match(/^Max address space +(\d+)/m)?.[1]);

/**
 * The tightest limits of the process's group and those above it, in v1 and v2. Slurm sets them on an ancestor, and a
 * container may see its own group as the root. Node itself reads only some of this, depending on its version.
 */
export function controlGroupGrant(read: TextReader = readIfThere): Grant {
  let [cpus, bytes] = [Infinity, Infinity];
  for (const [, list, path] of read("/proc/self/cgroup")?.matchAll(/^\d+:([^:\n]*):(.*)$/gm) ?? []) {
    const controllers = list.split(",");
    const names = path.split("/").filter(Boolean);
    for (let depth = names.length; depth >= 0; depth--) {
      const file = (name: string): string | undefined =>
        read(["/sys/fs/cgroup", list, ...names.slice(0, depth), name].filter(Boolean).join("/"));
      if (list === "") {
        const [quota, period] = file("cpu.max")?.split(" ") ?? [];
        cpus = Math.min(cpus, limit(quota) / (Number(period) || 1));
        bytes = Math.min(bytes, limit(file("memory.max")), limit(file("memory.high")));
      }
      if (controllers.includes("cpu")) {
        const quota = limit(file("cpu.cfs_quota_us"));
        if (quota < Infinity) cpus = Math.min(cpus, quota / (Number(file("cpu.cfs_period_us")) || 1));
      }
      if (controllers.includes("memory")) bytes = Math.min(bytes, limit(file("memory.limit_in_bytes")));
    }
  }
  // Threads wait for each other, so one that gets only a part of a CPU holds up the rest.
  return { cpus: Math.max(1, Math.floor(cpus)), bytes };
}

/** Node itself, and the results that are copied out of the working memory, count against a grant too. */
const NODE_BYTES = 128 * MEBIBYTE;
const WORKING_SHARE = 7 / 8;

/** How much of a grant calls may plan with. */
export const workingBytes = (granted: number): number =>
  MEBIBYTE * Math.max(1, Math.floor(Math.max(granted / 4, (granted - NODE_BYTES) * WORKING_SHARE) / MEBIBYTE));

/** The grant that leaves `working` bytes. */
export const bytesToRequest = (working: number): number =>
  Math.ceil(working / WORKING_SHARE) + NODE_BYTES + 2 * MEBIBYTE;
