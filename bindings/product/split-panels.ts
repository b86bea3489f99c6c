// Cuts the rows of a split vector into panels, and each panel into tiles of rows of one class.
import { groupBy } from "../common.js";

/** Beyond this, a panel would have left the cache before its second sweep. */
const LARGEST_PANEL_BYTES = 2 ** 22;
const SMALLEST_PANEL_BYTES = 2 ** 15;
/** Smaller panels suit the cache and the threads, but leave more lanes of their tiles empty. */
const LEAST_FILL = 0.8;

/** The states with one high word. */
export interface Row {
  /** The row's class: rows with one node have the same low words. */
  readonly node: number;
  readonly offset: number;
  readonly bytes: number;
}

export interface Panel {
  readonly rows: readonly Row[];
  readonly tiles: readonly (readonly Row[])[];
}

/** `rows` are in the order of the vector. */
export function panelsOf(rows: readonly Row[], lanes: number): Panel[] {
  const total = rows.reduce((bytes, row) => bytes + row.bytes, 0);
  const cut = (count: number): Panel[] =>
    Array.from(groupBy(rows, ({ offset }) => Math.floor((offset * count) / total)).values(), (members) => ({
      rows: members,
      tiles: tilesOf(members, lanes),
    }));
  // A power of two, so that threads get equal shares.
  let count = 2 ** Math.max(1, Math.ceil(Math.log2(total / LARGEST_PANEL_BYTES)));
  let panels = cut(count);
  while (total / count >= 2 * SMALLEST_PANEL_BYTES) {
    count *= 2;
    const smaller = cut(count);
    const tiled = smaller.flatMap(({ tiles }) => tiles).reduce((bytes, [row]) => bytes + lanes * row.bytes, 0);
    if (total < LEAST_FILL * tiled) break;
    panels = smaller;
  }
  return panels;
}

function tilesOf(rows: readonly Row[], lanes: number): Row[][] {
  const tiles: Row[][] = [];
  for (const alike of groupBy(rows, ({ node }) => node).values()) {
    for (let i = 0; i < alike.length; i += lanes) tiles.push(alike.slice(i, i + lanes));
  }
  return tiles;
}
