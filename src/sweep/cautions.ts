// What in a sweep may not mean what it seems to.

import { InputError } from "../errors.js";
import { VERSION } from "../formats/versions.js";
import type { Job } from "../jobs/job.js";
import { axisName, type SweepGrid } from "../jobs/sweep.js";
import type { SweepPoint, SweepResult } from "./result.js";
import { isRandom } from "./samples.js";
import { leavesOf } from "./statistics.js";
import { summariesOf } from "./tables.js";
import { locatedWarnings } from "./warnings.js";

/** The keys of a model that only steer the draw of a list, which the job may state instead. */
const DRAWN: Readonly<Record<string, "fields" | "exponents">> = {
  ...{ field: "fields", disorder: "fields", hz: "fields", w: "fields" },
  zeta: "exponents",
};

/**
 * The noise of the samples would pass for such a key's effect.
 * @throws {InputError} if the job overrides a swept key.
 */
export function requireEffectiveKeys(grid: SweepGrid): void {
  for (const { key, path } of grid.axes) {
    const list = path.length === 2 && path[0] === "model" ? DRAWN[path[1]] : undefined;
    if (!list) continue;
    const states = (point: number): boolean => list in ((grid.jobAt(point) as Job).model ?? {});
    if (![...grid.edgePoints()].every(states)) continue;
    throw new InputError(`${axisName(key)} has no effect, since model.${list} is given. Leave one of them out.`);
  }
}

/** The keys along which every mean keeps all its bits. */
function idleKeys(grid: SweepGrid, { points }: SweepResult): string[] {
  let stride = grid.pointCount;
  return grid.axes.flatMap(({ key, values: { length } }) => {
    stride /= length;
    const isAsBefore = (point: number): boolean =>
      Math.floor(point / stride) % length === 0 ||
      JSON.stringify(points[point].mean) === JSON.stringify(points[point - stride].mean);
    return length > 1 && points.every(({ samples }, point) => samples > 0 && isAsBefore(point)) ? key : [];
  });
}

/** Whether the samples of a point each chose their own energies for a density. */
const hasShiftingEnergies = ({ mean, error }: SweepPoint): boolean =>
  Array.isArray(mean.density) && [...leavesOf(error.energies ?? null, "")].some(([, spread]) => spread);

/** The table would show such a number as a mere dash. */
function irregularHeadlines(grid: SweepGrid, result: SweepResult): Set<string> {
  if (!result.points.some(({ irregular }) => irregular)) return new Set();
  const summaries = summariesOf(grid, result);
  return new Set(
    result.points.flatMap(({ irregular = [] }, point) =>
      irregular.filter((path) => summaries[point].numbers.has(path)),
    ),
  );
}

export function cautionsAbout(grid: SweepGrid, result: SweepResult): string[] {
  const cautions = idleKeys(grid, result).map((key) => `${axisName(key)} changes no number of the result.`);
  for (const path of irregularHeadlines(grid, result)) {
    cautions.push(`At some points ${path} has no mean, since only some of the samples have a value for it.`);
  }
  if (result.points.some(hasShiftingEnergies)) {
    cautions.push(
      "Each sample has its own energies, so the mean density is not that at a fixed energy. State task.energies.",
    );
  }
  return cautions;
}

/** What is known before any sample is run. `begunBy` is the version that began the folder. */
export function cautionsBefore(grid: SweepGrid, begunBy: string = VERSION): string[] {
  const isRepeated = grid.samples > 1 && ![...grid.edgePoints()].some((point) => isRandom(grid.jobAt(point) as Job));
  return [
    isRepeated && "Nothing in this job is random, so the samples of a point are all the same. Leave sweep.samples out.",
    begunBy !== VERSION && `Version ${begunBy} began this folder, and its samples are used as they are.`,
  ].filter((text) => text !== false);
}

/** The result with its `warnings`: those of the sweep as a whole, and those of its points. */
export function withCautions(grid: SweepGrid, result: SweepResult, begunBy?: string): SweepResult {
  const warnings = [
    ...cautionsBefore(grid, begunBy),
    ...locatedWarnings(grid, result.points.entries()),
    ...cautionsAbout(grid, result),
  ];
  return warnings.length > 0 ? { ...result, warnings } : result;
}
