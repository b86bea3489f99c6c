// Writes the JSON Schema of a job, from the keys that the runner itself checks.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { build } from "esbuild";
import { FOR_NODE } from "./bundling.mjs";

export async function buildSchema() {
  const contents = `
    import { jobSchema } from "./src/jobs/json-schema.js";
    console.log(JSON.stringify(jobSchema()));`;
  const { outputFiles } = await build({ ...FOR_NODE, stdin: { contents, resolveDir: "." }, write: false });
  const schema = execFileSync(process.execPath, ["--input-type=module"], { input: outputFiles[0].text });
  writeFileSync("dist/job.schema.json", schema);
}
