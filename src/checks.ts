// Checks made at the public edge. Each names the argument and quotes the bad value.
import { CapacityError, formatCount, InputError, quote, specialKind } from "./errors.js";

export function requireFinite(name: string, value: unknown, least = -Infinity): asserts value is number {
  if (typeof value !== "number" || !Number.isFinite(value) || value < least) {
    const bound = least === -Infinity ? "" : ` of at least ${least}`;
    throw new InputError(`${name} must be a finite number${bound}, not ${quote(value)}.`);
  }
}

export function requireInteger(
  name: string,
  value: unknown,
  least = -Infinity,
  most = Infinity,
): asserts value is number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least && value <= most) return;
  const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of at least ${least}` : "";
  throw new InputError(`${name} must be an integer${range}, not ${quote(value)}.`);
}

/** An object that holds its entries as its properties, which a list or a Map does not. */
export const isRecord = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !specialKind(value);

/** `wanted` describes it, as "a table" does. */
export function requireRecord(name: string, value: unknown, wanted: string): void {
  if (!isRecord(value)) throw new InputError(`${name} must be ${wanted}, not ${quote(value)}.`);
}

export function requireList(name: string, value: unknown, length?: number): void {
  if (!Array.isArray(value)) throw new InputError(`${name} must be a list, not ${quote(value)}.`);
  if (length !== undefined && value.length !== length) {
    const entries = length === 1 ? "entry" : "entries";
    throw new InputError(`${name} must have ${length} ${entries}, but has ${value.length}: ${quote(value)}.`);
  }
}

/** A function, or nothing. */
export function requireCallback(name: string, value: unknown): void {
  if (value === undefined || typeof value === "function") return;
  throw new InputError(`${name} must be a function, not ${quote(value)}.`);
}

export function requirePositive(name: string, value: unknown): asserts value is number {
  if (typeof value === "number" && value > 0 && value < Infinity) return;
  throw new InputError(`${name} must be a finite number above 0, not ${quote(value)}.`);
}

export function requireNumbers(name: string, values: ArrayLike<number>): void {
  if (!(values instanceof Float64Array)) requireList(name, values);
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) requireFinite(`${name}[${i}]`, values[i]);
}

/** Rounding alone leaves errors of nearly this size. */
const MIN_TOLERANCE = 1e-14;

export function requireRelativeTolerance(value: unknown): void {
  if (typeof value === "number" && value >= MIN_TOLERANCE && value < 1) return;
  throw new InputError(`tolerance must be a number of at least ${MIN_TOLERANCE} and below 1, not ${quote(value)}.`);
}

export function requireAtMost(name: string, count: number, most: number, things = "entries"): void {
  if (count <= most) return;
  throw new CapacityError(`${name} has ${formatCount(count)} ${things}, and the limit is ${formatCount(most)}.`);
}

/** Beyond it, the rounding of an angle or a reduced momentum would show in the phases. */
const LARGEST_ANGLE = 1e6;

export function requireAngle(name: string, value: unknown): asserts value is number {
  requireFinite(name, value);
  if (Math.abs(value) > LARGEST_ANGLE) throw new InputError(`${name} must lie within ±10⁶, not at ${value}.`);
}

/** Weeks on a fast machine. */
const MAX_OPERATIONS = 1e16;

/** Refuses work that fits in memory, but would never end. `operations` is a low estimate of its arithmetic. */
export function requireFeasible(work: string, operations: number, advice: string): void {
  if (operations <= MAX_OPERATIONS) return;
  throw new CapacityError(
    `${work} would take ${operations.toExponential(0)} operations, and the limit is ${MAX_OPERATIONS.toExponential()}. ${advice}`,
  );
}

export function requireOneOf<T>(name: string, value: unknown, allowed: readonly T[]): asserts value is T {
  if (allowed.includes(value as T)) return;
  const hint = typeof value === "string" ? suggestion(value, allowed.map(String)) : "";
  throw new InputError(`${name} must be one of ${allowed.map(quote).join(", ")}, not ${quote(value)}.${hint}`);
}

/** Switches, choices, callbacks and objects. Released calls took null for "none" there, or refuse it themselves. */
// biome-ignore format: a plain list
const NOT_NUMBERS = new Set([
  "adjointA", "adjointB", "ascending", "basis", "boundary", "callback", "charges", "checkpoint", "connected",
  "datafile", "doubleOccupancy", "dropUncarried", "eigensolver", "estimator", "extension", "grainMatrix", "half", "hc",
  "hermitian", "hint", "ignoreCutOff", "irrep", "isotropy", "kernel", "kind", "method", "mixing", "modulate", "name",
  "observe", "onNote", "onProgress", "onResume", "onWarning", "out", "overwrite", "plane", "plot", "project",
  "projections", "readFile", "readSpinModel", "rough", "sbatch", "sector", "separator", "signal", "signed", "sites",
  "spaceGroup", "states", "statistics", "strategy", "text", "theme", "torques", "totalSpin", "units", "verify",
]);

/** A misspelt option would otherwise be ignored, a null would pass for the default number, and the answer would be to another question. */
export function requireKnownKeys(name: string, options: unknown, known: readonly string[]): void {
  requireKnownNames(name, options, known);
  for (const [key, value] of Object.entries(options as object)) {
    if (value === null && !NOT_NUMBERS.has(key))
      throw new InputError(`${name}: ${key} must be a value or be left out, not null.`);
  }
}

/** The same for the names alone. */
export function requireKnownNames(name: string, options: unknown, known: readonly string[]): void {
  if (!isRecord(options)) {
    throw new InputError(`${name} must be an object with any of the keys ${known.join(", ")}, not ${quote(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const hint = suggestion(key, known) || ` Its keys are ${known.join(", ")}.`;
    throw new InputError(`${name} has no key ${quote(key)}.${hint}`);
  }
}

/** A sentence that proposes the nearest known word, or nothing if none is near. */
export function suggestion(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 64).toLowerCase();
  const distances = known.map((candidate) => editDistance(typed, candidate.toLowerCase()));
  const least = Math.min(...distances);
  const nearest = known[distances.indexOf(least)];
  if (nearest === undefined || least > Math.max(typed.length, nearest.length) / 2) return "";
  return ` Did you mean ${quote(nearest)}?`;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}
