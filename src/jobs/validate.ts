// Holds data against a schema, and words the first mismatch as the rest of the library would.
import * as z from "zod/mini";
import { isRecord, requireKnownNames, requireList, requireOneOf } from "../checks.js";
import { ConvergenceError, EigenlatticeError, InputError, quote, SymmetryError, underKey } from "../errors.js";

type Schema = z.core.$ZodType;

const definitionOf = (schema: Schema): z.core.$ZodTypes["_zod"]["def"] => (schema as z.core.$ZodTypes)._zod.def;

export const isTable = (value: unknown): value is Record<string, unknown> => isRecord(value);

/** The schema library takes a Map for an empty table, and skips a key named `__proto__`. */
function escapesSchema(value: unknown): boolean {
  const found = new Set([value]);
  for (const part of found) {
    if (typeof part !== "object" || part === null) continue;
    if (!Array.isArray(part) && (!isTable(part) || Object.hasOwn(part, "__proto__"))) return true;
    for (const entry of Object.values(part)) if (typeof entry === "object") found.add(entry);
  }
  return false;
}

/** A copy of valid data with its keys in the order of the schema, whatever their names. */
export function parsed<S extends Schema>(schema: S, value: unknown): z.infer<S> {
  const restored = (copy: unknown, given: unknown): unknown => {
    if (Array.isArray(given)) return given.map((entry, i) => restored((copy as unknown[] | undefined)?.[i], entry));
    if (!isTable(given)) return given;
    const ordered = isTable(copy) && !Object.hasOwn(given, "__proto__") ? copy : given;
    const below = (key: string): unknown => (isTable(copy) && Object.hasOwn(copy, key) ? copy[key] : undefined);
    return Object.fromEntries(Object.keys(ordered).map((key) => [key, restored(below(key), given[key])]));
  };
  const copy = z.parse(schema, value);
  return escapesSchema(value) ? (restored(copy, value) as z.infer<S>) : copy;
}

/** @throws {InputError} naming the path of the first key that is unknown, missing or of the wrong type. */
export function requireValid<S extends Schema>(schema: S, value: unknown, path = ""): asserts value is z.infer<S> {
  const fits = z.validate(schema, value);
  if (fits && !escapesSchema(value)) return;
  if (value === undefined) throw new InputError(`${path || "The job"} is missing. It must be ${describe(schema)}.`);
  requireValidParts(schema, value, path);
  if (fits && (Array.isArray(value) || isTable(value))) return;
  throw new InputError(`${path || "The job"} must be ${describe(schema)}, not ${quote(value)}.`);
}

function requireValidParts(schema: Schema, value: unknown, path: string): void {
  const definition = definitionOf(schema);
  const below = (key: string): string => (path ? `${path}.${key}` : key);
  if (definition.type === "optional") requireValid(definition.innerType, value, path);
  else if (definition.type === "object" && isTable(value)) {
    // Unknown keys come first: a missing key is most often a misspelt one.
    requireKnownNames(path || "The job", value, Object.keys(definition.shape));
    for (const [key, part] of Object.entries(definition.shape)) requireValid(part, value[key], below(key));
  } else if (definition.type === "record" && isTable(value)) {
    for (const [key, part] of Object.entries(value)) requireValid(definition.valueType, part, below(quote(key)));
  } else if (definition.type === "array" && Array.isArray(value)) {
    for (const [i, part] of value.entries()) requireValid(definition.element, part, `${path}[${i}]`);
  } else if (definition.type === "tuple" && Array.isArray(value)) {
    requireList(path, value, definition.items.length);
    for (const [i, part] of definition.items.entries()) requireValid(part, value[i], `${path}[${i}]`);
  } else if (definition.type === "union") {
    const meant = meantOption(definition, value, below);
    if (meant) requireValid(meant, value, path);
  }
}

/** The one alternative that the value was evidently meant to be, if there is one. */
function meantOption(union: z.core.$ZodUnionDef, value: unknown, below: (key: string) => string): Schema | undefined {
  if ("discriminator" in union && isTable(value)) {
    const key = union.discriminator as string;
    const shapes = union.options.map((option) => (option as z.ZodMiniObject).shape);
    const names = shapes.map((shape) => (shape[key] as z.ZodMiniLiteral).def.values[0]);
    if (value[key] === undefined) {
      requireKnownNames(below("").slice(0, -1), value, [...new Set(shapes.flatMap(Object.keys))]);
      throw new InputError(`${below(key)} is missing. It must be one of ${names.map(quote).join(", ")}.`);
    }
    requireOneOf(below(key), value[key], names);
    return union.options[names.indexOf(value[key])];
  }
  const tables = union.options.filter((option) => definitionOf(option).type === "object") as z.ZodMiniObject[];
  // Several forms of a table are told apart by their first keys.
  if (isTable(value) && tables.length > 1)
    return tables.find(({ shape }) => Object.keys(shape)[0] in value) ?? tables[0];
  const alike = union.options.filter((option) =>
    Array.isArray(value)
      ? ["array", "tuple"].includes(definitionOf(option).type)
      : isTable(value) && takesTables(option),
  );
  return alike.length === 1 ? alike[0] : undefined;
}

function takesTables(schema: Schema): boolean {
  const definition = definitionOf(schema);
  return definition.type === "union"
    ? definition.options.some(takesTables)
    : ["object", "record"].includes(definition.type);
}

function describe(schema: Schema): string {
  const described = z.globalRegistry.get(schema)?.description;
  if (described) return described;
  const definition = definitionOf(schema);
  switch (definition.type) {
    case "optional":
      return describe(definition.innerType);
    case "number":
      return "format" in definition ? "an integer" : "a finite number";
    case "string":
      return "text in quotes";
    case "boolean":
      return "true or false";
    case "literal":
      return definition.values.map(quote).join(" or ");
    case "array":
    case "tuple":
      return "a list";
    case "union":
      return [...new Set(definition.options.map(describe))].join(" or ");
    default:
      return "a table";
  }
}

/** Gives `schema` the words that complete "must be …" in a refusal. */
export function described<S extends Schema>(schema: S, description: string): S {
  z.globalRegistry.add(schema, { description });
  return schema;
}

const STARTS_WITH_KEY = /^(lattice|sites|terms|model|wannier90|spinModel|sector|task|measure|sweep)[.:[ ]/;

/** Runs a task, and gives a key to each refusal that has none: that of the Hamiltonian if it lacks a symmetry. */
export function underTask<T>(job: { model?: unknown }, run: () => T): T {
  try {
    return run();
  } catch (error) {
    const isRefusal = error instanceof EigenlatticeError && !(error instanceof ConvergenceError);
    if (isRefusal && !STARTS_WITH_KEY.test(error.message)) {
      const hamiltonianKey = job.model ? "model" : "terms";
      error.message = `${error instanceof SymmetryError ? hamiltonianKey : "task"}: ${error.message}`;
    }
    throw error;
  }
}

export { underKey };
