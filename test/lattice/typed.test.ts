import { expect, test } from "vitest";
import {
  brillouinZone,
  commutator,
  hilbertSpace,
  lattice,
  neighborBonds,
  runJob,
  spin,
  square,
  term,
} from "../../src/index.js";
import { spaceOperations } from "../../src/lattice/space-operations.js";
import { withWarnings } from "../../src/warnings.js";

const h = Math.sqrt(3) / 2;
// biome-ignore format: one lattice a line
const [HEXAGONAL, FCC] = [[[1, 0], [-0.5, h]], [[0.5, h, 0], [1, 0, 0], [0.5, h / 3, Math.sqrt(2 / 3)]]];
// biome-ignore format: one lattice a line
const CELLS = {
  triangular: [HEXAGONAL, [[0, 0]]],
  honeycomb: [HEXAGONAL, [[1 / 3, 2 / 3], [2 / 3, 1 / 3]]],
  kagome: [HEXAGONAL, [[0, 0], [0.5, 0], [0.5, 0.5]]],
  hcp: [[[1, 0, 0], [-0.5, h, 0], [0, 0, Math.sqrt(8 / 3)]], [[1 / 3, 2 / 3, 0.25], [2 / 3, 1 / 3, 0.75]]],
  fcc: [FCC, [[0, 0, 0]]],
  pyrochlore: [FCC, [[0, 0, 0], [0.5, 0, 0], [0, 0.5, 0], [0, 0, 0.5]]],
};
const mapped = (rows, of) => rows.map((row) => row.map((x) => Number(of(x))));
const shell = (cell, n) => withWarnings(() => ({ bonds: neighborBonds(cell, n) }));

test.each(Object.keys(CELLS))("%s typed to four digits has its shells, zone and operations", (name) => {
  const [vectors, positions] = CELLS[name];
  const size = vectors.map(() => 1);
  const exact = lattice({ vectors, positions, size });
  const operations = (cell) =>
    spaceOperations(
      cell,
      positions.map(() => 0),
      [{ shift: size.map(() => 0), sites: [...positions.keys()] }],
    ).length;
  const ways = [
    [1, "toFixed"],
    [0.3157, "toFixed"],
    [1.386, "toPrecision"],
    [12.35, "toPrecision"],
    [3.21e-10, "toPrecision"],
  ];
  for (const [a, round] of ways) {
    const typed = lattice({
      vectors: mapped(vectors, (x) => (a * x)[round](4)),
      positions: mapped(positions, (x) => x.toFixed(4)),
      size,
    });
    for (const n of [1, 2, 3, 12]) expect(shell(typed, n), `${a} ${round} ${n}`).toEqual(shell(exact, n));
    expect(brillouinZone(typed), `${a} ${round}`).toEqual(brillouinZone(exact));
    expect(operations(typed), `${a} ${round}`).toBe(operations(exact));
  }
});

// biome-ignore format: one lattice a line
test("a distorted lattice keeps its shells, and a doubtful one is refused or warned of", () => {
  const rectangle = (b) => lattice({ vectors: [[1, 0], [0, b]] });
  for (const n of [1, 2, 4, 5]) expect(shell(rectangle(1.002), n)).toEqual(shell(rectangle(1.05), n));
  for (const b of [1.0001, 1.0005]) expect(() => neighborBonds(rectangle(b), 1)).toThrow(/ambiguous/);
  const coarse = lattice({ vectors: HEXAGONAL, positions: [[0.333, 0.667], [0.667, 0.333]] });
  for (const _ of ["found", "remembered"]) expect(shell(coarse, 1).warnings).toEqual([expect.stringMatching(/only by rounding/)]);
});

test("a huge cluster is refused before its terms are written out", () => {
  // Written out, these would be past the limit on products, and refused for that.
  const terms = [{ op: "n n", neighbors: 1, amplitude: { uniform: [0, 1], seed: 1 } }];
  const job = { lattice: { kind: "square", size: [1000, 1000] }, sites: { kind: "fermion" }, terms };
  expect(() => runJob({ ...job, task: { kind: "lowest" } })).toThrow(/^lattice.size: .* 64 bits/);
  expect(() => runJob({ ...job, task: { kind: "bands" } })).toThrow(/^terms\[0\].amplitude differs/);
  const ising = term(hilbertSpace(square([400, 400]), spin()), "Sz Sz", { neighbors: 1 });
  expect(() => ising.times(ising)).toThrow(/102,400,000,000 products/);
  expect(() => commutator(ising, ising)).toThrow(/2,240,000 products/);
});
