// The parts of the help that several commands share.
import { Help } from "commander";
import { ALL_TASKS } from "../jobs/all-tasks.js";

export const JOB_ARGUMENT = ["<job>", "a TOML or JSON file, or - for standard input"] as const;
export const JSON_OPTION = ["--json", "print one JSON object instead of a table"] as const;

/** The tasks with their summaries, wrapped as the options are. */
export function tasksHelp(): string {
  const help = new Help();
  const width = Math.max(...ALL_TASKS.kinds.map((kind) => kind.length));
  const lines = ALL_TASKS.kinds.map((kind) => help.formatItem(kind, width, ALL_TASKS.get(kind).summary, help));
  return ["Tasks, named by `kind` in a job's [task] table:", ...lines].join("\n");
}
