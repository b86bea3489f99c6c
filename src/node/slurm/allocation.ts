// What Slurm will give each task under the user's options, and which of our own options may then stand beside them.
import type { Partition } from "./client.js";
import { optionValue } from "./sbatch-options.js";

/** For a cluster that does not tell the size of its nodes. */
const USUAL_NODE_CPUS = 32;

export interface Allocation {
  /** The CPUs that a task will have, if the options or the partition decide that. We then ask for none. */
  readonly cpus?: number;
  /** Whether a task has a node to itself. */
  readonly isWholeNode: boolean;
  /** Whether the options give a number of Slurm's own tasks. Our one process takes the CPUs of them all. */
  readonly countsTasks: boolean;
  readonly statesMemory: boolean;
  readonly warnings: readonly string[];
}

/** `options` include those of the environment. A job goes to the `partitions` that they name, or to the default one. */
export function allocationOf(options: readonly string[], partitions: readonly Partition[]): Allocation {
  const value = (...names: string[]): string | undefined => optionValue(options, ...names);
  const number = (text: string | undefined): number | undefined => (Number(text) > 0 ? Number(text) : undefined);
  // Such as "gpu:a100:2" or "2".
  const gpus = value("--gpus", "-G", "--gpus-per-node", "--gpus-per-task") ?? value("--gres")?.match(/\bgpu[^,]*/)?.[0];
  const forAllGpus = (name: string): number | undefined =>
    number(`${Number(value(name)) * (number(gpus?.split(":").at(-1)) ?? 1)}`);

  const named = value("--partition", "-p")?.split(",");
  const candidates = partitions.filter(({ name, isDefault }) => named?.includes(name) ?? isDefault);
  // With "=user" or "=mcs", a job gets only the CPUs that it asks for.
  const isWholeNode =
    /^(exclusive)?$/i.test(value("--exclusive") ?? "no") ||
    (candidates.length > 0 && candidates.every(({ isExclusive }) => isExclusive));

  const tasks = number(value("--ntasks", "-n") ?? value("--ntasks-per-node")) ?? forAllGpus("--ntasks-per-gpu");
  const perTask = number(value("--cpus-per-task", "-c") ?? value("--tres-per-task")?.match(/\bcpu[=:](\d+)/)?.[1]);
  const nodeCpus = candidates.length > 0 ? Math.min(...candidates.map(({ cpus }) => cpus)) : undefined;
  const stated = perTask && perTask * (tasks ?? 1);
  const implied = forAllGpus("--cpus-per-gpu") ?? number(value("--mincpus")) ?? (tasks === 1 ? undefined : tasks);
  const nodes = value("--nodes", "-N");
  return {
    cpus: stated ?? (isWholeNode ? (nodeCpus ?? USUAL_NODE_CPUS) : implied),
    isWholeNode,
    countsTasks: tasks !== undefined,
    statesMemory: value("--mem", "--mem-per-cpu", "--mem-per-gpu") !== undefined,
    warnings: [
      isWholeNode &&
        !stated &&
        !nodeCpus &&
        `sinfo does not tell the size of a node, so the work is shared out as if it had ${USUAL_NODE_CPUS} CPUs. The option \`tasks\` (--tasks) sets the number of tasks.`,
      Number.parseInt(nodes ?? "", 10) > 1 &&
        `--nodes=${nodes} leaves nodes idle, since each task of the array runs on one. Leave it out, and set the option \`tasks\` (--tasks).`,
    ].filter((text) => text !== false),
  };
}
