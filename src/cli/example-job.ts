// The text that `eigenlattice init` writes: a task's example, with a comment on each key.
import { ALL_TASKS, parseJob } from "../jobs/all-tasks.js";
import type { TaskKind } from "../jobs/job.js";
import { keyHelp } from "../jobs/key-help.js";
import type { Task } from "../jobs/task.js";

const COMMENT_COLUMN = 28;

const commented = (line: string, help: string | undefined): string =>
  help ? `${line.padEnd(COMMENT_COLUMN)}  # ${help}` : line;

/** The example of a task, in TOML or JSON. `schema` is the address at which editors find the JSON Schema. */
export function exampleJob(kind: TaskKind, format: "toml" | "json", schema: string): string {
  const task = ALL_TASKS.get(kind);
  const { title, blurb, job: whole } = task.example;
  // The playground colours bonds by these. On a terminal they would be a row for each pair of sites in each level.
  const text = whole.replace(/\n\[measure\].*\ncorrelations\..*\n$/, "");
  const job = parseJob(text);
  if (format === "json") return `${JSON.stringify({ $schema: schema, ...job }, null, 2)}\n`;
  const further = Object.keys(task.keys.shape).filter((key) => !(key in job.task));
  const lines = [
    `#:schema ${schema}`,
    "",
    `# ${title}`,
    `# ${blurb}`,
    "# `eigenlattice check FILE` tells its size, and `eigenlattice run FILE` solves it.",
    "",
    ...annotate(text, task),
    ...(further.length > 0 ? ["# [task] also takes these keys. The package's docs/jobs.md explains every one."] : []),
    ...further.map((key) => `#   ${key.padEnd(COMMENT_COLUMN - 2)}${keyHelp("task", key, task) ?? ""}`.trimEnd()),
  ];
  return `${lines.join("\n").trimEnd()}\n`;
}

/** Explains each table and key where it first occurs, unless the example has a comment of its own there. */
function annotate(text: string, task: Task): string[] {
  const explained = new Set<string | undefined>();
  let table = "job";
  return text.split("\n").map((line) => {
    const path = line.match(/^\[+([\w.]+)\]/)?.[1].split(".");
    const [owner, key] = path ? ["job", ...path].slice(-2) : [table, line.match(/^(\w+)[ .]/)?.[1]];
    if (path) table = path[path.length - 1];
    const help = key && keyHelp(owner, key, task);
    if (line.includes("#") || explained.has(help)) return line;
    explained.add(help);
    return commented(line, help);
  });
}
