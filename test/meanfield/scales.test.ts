import { expect, test } from "vitest";
import {
  berryCurvature,
  blochModel,
  chain,
  chernNumber,
  fermion,
  fock,
  hilbertSpace,
  meanField,
  runJob,
  square,
  term,
  wilsonLoop,
} from "../../src/index.js";
import { shortfallOf } from "../../src/jobs/all-tasks.js";

const hop = (orbital) =>
  ["cup", "cdn"].map((c) => ({ op: `${c}${orbital}+ ${c}${orbital}`, value: -1, neighbors: 1, hc: true }));
const hubbard = (U, task, keys = {}) =>
  runJob({
    lattice: { kind: "square" },
    sites: { kind: "electron" },
    terms: [...hop(""), { op: "nup ndn", value: U }],
    task,
    ...keys,
  });
const beside = (terms, task) =>
  hubbard(0, task, {
    sites: { kind: "electron", orbitals: 2 },
    terms: [...hop(0), { op: "nup0 ndn0", value: -3 }, ...terms],
  });

// biome-ignore format: one model a line
test.each([
  ["an empty orbital", [{ op: "n1", value: 1e9 }], 0, 0],
  ["a full orbital", [{ op: "n1", value: -1e6 }], 2, 0],
  ["a shifted zero", [{ op: "n1", value: 100 }, { op: "n", value: 1e6 }], 0, 1e6],
  ["a transverse field", [{ op: "cup1+ cdn1", value: 1e6, hc: true }], 1, 0],
  ["a huge repulsion", [{ op: "n1", value: 100 }, { op: "nup1 ndn1", value: 1e6 }], 0, 0],
  ["a coupled orbital", [{ op: "n1", value: 1e8 }, { op: "n0", value: 1 }, ...["cup0+ cup1", "cdn0+ cdn1"].map((op) => ({ op, value: 1e4, hc: true }))], 0, 0],
])("%s changes neither the gap nor Tc", (_, terms, particles, shift) => {
  const gap = { kind: "meanField", grid: 4, starts: 0 };
  const found = beside(terms, { ...gap, filling: 0.7 + particles });
  expect(found.converged).toBe(true);
  expect(found.quasiparticleGap).toBeCloseTo(hubbard(-3, { ...gap, filling: 0.7 }).quasiparticleGap, 6);
  const onset = { kind: "criticalTemperature", grid: 4 };
  expect(beside(terms, { ...onset, chemicalPotential: shift - 1.2 }).criticalTemperature).toBeCloseTo(
    hubbard(-3, { ...onset, chemicalPotential: -1.2 }).criticalTemperature, 6);
});

test("an energy that leaves too few digits is warned of", () => {
  const { warnings } = beside([{ op: "n1", value: 1e13 }], {
    kind: "gapKernel",
    grid: 4,
    temperature: 2,
    filling: 0.7,
  });
  expect(warnings).toEqual([expect.stringMatching(/1\.0e\+13 .* double precision/)]);
});

// biome-ignore format: one job a line
test.each([
  [-1, { kind: "criticalTemperature", grid: 8, filling: 1 }, /critical temperature .* below what grid \[8, 8\]/],
  [-1, { kind: "criticalTemperature", grid: 8, chemicalPotential: -1.3 }, /No critical temperature .* finer grid/],
  [-4, { kind: "criticalTemperature", grid: 16, filling: 0.8, lowestTemperature: 1 }, /Lower lowestTemperature/],
  [-1, { kind: "gapKernel", grid: 8, filling: 1, temperature: 0.01 }, /temperature 0.01 is below/],
  [-1, { kind: "meanField", grid: 8, filling: 0.7, starts: 0 }, /pairing gap of .* below/],
  [-1, { kind: "meanField", grid: 8, chemicalPotential: -1.3, starts: 0 }, /Nothing pairs/],
  [1, { kind: "meanField", grid: 4, filling: 1, cell: [[1, -1], [1, 1]], channels: ["hartree"], starts: 0 }, /The band gap of/],
  [-4, { kind: "criticalTemperature", grid: 12, chemicalPotential: -3 }, undefined],
  [4, { kind: "criticalTemperature", grid: 4, filling: 0.8 }, undefined],
  [-1, { kind: "criticalTemperature", grid: 4, chemicalPotential: -5 }, undefined],
  [-4, { kind: "meanField", grid: 8, filling: 0.8, starts: 0 }, undefined],
])("what the grid or the search cannot resolve is warned of: U = %d, %j", (U, task, pattern) => {
  const result = hubbard(U, task);
  expect(result.warnings ?? []).toEqual(pattern ? [expect.stringMatching(pattern)] : []);
  expect(shortfallOf(result)).toBeUndefined();
});

