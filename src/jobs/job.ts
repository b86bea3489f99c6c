import * as z from "zod/mini";
import { parseDocument } from "../formats/document.js";
import { measureKeys } from "./measure.js";
import { systemKeys } from "./system.js";
import { TASKS, type TaskKind, type Tasks } from "./tasks/index.js";
import { described, requireValid } from "./validate.js";

type TaskKeys = Tasks[TaskKind]["keys"];

const taskKeys = described(
  z.discriminatedUnion("kind", Object.values(TASKS).map(({ keys }) => keys) as [TaskKeys, ...TaskKeys[]]),
  `a table with a kind: one of ${Object.keys(TASKS).join(", ")}`,
);

export const jobKeys = z.strictObject({ ...systemKeys.shape, task: taskKeys, measure: z.optional(measureKeys) });

/** A job as data: the tables of a job file. */
export type Job<Kind extends TaskKind = TaskKind> = z.infer<typeof jobKeys> & { task: { kind: Kind } };

/**
 * Reads a job from TOML or JSON, as a string or as UTF-8 or UTF-16 bytes. It checks keys and types; `runJob` checks
 * what the values mean.
 * @throws {InputError} with the line of a syntax error, or the key that is unknown, missing or of the wrong type.
 * @throws {CapacityError} beyond 16 MiB.
 */
export function parseJob(content: string | Uint8Array): Job {
  const data = parseDocument(content);
  requireValid(jobKeys, data);
  // The TOML parser's tables have no prototype, which would surprise a caller who prints or compares them.
  return z.parse(jobKeys, data);
}
