// Seeded fuzzing. `npm test` runs each fuzzer briefly with seed 1, and `npm run fuzz` 100 times as long with a new seed.
// EIGENLATTICE_FUZZ_SEED and EIGENLATTICE_FUZZ_SCALE set either; a failure prints both, with its shrunk input.
import { createContext, Script } from "node:vm";
import fc from "fast-check";
import { expect } from "vitest";
import { EigenlatticeError } from "../../src/errors.js";

const { MODE, EIGENLATTICE_FUZZ_SEED, EIGENLATTICE_FUZZ_SCALE } = process.env;
const isLong = MODE === "fuzz";
export const SEED = Number(EIGENLATTICE_FUZZ_SEED ?? (isLong ? Date.now() % 2 ** 31 : 1));
export const SCALE = Number(EIGENLATTICE_FUZZ_SCALE ?? (isLong ? 100 : 1));

/** This tells a hang from work, even on a loaded machine. It measures no speed. */
const PATIENCE_SECONDS = 30;
const LONGEST_MESSAGE = 1500;
/** Signs of a message that was not worded for a user. */
const LEAKS = /\n\s+at .*:\d+:\d+|\[object \w+\]|Cannot read propert|is not a function\b|is not iterable|RuntimeError/;

class Hang extends Error {}

const [context, call] = [createContext(), new Script("work()")];

/** A test's own timeout cannot stop a synchronous loop, a regular expression or a kernel. This can. */
function withDeadline(work) {
  try {
    return call.runInContext(Object.assign(context, { work }), { timeout: 1000 * PATIENCE_SECONDS });
  } catch (error) {
    throw error?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new Hang(`No end after ${PATIENCE_SECONDS} s.`) : error;
  }
}

/** The path to the first number in `value` that is NaN or infinite. */
export function firstNonFinite(value, path = "result", seen = new Set()) {
  if (typeof value === "number") return Number.isFinite(value) ? undefined : `${path} is ${value}`;
  if (typeof value !== "object" || value === null || seen.has(value)) return undefined;
  seen.add(value);
  const isList = Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Map;
  for (const [key, part] of isList ? value.entries() : Object.entries(value)) {
    const found = Number.isFinite(part) ? undefined : firstNonFinite(part, `${path}.${key}`, seen);
    if (found) return found;
  }
  return undefined;
}

/**
 * The oracle: `{ result }` with only finite numbers, or `{ refusal }`, an error of ours with a short, worded message.
 * Anything else throws: a trap, a foreign error, a hang. `finite: false` is for formats that may hold NaN themselves.
 */
export function resultOrRefusal(work, { finite = true } = {}) {
  let result: unknown;
  try {
    result = withDeadline(work);
  } catch (error) {
    if (!(error instanceof EigenlatticeError)) throw error;
    const { message } = error;
    if (message.length > 0 && message.length <= LONGEST_MESSAGE && !LEAKS.test(message)) return { refusal: error };
    throw new Error(`A refusal is badly worded: ${message.slice(0, LONGEST_MESSAGE)}`, { cause: error });
  }
  const fault = finite && firstNonFinite(result);
  if (fault) throw new Error(fault);
  return { result };
}

/**
 * Holds `work` to the oracle on `runs` × SCALE inputs. `work` may assert more by itself. The inputs must reach both
 * results and refusals, since a fuzzer that only meets the first check shows nothing. Inputs that are `allValid`
 * need reach no refusal.
 */
export function fuzz(inputs, work, { runs = 300, finite = true, allValid = false } = {}) {
  const counts = { results: 0, refusals: 0 };
  let hasHung = false;
  const property = fc.property(inputs, (input) => {
    // Shrinking would wait for each smaller hang in turn.
    if (hasHung) return;
    try {
      counts["refusal" in resultOrRefusal(() => work(input), { finite }) ? "refusals" : "results"]++;
    } catch (error) {
      hasHung = error instanceof Hang;
      throw error;
    }
  });
  try {
    fc.assert(property, { seed: SEED, numRuns: Math.ceil(runs * SCALE) });
  } catch (error) {
    error.message = `EIGENLATTICE_FUZZ_SEED=${SEED} EIGENLATTICE_FUZZ_SCALE=${SCALE}\n${error.message}`;
    throw error;
  }
  expect(allValid ? counts.results : Math.min(counts.results, counts.refusals), JSON.stringify(counts)).toBeGreaterThan(
    0,
  );
  return counts;
}
