import { InputError } from "../../errors.js";
import { MAX_DOCUMENT_BYTES } from "../../formats/document.js";
import { formatReport } from "../../formats/report.js";
import { MAX_EMBSET_BYTES } from "../../formats/sce/embset.js";
import { parseSceInput } from "../../formats/sce/input.js";
import { MAX_XML_BYTES } from "../../formats/sce/xml-parse.js";
import { OUTPUT_NAMES, runSceBasis, runSceExchange, runScePredict } from "../../jobs/sce/commands.js";
import { runSceFit, type SceFitOptions } from "../../jobs/sce/fit-command.js";
import { type NamedFile, parseNamed, type SceOutcome } from "../../jobs/sce/outcome.js";
import { DEFAULT_SEED } from "../../math/random.js";
import { pathBeside, readInput, readStored } from "../../node/read.js";
import { SceWriter, type Sources } from "../../node/sce-writer.js";
import type { TargetOptions } from "../../node/targets.js";
import type { ProgressListener } from "../../progress.js";
import { deliverOutput, reportWarnings } from "../exit.js";
import { withProgressBar } from "../progress-bar.js";
import { applyResources, type ResourceFlags } from "../resources.js";

interface Flags extends ResourceFlags, TargetOptions {
  readonly json?: boolean;
}

interface FitFlags extends Flags, SceFitOptions {
  readonly data?: string;
  readonly basis?: string;
}

const load = (path: string, maxBytes: number): Promise<NamedFile> =>
  readInput(path, maxBytes, (content) => ({ name: path === "-" ? "standard input" : path, content }));

/** The result is printed before the files are written, so that a full disk does not lose a long fit. */
async function deliver(
  command: keyof typeof OUTPUT_NAMES,
  sources: Omit<Sources, "command">,
  flags: Flags,
  work: (onProgress?: ProgressListener) => SceOutcome<object>,
): Promise<void> {
  applyResources(flags);
  const writer = new SceWriter(flags, OUTPUT_NAMES[command], { command, ...sources });
  const outcome = await withProgressBar(process.stderr, work);
  process.stdout.write(flags.json ? `${JSON.stringify(outcome.result)}\n` : formatReport(outcome.report));
  reportWarnings(outcome);
  await deliverOutput(() => writer.write(outcome));
}

function datafileOf(path: string, input: NamedFile): NamedFile {
  const { datafile } = parseNamed(input, parseSceInput).regression;
  if (datafile === undefined) {
    throw new InputError(`${input.name}: No training data are named. Pass --data FILE, or set regression.datafile.`);
  }
  const name = pathBeside(path, datafile);
  return readStored(name, MAX_EMBSET_BYTES, (content) => ({ name, content }));
}

export async function fit(path: string, flags: FitFlags): Promise<void> {
  const input = await load(path, MAX_DOCUMENT_BYTES);
  const data = flags.data === undefined ? datafileOf(path, input) : await load(flags.data, MAX_EMBSET_BYTES);
  const basis = flags.basis === undefined ? undefined : await load(flags.basis, MAX_XML_BYTES);
  const { weight, estimator, lambda, l1Ratio, folds, seed = DEFAULT_SEED } = flags;
  const options = { weight, estimator, lambda, l1Ratio, folds, seed };
  await deliver("fit", { files: { input, data, basis }, options }, flags, (onProgress) =>
    runSceFit({ input, data, basis }, { ...options, onProgress }),
  );
}

export async function predict(modelPath: string, dataPath: string, flags: Flags): Promise<void> {
  const [model, data] = [await load(modelPath, MAX_XML_BYTES), await load(dataPath, MAX_EMBSET_BYTES)];
  await deliver("predict", { files: { model, data } }, flags, () => runScePredict({ model, data }));
}

export async function basis(path: string, flags: Flags): Promise<void> {
  const input = await load(path, MAX_XML_BYTES);
  await deliver("basis", { files: { input } }, flags, (onProgress) => runSceBasis(input, { onProgress }));
}

export async function exchange(path: string, flags: Flags): Promise<void> {
  const model = await load(path, MAX_XML_BYTES);
  await deliver("exchange", { files: { model } }, flags, () => runSceExchange(model));
}
