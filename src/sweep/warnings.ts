// The warnings of many samples, each told once and with the points at which it arose.
import { formatCount } from "../errors.js";
import type { SweepGrid } from "../jobs/sweep.js";
import { remember } from "../math/collections.js";
import type { Warned } from "../warnings.js";

const MOST_NAMED_POINTS = 5;
/** Of warnings that differ only in their numbers. */
const MOST_ALIKE = 5;

/** Gives each text a key that leaves out its numbers, but differs from the key of every other text in the list. */
function byWording(warnings: readonly string[]): [wording: string, text: string][] {
  const counts = new Map<string, number>();
  return warnings.map((text) => {
    const wording = text.replace(/-?\d[\d.,]*(e[+-]?\d+)?/g, "#");
    counts.set(wording, (counts.get(wording) ?? 0) + 1);
    return [`${counts.get(wording)} ${wording}`, text];
  });
}

/** Samples may put their own numbers into one warning. A point keeps the text of the first. */
export class PointWarnings {
  private readonly texts = new Map<string, string>();

  add({ warnings = [] }: Warned): void {
    for (const [wording, text] of byWording(warnings)) remember(this.texts, wording, () => text);
  }

  result(): Warned {
    return this.texts.size > 0 ? { warnings: [...new Set(this.texts.values())] } : {};
  }
}

function located(grid: SweepGrid, text: string, points: readonly number[]): string {
  if (grid.axes.length === 0) return text;
  if (points.length === grid.pointCount) return `At every point: ${text}`;
  const named = points.slice(0, MOST_NAMED_POINTS).map((point) => grid.describe(point));
  const more = points.length - named.length;
  return `At ${named.join("; ")}${more > 0 ? ` and ${formatCount(more)} more of the points` : ""}: ${text}`;
}

/** `points` holds the number of each point in the grid, and its warnings. */
export function locatedWarnings(grid: SweepGrid, points: Iterable<readonly [number, Warned]>): string[] {
  const places = new Map<string, Map<string, number[]>>();
  for (const [point, { warnings = [] }] of points) {
    for (const [wording, text] of byWording(warnings)) {
      const alike = remember(places, wording, () => new Map<string, number[]>());
      remember(alike, text, (): number[] => []).push(point);
    }
  }
  return [...places.values()].flatMap((alike) => {
    const told = [...alike].slice(0, MOST_ALIKE).map(([text, at]) => located(grid, text, at));
    const others = [...alike.values()].slice(MOST_ALIKE).flat();
    const rest = "The same holds with other numbers, which the warnings of each point give.";
    return others.length > 0 ? [...told, located(grid, rest, others)] : told;
  });
}
