// npm run bench -- [suite …] [--only NAME,…] [--repeats N] [--json FILE]
// Each file of suites/ exports `run(options)`, which returns tables. It may import the sources, so it is bundled first.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command, InvalidArgumentError } from "commander";
import { build } from "esbuild";
import { formatTable } from "./support/table.mjs";

const BUNDLES = "node_modules/.cache/eigenlattice-bench";
const known = readdirSync("bench/suites").map((file) => file.replace(/\.mjs$/, ""));

function positive(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a positive integer.");
  return Number(text);
}

const command = new Command("npm run bench --")
  .argument("[suites...]", `any of ${known.join(", ")}; default: all`)
  .option("--only <names>", "workloads to run, separated by commas", (text) => text.split(","))
  .option("--repeats <n>", "runs of which the median is taken", positive, 3)
  .option("--threads <n>", "threads for every contender", positive, 2)
  .option("--json <file>", "also write the tables as JSON")
  .parse();
const options = command.opts();
const stranger = command.args.find((name) => !known.includes(name));
if (stranger) command.error(`error: there is no suite "${stranger}", only ${known.join(", ")}`);

const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`;
console.log(machine);
mkdirSync(BUNDLES, { recursive: true });
const tables = [];
for (const name of command.args.length > 0 ? command.args : known) {
  const outfile = resolve(BUNDLES, `${name}.mjs`);
  const entryPoints = [`bench/suites/${name}.mjs`];
  await build({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
  const suite = await import(pathToFileURL(outfile));
  for (const table of await suite.run(options)) {
    console.log(`\n${formatTable(table)}`);
    tables.push(table);
  }
}
if (options.json) writeFileSync(options.json, JSON.stringify({ machine, tables }, null, 2));
