import { expect, test } from "vitest";
import { blochModel } from "../../src/bands/bloch-model.js";
import {
  chain,
  eigenvalues,
  enlarged,
  Fractional,
  fermion,
  hilbertSpace,
  honeycomb,
  isLocal,
  localized,
  OrbitalCell,
  oneParticleMatrix,
  sameOperator,
  term,
} from "../../src/index.js";

function dimers(options = {}) {
  const cell = new OrbitalCell(2, options);
  expect([cell.add("left", [0]), cell.add(["p", 1], [0.25])]).toEqual([0, 1]);
  return cell;
}
const P = ["p", 1];
const at = (orbital, x) => ({ orbital, cell: [x] });

test("orbitals are found by name, index and position", () => {
  const cell = dimers();
  expect([cell.dimension, cell.names, cell.has("p,1"), cell.indexOf(P)]).toEqual([1, ["left", P], false, 1]);
  expect(cell.position(1)).toEqual(cell.position(P));
  expect([cell.cellOf(P, [-3.5]), cell.cellOf(P, new Fractional([3.25]))]).toEqual([[-2], [3]]);
  expect(() => cell.cellOf(P, [1])).toThrow(/in no cell/);
  expect(() => cell.indexOf("lefy")).toThrow(/Did you mean "left"/);
  expect(() => cell.add("left", [0.5])).toThrow(/already/);
  expect(() => cell.add("s", [0, 0])).toThrow(/1 entry/);
  expect(cell.space.lattice.positions).toEqual([[0], [0.25]]);
  expect(() => cell.add("s", [0])).toThrow(/in use/);
  expect(() => new OrbitalCell(0)).toThrow(/span no cell/);
});

test("a squarified cell keeps its names, and its Bloch matrix has no phase within the cell", () => {
  const cell = dimers().squarified();
  expect([cell.names, cell.space.lattice.vectors]).toEqual([["left", P], [[1]]]);
  const ssh = cell.hopping(2, "left", P).plus(cell.hopping(0.5, "left", at(P, -1)));
  const [re, im] = blochModel(ssh).matrix([0.25]).at(0, 1);
  expect([re, im]).toEqual([expect.closeTo(2, 14), expect.closeTo(-0.5, 14)]);
});

test.each(["periodic", "open"])("the four kinds equal their products on a %s cluster", (boundary) => {
  const cell = dimers({ size: 3, boundary });
  const written = (op, value, points, hc = false) =>
    term(cell.space, op, { value, hc, motif: points.map(([site, x]) => [site, [x]]) });
  const v = [0.3, 0.7];
  const pairs = [
    [
      cell.onSite(2, at(P, 2)),
      written("c+ c", 2, [
        [1, 0],
        [1, 0],
      ]),
    ],
    [
      cell.hopping(v, { orbital: P, at: [2.5] }, at("left", 2)),
      written(
        "c+ c",
        v,
        [
          [1, 0],
          [0, 1],
        ],
        true,
      ),
    ],
    [
      cell.densityInteraction(3, at(P, 1), P),
      written("c+ c+ c c", 3, [
        [1, 1],
        [1, 0],
        [1, 0],
        [1, 1],
      ]),
    ],
  ];
  const modes = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ];
  for (const order of ["0123", "1023", "0132", "2301", "3201", "0201", "2010"]) {
    const [a, b, c, d] = [...order].map((i) => modes[i]);
    const named = [a, b, c, d].map(([site, x]) => at(cell.names[site], x));
    pairs.push([cell.interaction(v, ...named), written("c+ c+ c c", v, [a, b, d, c], true)]);
  }
  for (const [made, expected] of pairs) {
    expect(sameOperator(made, expected), `${made}`).toBe(true);
    expect(isLocal(made)).toBe(true);
  }
  expect(cell.hopping(0, "left", P).products).toEqual([]);
});

test("terms that are not of their kind are refused", () => {
  const cell = dimers();
  expect(() => cell.onSite([1, 1], P)).toThrow(/finite number/);
  expect(() => cell.hopping(1, P, at(P, 0))).toThrow(/twice/);
  expect(() => cell.densityInteraction(1, P, P)).toThrow(/twice/);
  expect(() => cell.densityInteraction([1, 1], P, "left")).toThrow(/finite number/);
  expect(() => cell.interaction(1, P, P, "left", P)).toThrow(/c†c†/);
  expect(() => cell.interaction(1, P, "left", P, P)).toThrow(/cc/);
  expect(() => cell.interaction(1, P, "left", "left", P)).toThrow(/densityInteraction/);
});

test("localizing shifts a term to cell 0", () => {
  const shifted = (where) =>
    term(hilbertSpace(where, fermion()), "c+ c", {
      motif: [
        [0, [3]],
        [0, [2]],
      ],
    });
  const far = shifted(chain(5));
  expect([isLocal(far), isLocal(localized(far)), sameOperator(far, localized(far))]).toEqual([false, true, true]);
  expect(localized(far).products[0].factors.map(({ cell }) => cell[0])).toEqual([1, 0]);
  expect(() => localized(shifted(chain(5, { boundary: "open" })))).toThrow(/open or twisted/);
});

test.each([
  [[2, 3]],
  [
    [
      [1, 2],
      [2, -1],
    ],
  ],
])("the cell %j has at Γ the levels of that cluster, and keeps distances", (size) => {
  const model = (where) => {
    const space = hilbertSpace(where, fermion());
    return term(space, "c+ c", { neighbors: 1, hc: true }).plus(
      term(space, "c+ c", { value: [0.1, 0.3], bonds: [[0, 0, [1, -1]]], hc: true }),
    );
  };
  const large = enlarged(model(honeycomb()), size);
  const exact = eigenvalues(oneParticleMatrix(model(honeycomb(size))).matrix);
  expect([...eigenvalues(blochModel(large).matrix([0, 0]))]).toEqual([...exact].map((x) => expect.closeTo(x, 10)));
  for (const { value, factors } of large.products) {
    const [from, to] = factors.map((factor) => large.space.lattice.cartesian(factor));
    expect(Math.hypot(from[0] - to[0], from[1] - to[1])).toBeCloseTo(value[1] ? 1 : 1 / Math.sqrt(3), 10);
  }
  expect(() =>
    enlarged(large, [
      [1, 1],
      [2, 2],
    ]),
  ).toThrow(/^cell .* dependent/);
  expect(() => enlarged(large, [30, 30])).toThrow(/limit is 1,024/);
});
