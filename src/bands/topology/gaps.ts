// Where the chosen bands come closest to the others, also between the points of a mesh.
import type { Mesh } from "../../../bindings/bloch/frames.js";
import { InputError } from "../../errors.js";
import { divisions } from "./plane.js";
import type { Sampler } from "./sampler.js";

const MAX_SEARCH_STEPS = 80;
const KEPT_VALLEYS = 16;
/** So many of a crystal's valleys are followed down. */
const SEARCHED_VALLEYS = 4;

export interface Low {
  gap: number;
  /** The coordinates of the mesh, and its height if the search leaves the plane. */
  at: number[];
  /** The size of the plaquette there. */
  widths: number[];
}

export const describeMomentum = (momentum: readonly number[]): string =>
  `the reduced momentum (${momentum.map((k) => Number(k.toFixed(6))).join(", ")})`;

export const placeOf = (sampler: Sampler, { gap, at }: Low): string =>
  `${Number(gap.toPrecision(3))} at ${describeMomentum(sampler.momentum(at))}`;

export const touching = (place: string, advice = "Choose all bands that touch."): InputError =>
  new InputError(`The chosen bands touch others: their gap closes, to ${place}. ${advice}`);

export function requireGap(sampler: Sampler, low: Low, advice?: string): void {
  if (low.gap <= sampler.scales.negligible) throw touching(placeOf(sampler, low), advice);
}

type Valley = Pick<Low, "gap" | "at">;

const deepestOf = (valleys: readonly Valley[]): Valley[] =>
  valleys.toSorted((a, b) => a.gap - b.gap).slice(0, KEPT_VALLEYS);

/** The deepest local minima of the gap on a mesh, which is seen a row at a time. Its last column repeats the first. */
export class Valleys {
  private found: Valley[] = [];
  /** The minima of the last row, by column, unless the next row is lower. */
  private candidates = new Map<number, Valley>();
  private last: Float64Array | undefined;
  private rows = 0;

  constructor(private readonly mesh: Mesh) {}

  add(gaps: Float64Array): void {
    const [columns, rows, height] = this.mesh;
    const width = columns.length - 1;
    for (const [i, valley] of this.candidates) if (valley.gap <= gaps[i]) this.found.push(valley);
    if (this.found.length > 4 * KEPT_VALLEYS) this.found = deepestOf(this.found);
    this.candidates = new Map();
    for (let i = 0; i < width; i++) {
      const gap = gaps[i];
      if (gap > gaps[i + 1] || gap > gaps[(i || width) - 1] || gap >= (this.last?.[i] ?? Infinity)) continue;
      this.candidates.set(i, { gap, at: [columns[i], rows[this.rows], ...(height === undefined ? [] : [height])] });
    }
    this.last = gaps;
    this.rows++;
  }

  deepest(): Valley[] {
    return deepestOf([...this.found, ...this.candidates.values()]);
  }
}

/** Walks down to a local minimum of the gap, in ever smaller windows. */
export function descend(sampler: Sampler, start: Low): Low {
  let { gap, at, widths } = start;
  const { negligible, rounding } = sampler.scales;
  for (let step = 0; step < MAX_SEARCH_STEPS && gap > negligible; step++) {
    const window = at.map((k, axis) => (widths[axis] ? [-1, -0.5, 0, 0.5, 1] : [0]).map((x) => k + x * widths[axis]));
    let [highest, isAtEdge] = [gap, false];
    for (const [layer, height] of (window[2] ?? [undefined]).entries()) {
      sampler.eachRow([window[0], window[1], height], false, (j, { gaps }) => {
        for (const [i, found] of gaps.entries()) {
          highest = Math.max(highest, found);
          if (found >= gap * (1 - 1e-12)) continue;
          const place = [i, j, layer];
          [gap, at] = [found, window.map((ks, axis) => ks[place[axis]])];
          isAtEdge = window.some((ks, axis) => ks.length > 1 && place[axis] % 4 === 0);
        }
      });
    }
    if (highest - gap < Math.max(1e-6 * gap, rounding)) break;
    if (!isAtEdge) widths = widths.map((width) => width / 3);
  }
  return { gap, at, widths };
}

/**
 * The least gap of a crystal with time reversal, from half of a grid with `shape` points along the sampler's three
 * axes, and whether the bands' slopes prove that it stays open.
 */
export function searchCrystal(sampler: Sampler, shape: readonly number[]): Low & { isProven: boolean } {
  const widths = shape.map((points) => 1 / points);
  const layers = divisions(shape[2], 0.5).map((height) => {
    const mesh: Mesh = [divisions(shape[0]), divisions(shape[1]).slice(0, -1), height];
    const valleys = new Valleys(mesh);
    sampler.eachRow(mesh, false, (_, { gaps }) => valleys.add(gaps));
    return valleys.deepest();
  });
  const starts = deepestOf(layers.flat()).slice(0, SEARCHED_VALLEYS);
  const reach = widths.reduce((total, width, axis) => total + sampler.slopes[axis] * width, 0);
  let lowest: Low = { gap: Infinity, at: [], widths };
  for (const start of starts) {
    const found = descend(sampler, { ...start, widths });
    if (found.gap < lowest.gap) lowest = found;
  }
  return { ...lowest, isProven: starts.every(({ gap }) => gap > reach) };
}
