// The JSON Schema of a job, which the build writes to dist/job.schema.json.
import * as z from "zod/mini";
import { ALL_TASKS } from "./all-tasks.js";
import type { TaskKind } from "./job.js";
import { keyHelp } from "./key-help.js";
import { termsKeys } from "./keys.js";
import type { Task } from "./task.js";

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** Draft 7, the latest that every TOML and JSON editor reads. It fixes keys and types, as `parseJob` does. */
export function jobSchema(): JsonSchema {
  // Terms occur in many places, and are written once.
  const metadata = z.registry<{ id: string }>().add(termsKeys, { id: "terms" });
  // The copy shares no part between two places, where it would get two descriptions.
  const schema: JsonSchema = JSON.parse(
    JSON.stringify(z.toJSONSchema(ALL_TASKS.jobKeys, { target: "draft-7", metadata })),
  );
  describeKeys(schema, "job");
  describeKeys((schema.definitions as Record<string, JsonSchema>).terms, "terms");
  const tables = Object.entries(schema.properties ?? {}) as [string, JsonSchema][];
  const required = Object.fromEntries(tables.map(([name, table]) => [name, takeRequired(table)]));
  // A sweep may supply a key that its job lacks.
  const unlessSwept = { if: { required: ["sweep"] }, else: { properties: required } };
  return { $schema: schema.$schema, title: "Eigenlattice job", ...schema, ...unlessSwept };
}

/** Leaves a table requiring only the key that tells its forms apart, and returns what it required. */
function takeRequired(table: JsonSchema): JsonSchema {
  const { type, required, anyOf = table.oneOf } = table;
  if (anyOf) return { anyOf: anyOf.map(takeRequired) };
  if (!required) return { type };
  const fixed = Object.entries(table.properties ?? {}).filter(([, part]) => (part as JsonSchema).const !== undefined);
  table.required = required.filter((key) => fixed.some(([name]) => name === key));
  return { type, required, properties: Object.fromEntries(fixed) };
}

function describeKeys(schema: JsonSchema, table: string, within?: Task): void {
  const properties = (schema.properties ?? {}) as Record<string, JsonSchema>;
  const task = table === "task" ? ALL_TASKS.get(properties.kind?.const as TaskKind) : within;
  for (const [key, part] of Object.entries(properties)) {
    const description = keyHelp(table, key, task);
    if (description) part.description = description;
    describeKeys(part, key, task);
  }
  for (const form of [schema.anyOf, schema.oneOf, schema.items].flat()) {
    if (typeof form === "object") describeKeys(form, table, task);
  }
}
