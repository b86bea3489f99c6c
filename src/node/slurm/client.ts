// Slurm's own commands. None of them needs accounting to be on.
import { spawn } from "node:child_process";
import { InputError, quote } from "../../errors.js";

/** A command of Slurm's said no, or could not be started. */
export class SlurmRefusal extends InputError {}
export class SlurmMissing extends SlurmRefusal {}

/**
 * A job inherits the environment, so the grant of a job from which it is submitted would pass for its own. The other
 * variables would change the array, or what squeue and sinfo show.
 */
const MISLEADING = /^(SLURM_(CPUS_|MEM_PER_|PTY_|STEP_|TRES_PER_TASK)|SBATCH_(ARRAY_INX|WAIT)$|SINFO_|SQUEUE_)/;

interface Answer {
  readonly output: string;
  /** The lines on standard error. */
  readonly remarks: readonly string[];
}

/** Without the command's name before them. */
const linesOf = (text: string): string[] =>
  text.split("\n").flatMap((line) => line.replace(/^s[a-z]+: (error: |fatal: )?/, "").trim() || []);

function call(program: string, words: readonly string[], input = "", signal?: AbortSignal): Promise<Answer> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING.test(name)));
  return new Promise((resolve, reject) => {
    const child = spawn(program, words, { env, signal });
    let [output, complaint] = ["", ""];
    child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (complaint += text));
    child.stdin.on("error", () => undefined).end(input);
    child.on("error", (error: NodeJS.ErrnoException) => {
      if (signal?.aborted) return reject(signal.reason);
      const cause = error.code === "ENOENT" ? "is not on the PATH" : `could not be started (${error.message})`;
      reject(new SlurmMissing(`Slurm's command ${program} ${cause}. Run this on a login node of the cluster.`));
    });
    child.on("close", (status) => {
      if (status === 0) return resolve({ output, remarks: linesOf(complaint) });
      // A site's wrapper may give its reason on standard output.
      const cause =
        linesOf(`${complaint}\n${program === "sbatch" ? output : ""}`).join("; ") || `it ended with status ${status}`;
      reject(new SlurmRefusal(`${program} refused: ${cause}`));
    });
  });
}

export interface ClusterLimits {
  /** The most tasks that one array should have. */
  readonly arrayTasks: number;
  readonly allotsMemory: boolean;
}

/** From the text of `scontrol show config`. Slurm's defaults stand in for what is not there. */
export function parseLimits(configuration: string): ClusterLimits {
  const setting = (name: string, fallback: number): number =>
    Number(configuration.match(new RegExp(`\\b${name} *= *(\\d+)`))?.[1] ?? fallback);
  const size = setting("MaxArraySize", 1001);
  return {
    // All users share MaxJobCount.
    arrayTasks: Math.min(size, setting("max_array_tasks", size), Math.ceil(setting("MaxJobCount", 10_000) / 4)),
    allotsMemory: !/^SelectTypeParameters *= *(?!.*MEMORY)\S/im.test(configuration),
  };
}

/** Nothing if there is no answer: a script may be written far from the cluster, and some sites hide their configuration. */
async function inquire(program: string, words: readonly string[], signal?: AbortSignal): Promise<string> {
  try {
    return (await call(program, words, "", signal)).output;
  } catch (error) {
    if (error instanceof SlurmRefusal) return "";
    throw error;
  }
}

export const clusterLimits = async (cluster: string | undefined, signal?: AbortSignal): Promise<ClusterLimits> =>
  parseLimits(await inquire("scontrol", [...onCluster(cluster), "show", "config"], signal));

/** A partition with several kinds of node has an entry for each. */
export interface Partition {
  readonly name: string;
  readonly isDefault: boolean;
  /** Of one node. */
  readonly cpus: number;
  /** Whether every job in it gets whole nodes. */
  readonly isExclusive: boolean;
}

export async function clusterPartitions(cluster: string | undefined, signal?: AbortSignal): Promise<Partition[]> {
  const words = [...onCluster(cluster), "--all", "--exact", "--noheader", "--format=%P|%c|%h"];
  const rows = (await inquire("sinfo", words, signal)).matchAll(/^([^|*\n]+)(\*?)\|([1-9]\d*)\+?\|(.*)$/gm);
  return Array.from(rows, ([, name, star, cpus, sharing]) => ({
    name,
    isDefault: star === "*",
    cpus: Number(cpus),
    isExclusive: sharing.startsWith("EXCLUSIV"),
  }));
}

const onCluster = (cluster: string | undefined): string[] => (cluster ? [`--clusters=${cluster}`] : []);

export interface SlurmJob {
  readonly id: string;
  readonly cluster?: string;
}

const JOB_NUMBER = /^(?:Submitted batch job )?(\d+)(?:;(\S+))?$/;

/**
 * The options are given again as words, because only so do they win over the user's SBATCH_ variables.
 * `notices` is all else that sbatch printed, as when a site has changed the request.
 */
export async function submit(
  script: string,
  userOptions: readonly string[],
  signal?: AbortSignal,
): Promise<{ slurmJob: SlurmJob; notices: string[] }> {
  const { output, remarks } = await call("sbatch", ["--parsable", ...userOptions], script, signal);
  const lines = linesOf(output);
  const answer = lines.findLast((line) => JOB_NUMBER.test(line));
  const [, id, cluster] = answer?.match(JOB_NUMBER) ?? [];
  if (!id) throw new SlurmRefusal(`sbatch printed ${quote(output)} rather than the number of a job.`);
  return {
    slurmJob: { id, ...(cluster && { cluster }) },
    notices: [...remarks, ...lines.filter((line) => line !== answer)],
  };
}

/**
 * Whether an array with fewer tasks might be accepted. Every refusal by a policy ends in the same sentence about a "job
 * submit limit", so only the name of the limit tells, such as QOSMaxSubmitJobPerUserLimit or AssocGrpSubmitJobsLimit.
 */
export const isTooManyTasks = (error: unknown): boolean =>
  error instanceof SlurmRefusal && /(Max|Grp)SubmitJob|job array specification/.test(error.message);

export interface QueuedTask {
  readonly arrayId: string;
  readonly index: number;
  readonly isRunning: boolean;
  /** Why it waits, in Slurm's words. */
  readonly reason: string;
  readonly name: string;
}

/** The user's array tasks that have not ended. */
export async function queuedTasks(cluster: string | undefined, signal?: AbortSignal): Promise<QueuedTask[]> {
  const words = [
    ...onCluster(cluster),
    `--user=${process.getuid?.()}`,
    "--all",
    "--array",
    "--noheader",
    "--states=all",
  ];
  const { output } = await call("squeue", [...words, "--format=%F|%K|%T|%r|%j"], "", signal);
  const ended = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;
  return [...output.matchAll(/^(\d+)\|(\d+)\|(\w+)\|([^|\n]*)\|(.*)$/gm)]
    .filter(([, , , state]) => !ended.test(state))
    .map(([, arrayId, index, state, reason, name]) => ({
      arrayId,
      index: Number(index),
      isRunning: /^(RUNNING|COMPLETING)$/.test(state),
      reason,
      name,
    }));
}
