// How the command reads the files that a job names.
import type { Job } from "../jobs/job.js";
import type { RunOptions } from "../jobs/task.js";
import { filesBeside } from "../node/read.js";

/** The XML reader is loaded only for a job that needs it. */
export async function jobReaders(job: Job, jobPath: string): Promise<RunOptions> {
  const readFile = filesBeside(jobPath);
  if (!job.spinModel) return { readFile };
  const [{ parseSpinModel }, { MAX_XML_BYTES }] = await Promise.all([
    import("../formats/sce/xml-read.js"),
    import("../formats/sce/xml-parse.js"),
  ]);
  return { readFile, readSpinModel: (path) => parseSpinModel(readFile(path, MAX_XML_BYTES)) };
}
