import { existsSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { requireOneOf } from "../../checks.js";
import { InputError } from "../../errors.js";
import { ALL_TASKS } from "../../jobs/all-tasks.js";
import type { TaskKind } from "../../jobs/job.js";
import { tasksHelp } from "../help.js";

const help = (): string => `
${tasksHelp()}

The file names the JSON Schema, with which editors complete and check its keys.`;

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a commented example job to start from")
    .argument("[file]", "a new file, in JSON if it ends in .json, or - for standard output", "job.toml")
    .option("--task <kind>", "the example's task", "lowest")
    .addHelpText("after", help)
    .action(init);
}

async function init(path: string, { task }: { task: TaskKind }): Promise<void> {
  requireOneOf("--task", task, ALL_TASKS.kinds);
  const [{ exampleJob }, { writeFiles }] = await Promise.all([
    import("../example-job.js"),
    import("../../node/write.js"),
  ]);
  const content = exampleJob(task, /\.json$/i.test(path) ? "json" : "toml", schemaAddress(dirname(path)));
  if (path === "-") return void process.stdout.write(content);
  if (existsSync(path)) throw new InputError(`${path} exists already, and init replaces nothing. Name another file.`);
  writeFiles([{ path, content }]);
  process.stdout.write(`Wrote ${path}, an example of the task ${task}. Solve it with eigenlattice run.\n`);
}

/** Relative if the package lies in the current folder, so that it holds in every copy of the user's project. */
function schemaAddress(folder: string): string {
  // Every chunk of the command lies in dist/.
  const url = new URL("job.schema.json", import.meta.url);
  const [fromHere, fromFile] = [".", folder].map((start) => relative(start, fileURLToPath(url)).split(sep).join("/"));
  const isPortable = !fromHere.startsWith("../") && !isAbsolute(fromFile) && /^[\w@./-]+$/.test(fromFile);
  return isPortable ? fromFile.replace(/^(?!\.\.\/)/, "./") : url.href;
}
