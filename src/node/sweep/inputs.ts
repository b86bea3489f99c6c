// The files that the jobs of a plan name.
import { InputError, quote } from "../../errors.js";
import { MAX_WANNIER_BYTES } from "../../formats/wannier90-lines.js";
import type { FileReader, FolderReader } from "../../jobs/file-reader.js";
import type { Job } from "../../jobs/job.js";
import type { RunOptions } from "../../jobs/task.js";
import { underKey } from "../../jobs/validate.js";
import { readWannier90Files } from "../../jobs/wannier90.js";
import { warn } from "../../warnings.js";
import { digestsOf, type InputDigests, type JobIdentity } from "../provenance.js";

/** The contents of the files that a job names or finds beside one, by the path as the job spells it. */
export type InputFiles = ReadonlyMap<string, string | Uint8Array>;

function readInputFiles(jobs: Iterable<Job>, readFile: FileReader): InputFiles {
  const files = new Map<string, string | Uint8Array>();
  const paths = new Set<string>();
  const variants = new Map<string, Job>();
  for (const job of jobs) {
    const { wannier90, spinModel, lattice } = job;
    if (wannier90) {
      paths.add(wannier90.file);
      variants.set(JSON.stringify([wannier90.wsvec, !wannier90.centers, Object.keys(lattice ?? {})]), job);
    }
    if (!spinModel || files.has(spinModel.file)) continue;
    const content = underKey("spinModel.file", () => readFile(spinModel.file, MAX_WANNIER_BYTES));
    files.set(spinModel.file, content);
  }
  // A sweep combines each file with each value of the keys that decide on its side files.
  for (const file of paths) {
    for (const { wannier90, lattice } of variants.values()) {
      readWannier90Files({ ...wannier90, file }, lattice, readFile, files);
    }
  }
  return files;
}

/**
 * Reads the files of a plan, and identifies it by `idOf` their digests. If the same plan was `begun` without some side
 * files, it goes on without them, so that all its batches solve one Hamiltonian.
 */
export function planInputs(
  jobs: Iterable<Job>,
  readFile: FileReader,
  idOf: (inputs: InputDigests) => string,
  begun?: JobIdentity,
): { files: InputFiles; inputs: InputDigests; jobId: string } {
  const identified = (files: InputFiles): ReturnType<typeof planInputs> => {
    const inputs = digestsOf(files);
    return { files, inputs, jobId: idOf(inputs) };
  };
  const found = readInputFiles(jobs, readFile);
  const added = [...found.keys()].filter((path) => begun && !Object.hasOwn(begun.inputs, path));
  const before = added.length > 0 && identified(new Map([...found].filter(([path]) => !added.includes(path))));
  if (!before || before.jobId !== begun?.jobId) return identified(found);
  warn(
    `The folder in out was begun without ${added.map((path) => quote(path)).join(" and ")}, and goes on as it began. ` +
      "To take all files, choose a new folder.",
  );
  return before;
}

/** The readers with which a job finds its files among `files`. The XML parser is loaded only if there are any. */
export async function readersOf(files: InputFiles): Promise<RunOptions> {
  const read = (path: string): string | Uint8Array => {
    const content = files.get(path);
    if (content === undefined) throw new InputError(`${quote(path)} was not read when the sweep began.`);
    return content;
  };
  const readFile: FolderReader = Object.assign(read, { holds: (path: string) => files.has(path) });
  if (files.size === 0) return { readFile };
  const { parseSpinModel } = await import("../../formats/sce/xml-read.js");
  return { readFile, readSpinModel: (path) => parseSpinModel(read(path)) };
}
