// npm run bench -- [suite …] [--only NAME,…] [--repeats N] [--json FILE] [--against CHECKOUT]
// Each file of suites/ exports `run(options)`, which returns tables, or yields them in parts as its rows are finished.
// It may import the sources, so it is bundled first.
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { pathToFileURL } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import { bundle } from "./support/cache.mjs";
import { Report } from "./support/report.mjs";

const PEERS = ["xdiag", "scipy"];
const XDIAG_ROUTES = ["stored", "matrix-free"];
const known = readdirSync("bench/suites").map((file) => file.replace(/\.mjs$/, ""));

const atLeast = (least) => (text) => {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number of at least ${least}.`);
};

const listOf = (choices) => (text) => {
  const names = text === "none" ? [] : text.split(",");
  if (names.every((name) => choices.includes(name))) return names;
  throw new InvalidArgumentError(`It must be "none", or any of ${choices.join(",")}.`);
};

const CODINGS = ["auto", ...[1, 2, 3, 4, 5].map((count) => `${count}sublattice`)];
const command = new Command("npm run bench --")
  .argument("[suites...]", `any of ${known.join(", ")}; default: against if --against is given, else all the others`)
  .option("--only <names>", "workloads to run, separated by commas", (text) => text.split(","))
  .option("--repeats <n>", "runs of which the median is taken (default: 5 in lowest, else 3)", atLeast(1))
  .option("--threads <n>", "threads for every contender", atLeast(1), 2)
  .option("--json <file>", "also write the tables as JSON, anew after every row")
  .optionsGroup("Options of against:")
  .option("--against <checkout>", "the folder of another built checkout, or a git revision, which is built first")
  .optionsGroup("Options of lowest:")
  .option("--default-repeats <n>", "our runs at the default tolerance", atLeast(0), 1)
  .option("--peers <names>", 'peers to run where they are at hand, or "none"', listOf(PEERS), PEERS)
  .option("--peer-repeats <n>", "runs of each peer", atLeast(1), 1)
  .option("--scipy-seconds <n>", "leave SciPy out where it is expected to take longer", atLeast(1), 60)
  .option("--xdiag-routes <names>", "with its CSR matrix, or with none", listOf(XDIAG_ROUTES), XDIAG_ROUTES)
  .addOption(new Option("--xdiag-coding <coding>", "instead of the quickest").choices(CODINGS))
  .addHelpText(
    "after",
    `
Environment:
  EIGENLATTICE_XDIAG   the prefix of an installed XDiag 0.5; the driver is compiled with CXX, CXXFLAGS and LDFLAGS
  EIGENLATTICE_PYTHON  a Python that has SciPy`,
  )
  .parse();
const options = command.opts();
const stranger = command.args.find((name) => !known.includes(name));
if (stranger) command.error(`error: there is no suite "${stranger}", only ${known.join(", ")}`);

const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`;
console.log(machine);
const report = new Report(machine, options.json);
const defaults = options.against ? ["against"] : known.filter((name) => name !== "against");
for (const name of command.args.length > 0 ? command.args : defaults) {
  const suite = await import(pathToFileURL(bundle(`bench/suites/${name}.mjs`, { packages: "external" })));
  await report.follow(() => suite.run({ repeats: suite.REPEATS ?? 3, ...options }));
}
if (report.failures.length > 0) process.exitCode = 1;
