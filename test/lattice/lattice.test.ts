import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CapacityError, InputError } from "../../src/errors.js";
import {
  chain,
  cubic,
  honeycomb,
  kagome,
  lattice,
  looseSites,
  square,
  triangular,
} from "../../src/lattice/builders.js";
import { neighborBonds } from "../../src/lattice/neighbors.js";

const rows = (text) => JSON.parse(text);
const vectorOf = (shape, [a, b]) => shape.cartesian(b).map((x, axis) => x - shape.cartesian(a)[axis]);

describe("clusters", () => {
  test("site b of cell (x, y) is b + sitesPerCell · (x + n1 · y)", () => {
    const { cluster } = kagome([4, 2]);
    expect(cluster.siteCount).toBe(24);
    expect(cluster.point(2 + 3 * (3 + 4))).toEqual({ site: 2, cell: [3, 1] });
    expect(cluster.wrap({ site: 2, cell: [-1, 5] })).toEqual({ site: 23, winding: [-1, 2] });
  });

  test("a left-handed tilted torus numbers its cells with x fastest", () => {
    expect(square(rows("[[2,1],[1,-2]]")).cluster.cells).toEqual(rows("[[1,-1],[2,-1],[0,0],[1,0],[2,0]]"));
  });

  test("any cell is an inner cell plus whole torus vectors", () => {
    const triple = (most) => fc.array(fc.integer({ min: -most, max: most }), { minLength: 3, maxLength: 3 });
    const law = fc.property(triple(3), triple(3), triple(3), triple(40), (a, b, c, cell) => {
      const volume = [0, 1, 2].reduce(
        (sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
        0,
      );
      fc.pre(volume !== 0);
      const { cluster } = cubic([a, b, c]);
      expect(new Set(cluster.cells.map(String)).size).toBe(Math.abs(volume));
      const { site, winding } = cluster.wrap({ site: 0, cell });
      const inner = cluster.point(site).cell;
      const span = ([p, q, r]) => a.map((_, i) => p * a[i] + q * b[i] + r * c[i] + 0);
      expect(span(winding).map((x, i) => x + inner[i])).toEqual(cell);
      const coordinates = cluster.torusCoordinates(inner);
      expect(span(coordinates)).toEqual(inner.map((x) => x * Math.abs(volume)));
      return coordinates.every((n) => n >= 0 && n < Math.abs(volume));
    });
    fc.assert(law, { seed: 1 });
  });

  test("a thin torus in a box of a billion cells is listed", () => {
    expect(cubic(rows("[[1000,999,998],[1,1,1],[0,0,3]]")).cluster.cells).toHaveLength(3);
  });

  test("nothing lies beyond an open edge", () => {
    const { cluster } = square([3, 2], { boundary: ["periodic", "open"], twist: [0.3, 0] });
    expect(cluster.wrap({ site: 0, cell: [3, 1] })).toEqual({ site: 3, winding: [1, 0] });
    expect(cluster.wrap({ site: 0, cell: [0, 2] })).toBeUndefined();
  });

  test("loose sites are one cell of no dimension", () => {
    const { cluster } = looseSites(5);
    expect(cluster.cells).toEqual([[]]);
    expect(cluster.wrap(cluster.point(3))).toEqual({ site: 3, winding: [] });
  });

  test("lattices are equal by content", () => {
    expect(chain(4).equals(lattice({ vectors: [[1]], size: [[4]] }))).toBe(true);
    for (const other of [chain(), chain(5), chain(4, { twist: 1 }), chain(4, { boundary: "open" }), looseSites(4)]) {
      expect(chain(4).equals(other)).toBe(false);
    }
  });

  test.each([
    [() => square([4]), InputError, /size must have 2 entries/],
    [() => square(rows("[[1,2],[2,4]]")), InputError, /linearly dependent/],
    [() => square([4, 0]), InputError, /size\[1\]/],
    [() => cubic([1e5, 1e5, 1e5]), CapacityError, /1,048,576/],
    [() => chain(4, { boundary: "open", twist: 1 }), InputError, /open/],
    [() => chain(4, { boundry: "open" }), InputError, /Did you mean "boundary"/],
    [() => chain(undefined, { boundary: "open" }), InputError, /needs a size/],
    [() => chain().requireCluster("A sector"), InputError, /no size/],
    [() => lattice({ vectors: rows("[[1,2],[2,4]]") }), InputError, /linearly dependent/],
    [() => lattice({ vectors: [[Number.NaN]] }), InputError, /NaN/],
    [() => lattice({ kind: "chain", positions: [[0]] }), InputError, /either/],
  ])("refusal %#", (call, kind, message) => {
    expect(call).toThrow(kind);
    expect(call).toThrow(message);
  });
});

describe("neighbours", () => {
  test.each([
    [chain(), [2, 2, 2], [1, 4, 9]],
    [square(), [4, 4, 4, 8], [1, 2, 4, 5]],
    [cubic(), [6, 12, 8, 6], [1, 2, 3, 4]],
    [triangular(), [6, 6, 6, 12], [1, 3, 4, 7]],
    [honeycomb(), [3, 6, 3, 6], [1 / 3, 1, 4 / 3, 7 / 3]],
    [kagome(), [4, 4, 6, 8], [1 / 4, 3 / 4, 1, 7 / 4]],
    [lattice({ vectors: rows("[[1,0],[5000,1]]") }), [4, 4, 4, 8], [1, 2, 4, 5]],
    [lattice({ vectors: rows("[[1,0],[0.5,0.866025]]") }), [6, 6], [1, 3]],
    [lattice({ vectors: [[1]], positions: [[0], [0]] }), [4, 4], [1, 4]],
  ])("coordination numbers and distances %#", (shape, coordination, squares) => {
    for (const [shell, count] of coordination.entries()) {
      const bonds = neighborBonds(shape, shell + 1);
      expect(bonds).toHaveLength((count * shape.sitesPerCell) / 2);
      for (const bond of bonds) {
        const vector = vectorOf(shape, bond);
        expect(bond[0].cell.every((x) => x === 0)).toBe(true);
        expect(Math.hypot(...vector) ** 2).toBeCloseTo(squares[shell], 4);
        expect(vector.find((x) => Math.abs(x) > 1e-9)).toBeGreaterThan(0);
      }
    }
  });

  test("a shell split by more than the rounding of its coordinates is refused", () => {
    expect(() => neighborBonds(lattice({ vectors: rows("[[1,0],[0.5,0.8663]]") }), 1)).toThrow(/more digits/);
  });

  test("far shells are found up to the limit", () => {
    expect(neighborBonds(chain(), 1000)[0][1].cell).toEqual([1000]);
    expect(() => neighborBonds(chain(), 1e9)).toThrow(/from 1 to 1000/);
    expect(() => neighborBonds(looseSites(3), 1)).toThrow(/needs a lattice/);
  });
});
