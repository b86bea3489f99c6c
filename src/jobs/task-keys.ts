// The keys of a [task] table, each with the line that the JSON Schema and `eigenlattice init` show for it.
import * as z from "zod/mini";
import { integer, positiveInteger, positiveNumber, table, termsKeys } from "./keys.js";
import { seriesKeys } from "./series.js";
import { described } from "./validate.js";

type Lines = Readonly<Record<string, string>>;

/** `inner` explains the keys of a table, or of a list of tables. */
export type Key<Schema extends z.ZodMiniType = z.ZodMiniType> = readonly [schema: Schema, help: string, inner?: Lines];
type Keys = Readonly<Record<string, Key>>;
type None = Record<never, Key>;
type Shape<Given extends Keys> = { -readonly [Name in keyof Given]: Given[Name][0] };

/** The schema of a table. `help` is by key, and by "table.key" within a key's own table. */
export type HelpedTable<Required extends Keys = Keys, Optional extends Keys = Keys> = ReturnType<
  typeof table<Shape<Required>, Shape<Optional>>
> & { readonly help: Lines };

export function helpedTable<Required extends Keys, Optional extends Keys>(
  required: Required,
  optional: Optional,
): HelpedTable<Required, Optional> {
  const shapeOf = <Given extends Keys>(keys: Given): Shape<Given> =>
    Object.fromEntries(Object.entries(keys).map(([name, [schema]]) => [name, schema])) as Shape<Given>;
  const lines = Object.entries({ ...required, ...optional }).flatMap(([name, [, line, inner = {}]]) => [
    [name, line],
    ...Object.entries(inner).map(([key, innerLine]) => [`${name}.${key}`, innerLine]),
  ]);
  return Object.assign(table(shapeOf(required), shapeOf(optional)), { help: Object.fromEntries(lines) });
}

export const taskKeys = <Kind extends string, Required extends Keys = None, Optional extends Keys = None>(
  kind: Kind,
  { required = {} as Required, optional = {} as Optional }: { required?: Required; optional?: Optional } = {},
): NoInfer<HelpedTable<{ kind: Key<z.ZodMiniLiteral<Kind>> } & Required, Optional>> =>
  helpedTable({ kind: [z.literal(kind), "`eigenlattice run --help` lists the tasks"] as const, ...required }, optional);

const COMMON = {
  count: [positiveInteger, "The number of levels (default 1)"],
  tolerance: [positiveNumber, "The error at which to stop"],
  seed: [integer, "Fixes the random vectors (default 1)"],
  samples: [positiveInteger, "The number of random vectors"],
  exactLevels: [positiveInteger, "The lowest states that enter exactly, outside the samples"],
  maxSteps: [positiveInteger, "The Lanczos steps after which it gives up"],
  times: [seriesKeys, "A list, or { from, to, count }"],
  operator: [termsKeys, "The terms of O, which may lead out of the sector"],
  points: [positiveInteger, "The number of points of the curve"],
} as const;

/** Keys that mean the same in many tasks. */
export const commonKeys = <Name extends keyof typeof COMMON>(...names: Name[]): Pick<typeof COMMON, Name> =>
  Object.fromEntries(names.map((name) => [name, COMMON[name]])) as Pick<typeof COMMON, Name>;

export const methodKey = <const Names extends readonly string[]>(
  names: Names,
): Key<z.ZodMiniLiteral<Names[number]>> => [z.literal(names), "The algorithm, if not the one that suits the size"];

export const temperatureKey = described(
  z.union([z.number(), z.literal("infinite")]),
  'a number of at least 0, or "infinite"',
);
