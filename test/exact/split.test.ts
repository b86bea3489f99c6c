import { afterEach, expect, test } from "vitest";
import { panelsOf } from "../../bindings/product/split-panels.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { expand } from "../../src/algebra/mode-products.js";
import { compile } from "../../src/exact/product/entries.js";
import { splitMap } from "../../src/exact/product/split-matrix.js";
import { restrict } from "../../src/exact/restriction.js";
import {
  boson,
  chain,
  configure,
  electron,
  fermion,
  hilbertSpace,
  sector,
  spin,
  square,
  sum,
  term,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";

afterEach(() => configure({ threads: undefined }));

const bonds = (value = 1, neighbors = 1) => ({ value, neighbors });
const hops = (value = -1, neighbors = 1) => ({ value, neighbors, hc: true });

// Large enough for several panels and bands, and for runs of whole lines. Not all are Hermitian, so a transpose shows.
const MODELS = {
  "equal couplings": [chain(17), spin(), { sz: 0.5 }, [["S.S", bonds()]]],
  "two couplings on a square": [
    square([4, 4]),
    spin(),
    { sz: 0 },
    [
      ["S.S", bonds()],
      ["S.S", bonds(0.4, 2)],
    ],
  ],
  "complex couplings": [
    chain(16),
    spin(),
    { sz: 0 },
    [
      ["S+ S-", bonds([0.3, 0.7])],
      ["Sz Sz", bonds([1, -2], 2)],
      ["S- S+", bonds(0.5)],
    ],
  ],
  "no charge": [
    chain(14),
    spin(),
    {},
    [
      ["X", {}],
      ["Z Z", bonds(-0.8)],
      ["X Z", bonds(0.3, 3)],
      ["Z X", bonds(0.2)],
    ],
  ],
  "excluded patterns": [
    chain(20),
    spin(),
    { exclude: [{ pattern: [0.5, 0.5], neighbors: 1 }] },
    [
      ["X", {}],
      ["Z Z", bonds(0.3, 2)],
    ],
  ],
  "spin 1": [
    chain(10),
    spin(1),
    { sz: 1 },
    [
      ["S.S", bonds()],
      ["Sz Sz", { value: 0.3 }],
    ],
  ],
  bosons: [
    chain(9),
    boson(8),
    { particles: 8 },
    [
      ["b+ b", hops()],
      ["b+ b+ b b", { value: 2 }],
      ["n n", bonds(0.5)],
    ],
  ],
  "paired fermions": [
    chain(14),
    fermion(),
    {},
    [
      ["c+ c", bonds(-1, 2)],
      ["c c", hops([0.2, 0.4])],
      ["n n", bonds()],
    ],
  ],
  electrons: [
    square([3, 3]),
    electron(),
    { up: 4, down: 4 },
    [
      ["cup+ cup", hops()],
      ["cdn+ cdn", hops()],
      ["nup ndn", { value: 4 }],
    ],
  ],
  "values far apart": [
    chain(14),
    spin(),
    {},
    [
      ["X", { value: 1e-200 }],
      ["Z Z", bonds(1e200)],
    ],
  ],
};

/** A fused product on two vectors, then its overlaps. Without a level, the packed matrix makes it. */
function product(name, complex, level = undefined, c = 0.4) {
  const [lattice, site, symmetries, terms] = MODELS[name];
  const space = hilbertSpace(lattice, site);
  const chosen = sector(space, symmetries);
  const operators = terms.map(([op, options]) => term(space, op, options));
  const compiled = compile(space.layout, expand(sum(space, operators), chosen.gauge));
  return withWorkspace((workspace) => {
    const map =
      level === undefined
        ? restrict(workspace, compiled, chosen, { strategy: "packed", complex, purpose: "", reserve: () => 0 })
        : splitMap(workspace, compiled, chosen.filter, {
            level: space.layout.firstModes[Math.round(level * space.layout.sites.length)],
            complex: complex || compiled.complex,
          });
    const filled = (value) => workspace.store(new Float64Array(map.dimension * (map.complex ? 2 : 1)).map(value));
    const xs = [0.7, 1.4].map((pace) => filled((_, i) => Math.sin(pace * i + 1)));
    const ys = [1.9, 2.3].map((pace) => filled((_, i) => (c ? Math.sin(pace * i) : Number.NaN)));
    const overlaps = map.multiply(xs, ys, { a: 0.9, b: -0.3, c });
    return [...ys.flatMap((y) => Array.from(y.view(Float64Array))), ...overlaps.map((z) => z / map.dimension)];
  });
}

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

test.each(Object.keys(MODELS))("at any cut, the split product is the packed one: %s", (name) => {
  for (const [complex, c] of [
    [false, 0.4],
    [true, 0],
  ]) {
    const wanted = product(name, complex, undefined, c);
    for (const level of [0.3, 0.5, 0.7]) {
      const found = product(name, complex, level, c);
      expect(found.length).toBe(wanted.length);
      expect(largest(found.map((value, i) => value - wanted[i]))).toBeLessThan(1e-14 * largest(wanted));
    }
  }
});

test("the threads change no bit of it", () => {
  const [one, three] = [1, 3].map((threads) => {
    configure({ threads });
    return product("electrons", true, 0.5);
  });
  expect(one.findIndex((value, i) => value !== three[i])).toBe(-1);
});

test("panels hold every row once and in order, and each in one tile of its class", () => {
  let offset = 0;
  const rows = range(3000).map((word) => {
    const row = { word, node: (word * word) % 7, offset, bytes: 800 * (1 + ((word * word) % 7)) };
    offset += row.bytes;
    return row;
  });
  const panels = panelsOf(rows, 8);
  expect(panels.length).toBeGreaterThan(8);
  expect(panels.flatMap((panel) => panel.rows)).toEqual(rows);
  for (const panel of panels) {
    expect(panel.tiles.flat().sort((a, b) => a.word - b.word)).toEqual(panel.rows);
    for (const tile of panel.tiles)
      expect([tile.length <= 8, new Set(tile.map(({ node }) => node)).size]).toEqual([true, 1]);
  }
});
