// What a stored result says of its origin, and how one job is told from another.
import { createHash } from "node:crypto";
import { EigenlatticeError } from "../errors.js";
import { canonicalJson } from "../formats/checksum.js";
import { type FormatStamp, type StoredFormat, stampOf } from "../formats/versions.js";
import { MAX_WANNIER_BYTES } from "../formats/wannier90-lines.js";
import { ALL_TASKS } from "../jobs/all-tasks.js";
import type { Job } from "../jobs/job.js";
import type { RunOptions } from "../jobs/task.js";
import { underKey } from "../jobs/validate.js";
import { readWannier90Files } from "../jobs/wannier90.js";
import { DEFAULT_SEED } from "../math/random.js";

export type Readers = Pick<RunOptions, "readFile" | "readSpinModel">;

/** The SHA-256 of each file that a job names or finds beside one, by the path as the job spells it. */
export type InputDigests = Readonly<Record<string, string>>;

export interface JobIdentity {
  /** The same for two jobs only if their keys, in any order, and the contents of their files are the same. */
  readonly jobId: string;
  readonly job: Job;
  readonly inputs: InputDigests;
}

export interface Provenance extends FormatStamp, JobIdentity {
  /** Of the model's disorder and of the task's noise, where there is any. Defaults are filled in. */
  readonly seeds: { readonly model?: number; readonly task?: number };
}

export const sha256 = (content: string | Uint8Array): string => createHash("sha256").update(content).digest("hex");

function asJson(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return sha256(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  return typeof value === "bigint" ? `${value}` : value;
}

/** Sixteen hexadecimal digits that tell data apart. The order of keys does not count; that of lists does. */
export const identifierOf = (data: unknown): string => sha256(canonicalJson(data, asJson)).slice(0, 16);

export const jobIdOf = (job: unknown, inputs: InputDigests = {}): string => identifierOf({ job, inputs });

/** A program may give `readSpinModel` a model that lies in no file. */
function spinModelContent(path: string, { readFile, readSpinModel }: Readers): string | Uint8Array | undefined {
  try {
    if (readFile) return readFile(path, MAX_WANNIER_BYTES);
  } catch (error) {
    if (error instanceof EigenlatticeError || !readSpinModel) throw error;
  }
  if (!readSpinModel) return undefined;
  const { basis, j0, jphi } = readSpinModel(path);
  return canonicalJson([basis.structure, basis.translations, basis.functions, j0, [...jphi]]);
}

export const digestsOf = (files: ReadonlyMap<string, string | Uint8Array>): InputDigests =>
  Object.fromEntries(Array.from(files, ([path, content]) => [path, sha256(content)]));

/** Reads the files that a job takes. One for which there is no reader is left to `prepareJob` to refuse. */
function inputDigests({ wannier90, spinModel, lattice }: Job, readers: Readers): InputDigests {
  if (wannier90 && readers.readFile) return digestsOf(readWannier90Files(wannier90, lattice, readers.readFile));
  const content = spinModel && underKey("spinModel.file", () => spinModelContent(spinModel.file, readers));
  return spinModel && content !== undefined ? { [spinModel.file]: sha256(content) } : {};
}

/** `job` must have passed the check of its keys. */
export function identifyJob(job: Job, readers: Readers): JobIdentity {
  const inputs = inputDigests(job, readers);
  return { jobId: jobIdOf(job, inputs), job, inputs };
}

export function seedsOf({ model, task }: Job): Provenance["seeds"] {
  return {
    ...(model && { model: model.seed ?? DEFAULT_SEED }),
    ...(ALL_TASKS.get(task.kind).randomness !== "none" && {
      task: ("seed" in task ? task.seed : undefined) ?? DEFAULT_SEED,
    }),
  };
}

/** The record that every stored result of a job carries. */
export const provenanceOf = (format: StoredFormat, identity: JobIdentity): Provenance => ({
  ...stampOf(format),
  seeds: seedsOf(identity.job),
  ...identity,
});
