/** The base of every error that the library throws on purpose. Any other error is a fault of the library. */
export class EigenlatticeError extends Error {
  override name = "EigenlatticeError";
}

/** An argument, a key of a job or a file is malformed or out of range. */
export class InputError extends EigenlatticeError {
  override name = "InputError";
}

/** An operator lacks a property that the call relies on, or the stated symmetries contradict each other. */
export class SymmetryError extends EigenlatticeError {
  override name = "SymmetryError";
}

/** The request is sound, but past a stated limit of memory or size. */
export class CapacityError extends EigenlatticeError {
  override name = "CapacityError";
}

/** An iteration gave up. `best` holds what it had reached, which is not to be trusted as a result. */
export class ConvergenceError<Best = unknown> extends EigenlatticeError {
  override name = "ConvergenceError";

  constructor(
    message: string,
    readonly best: Best,
  ) {
    super(message);
  }
}

/** For a built-in object whose content is not in its properties, its name in a message. */
export function specialKind(value: object): string | undefined {
  const kind = [Map, Set, Date, Promise].find((type) => value instanceof type);
  return kind && `a ${kind.name}`;
}

const LONGEST_QUOTE = 80;

/** A user's value as it appears in a message: on one line, and short whatever its size. */
export function quote(value: unknown): string {
  const text = quoteNested(value, 0);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

function quoteNested(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_QUOTE));
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (!Array.isArray(value)) return specialKind(value) ?? "an object";
  if (depth > 2) return "[…]";
  return `[${value
    .slice(0, 30)
    .map((item) => quoteNested(item, depth + 1))
    .join(", ")}]`;
}

export function formatBytes(bytes: number): string {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${units[power]}`;
}

export function formatCount(count: number | bigint): string {
  if (typeof count === "number" && !(count < 1e20)) return count < Infinity ? count.toExponential(1) : "over 1e+308";
  return BigInt(typeof count === "number" ? Math.round(count) : count)
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ",");
}

/** @throws {CapacityError} if `bytes` exceed what is `available`. `purpose` is the subject of its sentence. */
export function requireRoom(bytes: number, available: number, purpose: string, advice = ""): void {
  if (bytes <= available) return;
  throw new CapacityError(
    `${purpose} needs ${formatBytes(bytes)} of memory, but only ${formatBytes(available)} can be used. ${advice}`.trim(),
  );
}

/** Runs `build`, and puts `key` before the message of any refusal. The error keeps its class. */
export function underKey<T>(key: string, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (error instanceof EigenlatticeError) error.message = `${key}: ${error.message}`;
    throw error;
  }
}
