import { deepStrictEqual, doesNotMatch, match } from "node:assert";
import { ConvergenceError, EigenlatticeError } from "../../../src/errors.js";
import { toCsv } from "../../../src/formats/csv.js";
import { ALL_TASKS, formatResult, resultPlot, resultTable, runJob } from "../../../src/jobs/all-tasks.js";
import { render } from "../../../src/node/render.js";
import { plotKeys, requireDrawable } from "../../../src/plots/check.js";

const NAMES_A_KEY = /^(The job|lattice|sites|terms|model|wannier90|spinModel|sector|task|measure|sweep)\b/;
const UNWORDED = /\b(NaN|undefined|Infinity)\b/;

/** Runs a job and puts its result in every form. A refusal is passed on, once its wording has been checked. */
export function runAndPresent(job, { draw = false, onProgress = undefined } = {}) {
  let result: ReturnType<typeof runJob>;
  try {
    result = runJob(job, { onProgress });
  } catch (error) {
    if (error instanceof EigenlatticeError && !(error instanceof ConvergenceError)) match(error.message, NAMES_A_KEY);
    throw error;
  }
  // JSON has no −0, which is no loss.
  const plain = JSON.parse(JSON.stringify(result));
  deepStrictEqual(withoutSigns(result), plain);
  doesNotMatch(formatResult(plain), UNWORDED);
  const { columns, rows } = resultTable(plain, job);
  // A temperature may be Infinity there.
  doesNotMatch(toCsv(rows, { header: columns }), /\b(NaN|undefined)\b/);
  if (ALL_TASKS.get(result.task).plot) {
    const plot = plotKeys.parse(resultPlot(plain, job));
    requireDrawable(plot);
    if (draw) doesNotMatch(render(plot, {}), UNWORDED);
  }
  return result;
}

function withoutSigns(value) {
  if (typeof value !== "object" || value === null) return value === 0 ? 0 : value;
  if (Array.isArray(value)) return value.map(withoutSigns);
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const present = Object.entries(value).filter(([, part]) => part !== undefined);
  return Object.fromEntries(present.map(([key, part]) => [key, withoutSigns(part)]));
}
