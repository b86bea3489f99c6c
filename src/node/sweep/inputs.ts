// The files that the jobs of a plan name.
import { InputError, quote } from "../../errors.js";
import { MAX_WANNIER_BYTES } from "../../formats/wannier90-lines.js";
import type { FileReader } from "../../jobs/file-reader.js";
import type { Job } from "../../jobs/job.js";
import type { RunOptions } from "../../jobs/task.js";
import { underKey } from "../../jobs/validate.js";

/** The contents of the files that a job names, by the path as the job spells it. */
export type InputFiles = ReadonlyMap<string, string | Uint8Array>;

export function readInputFiles(jobs: Iterable<Job>, readFile: FileReader): InputFiles {
  const files = new Map<string, string | Uint8Array>();
  for (const job of jobs) {
    for (const key of ["wannier90", "spinModel"] as const) {
      const path = job[key]?.file;
      if (path === undefined || files.has(path)) continue;
      const content = underKey(`${key}.file`, () => readFile(path, MAX_WANNIER_BYTES));
      files.set(path, content);
    }
  }
  return files;
}

/** The readers with which a job finds its files among `files`. The XML parser is loaded only if there are any. */
export async function readersOf(files: InputFiles): Promise<RunOptions> {
  const readFile = (path: string): string | Uint8Array => {
    const content = files.get(path);
    if (content === undefined) throw new InputError(`${quote(path)} was not read when the sweep began.`);
    return content;
  };
  if (files.size === 0) return { readFile };
  const { parseSpinModel } = await import("../../formats/sce/xml-read.js");
  return { readFile, readSpinModel: (path) => parseSpinModel(readFile(path)) };
}