test("a size, a boundary, a twist and a sector are not ignored in silence", () => {
  const lattice = square([2, 3], { boundary: ["open", "periodic"], twist: [0, 0.5] });
  const hopping = term(hilbertSpace(lattice, fermion()), "c+ c", { neighbors: 1, hc: true });
  const model = blochModel(hopping);
  const results = [
    model,
    model.densityOfStates({ grid: 4 }),
    model.ribbon({ width: 2, points: 2 }),
    ...[model, hopping].flatMap((given) =>
      [chernNumber, berryCurvature, wilsonLoop].map((call) => call(given, { grid: 4, bands: [0] })),
    ),
    ...[undefined, [2, 1]].map((cell) => meanField(hopping, { grid: 2, filling: 0.5, cell })),
  ];
  for (const { warnings } of results)
    expect(warnings).toEqual([expect.stringMatching(/size \[2, 3\] and open boundary and twist \[0, 0.5\]/)]);
  const keys = { lattice: { kind: "square", size: [2, 2] }, sector: { up: 1 } };
  expect(hubbard(0, { kind: "bands" }, keys).warnings).toEqual(
    [/sector\.up/, /size/].map((text) => expect.stringMatching(text)),
  );
});

const chainWith = (...onSite) => {
  const space = hilbertSpace(chain(), fock({ statistics: "fermion", orbitals: 2 }));
  const hopping = term(space, "c0+ c0", { neighbors: 1, hc: true });
  return blochModel(onSite.reduce((all, [op, value]) => all.plus(term(space, op, { value })), hopping));
};

test("the bins of a density follow a shifted zero, and a far orbital that swamps them is warned of", () => {
  const [plain, shifted] = [0, 1e10].map((shift) => chainWith(["n", shift]).densityOfStates({ grid: 16, points: 8 }));
  expect(shifted.energies.map((energy) => energy - 1e10)).toEqual(plain.energies.map((x) => expect.closeTo(x, 4)));
  expect(plain.warnings).toBeUndefined();
  const far = chainWith(["n1", 1e6]);
  expect(far.densityOfStates({ grid: 16 }).warnings).toEqual([expect.stringMatching(/Give a window/)]);
  expect(far.densityOfStates({ grid: 16, window: [-3, 3] }).warnings).toBeUndefined();
});

test("a far orbital leaves a ribbon the edge weights of an open chain", () => {
  const { firstEdge } = chainWith(["n1", 1e8]).ribbon({ width: 9, edge: 1 });
  for (let n = 0; n < 9; n++) expect(firstEdge[0][n]).toBeCloseTo(Math.sin(((n + 1) * Math.PI) / 10) ** 2 / 5, 4);
});

test("the rounding of a far zero of energy does not keep the normal state from converging", () => {
  const at = (shift) =>
    runJob({
      lattice: { kind: "kagome" },
      sites: { kind: "fermion" },
      terms: [
        { kind: "hopping", value: 0.586 },
        { op: "n n", value: -2, neighbors: 1 },
        { op: "n", value: shift },
      ],
      task: { kind: "criticalTemperature", grid: [5, 6], maxIterations: 40, chemicalPotential: 0.306 + shift },
    }).criticalTemperature;
  expect(at(-(2 ** 17))).toEqual(at(0) === null ? null : expect.closeTo(at(0), 6));
});

test("a far level excuses no missing conjugate, and a leftover of rounding needs none", () => {
  const space = hilbertSpace(chain(), fermion());
  const model = term(space, "c+ c", { neighbors: 1, hc: true }).plus(term(space, "n", { value: 1e9 }));
  const oneWay = (value) => model.plus(term(space, "c+ c", { neighbors: 2, value }));
  expect(() => blochModel(oneWay(1e-4))).toThrow(/not Hermitian/);
  expect(blochModel(oneWay(Math.cos(Math.PI / 2))).orbitals).toHaveLength(1);
});
