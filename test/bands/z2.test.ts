import { describe, expect, test } from "vitest";
import { resultPlot, resultTable, runJob, wilsonLoop, z2Index } from "../../src/index.js";
import { Random } from "../../src/math/random.js";
import {
  bipartite,
  gamma,
  mixed,
  onSite,
  operator,
  recelled,
  reordered,
  system,
  wilsonDirac,
} from "./matrix-models.js";

const HOME = [0, 0];
const index = (entries, options = {}, sites = undefined) =>
  z2Index(operator(entries, sites), { grid: 6, filled: 2, ...options });
const level = (i, energy, cell = HOME) => ({ i, j: i, cell, value: [energy / 2, 0] });
const farSite = (energy) => [level(4, energy), level(5, energy)];
const HONEYCOMB = [HOME, [-1, 0], [0, -1]];
const SQUARE = [...HONEYCOMB, [-1, -1]];
const BROKEN = /breaks time reversal/;

function noise(size, seed) {
  const random = new Random(seed);
  const names = [..."0xyz"].flatMap((site) => [..."0xyz"].map((spin) => site + spin));
  return SQUARE.flatMap((cell) =>
    names.flatMap((name) => gamma(name, [size * random.normal(), size * random.normal()], cell)),
  );
}

describe.each([
  [1, 1],
  [3, 0],
])("at mass %f the index is %i, with no warning", (mass, z2) => {
  const plain = wilsonDirac(mass);
  const twice = [...plain, ...reordered(wilsonDirac(-2.5), [4, 5, 6, 7])];
  test.each([
    ["in a random basis", mixed(plain, 4, 1)],
    ["with no spins stated", reordered(plain, [0, 2, 1, 3]), {}, { spinless: true }],
    ["with one spin counted to another cell", recelled(plain, 1, [2, -1])],
    ["with a mixed orbital in another cell", recelled(mixed(plain, 4, 2), 3, [0, 1]), {}, { spinless: true }],
    [
      "with the position of such an orbital",
      recelled(plain, 1, [1, 0]),
      {},
      { spinless: true, positions: [HOME, [-1, 0], HOME, HOME] },
    ],
    ["with a further symmetry", mixed(twice, 8, 4), { filled: 4 }],
    ["with noise in the sixth digit", mixed([...plain, ...noise(1e-6, 1)], 4, 5)],
    ["with a far site and a shifted zero", [...mixed(plain, 4, 6), ...onSite("00", 1e5), ...farSite(1e6)]],
    ["within a tight tolerance", mixed(plain, 4, 7), { tolerance: 0 }],
  ])("%s", (_, entries, options = {}, sites = undefined) => {
    const found = index(entries, options, sites);
    expect([found.z2, found.warnings]).toEqual([z2, undefined]);
  });
});

test("a fitted time reversal that keeps the positions keeps the Wannier centres", () => {
  const sites = {
    positions: [
      [0.1, 0],
      [0.4, 0.2],
    ],
  };
  const turned = wilsonDirac(1).map((entry) => {
    const [re, im] = entry.value;
    const quarters = Number(entry.i === 2) - Number(entry.j === 2);
    return { ...entry, value: quarters ? [-quarters * im, quarters * re] : entry.value };
  });
  const [found, wanted] = [turned, wilsonDirac(1)].map((entries) => index(entries, {}, sites).centers.flat());
  expect(found).toEqual(wanted.map((center) => expect.closeTo(center, 9)));
});

test("notable noise gives the index with a warning, which the tolerance that it names accepts", () => {
  const noisy = [...wilsonDirac(1), ...noise(2e-4, 2)];
  const { z2, warnings } = index(noisy);
  expect([z2, warnings]).toEqual([1, [expect.stringMatching(/break time reversal.*noise/)]]);
  const tolerance = Number(/tolerance of (\S+)/.exec(warnings[0])[1]);
  expect(index(noisy, { tolerance }).warnings).toBeUndefined();
  expect(() => index(noisy, { tolerance: tolerance / 2 })).toThrow(/over tolerance/);
});

test("a tolerance is held against the bands, and not against the sum of the moduli of the noise", () => {
  expect(index([...wilsonDirac(1.9), ...noise(3e-4, 3)], { tolerance: 1 }).z2).toBe(1);
  expect(() => index([...wilsonDirac(1.9), ...onSite("0z", 0.05)], { tolerance: 1 })).toThrow(BROKEN);
});

test("spins in another order than stated give the index, and a warning", () => {
  expect(index(reordered(wilsonDirac(1), [0, 2, 1, 3]))).toMatchObject({
    z2: 1,
    warnings: [expect.stringMatching(/another order/)],
  });
});

const haldaneMass = (t) =>
  [
    [1, 0],
    [-1, 1],
    [0, -1],
  ].flatMap((cell) => gamma("z0", [0, t], cell));
const kaneMeleMass = (t) =>
  [
    [1, 0],
    [-1, 1],
    [0, -1],
  ].flatMap((cell) => gamma("zz", [0, t], cell));

test.each([
  ...[..."xyz"].map((axis) => [`a field along ${axis}`, [...wilsonDirac(1), ...onSite(`0${axis}`, 0.01)]]),
  ["a field that turns no state", [...bipartite(HONEYCOMB), ...kaneMeleMass(0.1), ...onSite("0z", 0.01)]],
  ["a saturated ferromagnet", [...bipartite(HONEYCOMB), ...onSite("0z", 5)]],
  ["a Chern insulator", [...bipartite(HONEYCOMB), ...haldaneMass(0.1)]],
  ["a Chern insulator with a tiny gap", [...bipartite(HONEYCOMB), ...haldaneMass(1e-5)]],
  ["a honeycomb antiferromagnet", [...bipartite(HONEYCOMB), ...onSite("zz", 0.5)]],
  ["a honeycomb antiferromagnet with a tiny gap", [...bipartite(HONEYCOMB), ...onSite("zx", 1e-4)]],
  ["a weak antiferromagnet with degenerate, even bands", [...wilsonDirac(1), ...onSite("y0", 0.01)]],
  ["a field below a far site", [...bipartite(HONEYCOMB), ...onSite("0z", 0.05), ...farSite(1e6)], { filled: 4 }],
  ["a field above a far site", [...wilsonDirac(1), ...onSite("0x", 0.01), ...farSite(-1e6)], { filled: 4 }],
])("%s is refused in any basis", (_, entries, options = {}) => {
  for (const basis of [entries, mixed(entries, 4 + (options.filled ? 2 : 0), 1)])
    expect(() => index(basis, options)).toThrow(BROKEN);
});

test("an antiferromagnet is refused though it is symmetric once its sites change places", () => {
  const sites = { positions: [HOME, [0.5, 0.5]] };
  expect(() => index([...bipartite(SQUARE), ...onSite("zz", 0.5)], {}, sites)).toThrow(BROKEN);
  const dimers = [...bipartite([HOME]), ...gamma("00", [0.2, 0], [1, 0]), ...onSite("zz", 0.5)];
  expect(() => index(dimers, {}, sites)).toThrow(/changes places/);
});

describe("a crystal", () => {
  test.each([
    [4, [1, 1, 1], [0, 0, 0, 0]],
    [-2, [1, 1, 1], [1, 0, 0, 0]],
    [2, [1, 1, 1], [1, 1, 1, 1]],
    [0.5, [1, 1, 1], [0, 1, 1, 1]],
    [-1, [1, 1, 0.3], [0, 0, 0, 1]],
    [-2, [-1, 1, 1], [1, 1, 0, 0]],
  ])("of mass %f and hoppings %j has the indices %j of its parities", (mass, t, indices) => {
    const found = index(mixed(wilsonDirac(mass, t), 4, 1), { grid: [4, 6, 2] });
    expect(found).toMatchObject({ z2: indices[0], indices });
    expect(found.warnings).toBeUndefined();
  });

  test("that is a monolayer says where the index of the layer is", () => {
    const layer = wilsonDirac(1).map((entry) => ({ ...entry, cell: [...entry.cell, 0] }));
    const { indices, warnings } = index(layer, { grid: [4, 4, 2] });
    expect([indices, warnings]).toEqual([[0, 0, 0, 1], [expect.stringMatching(/uncoupled layers.*indices\[3\]/)]]);
  });

  test("gives each plane as it does alone, with a table and a plot", () => {
    const job = { ...system(wilsonDirac(2, [1, 1, 1])), task: { kind: "z2", grid: 4, filled: 2 } };
    const result = runJob(job);
    for (const { normal, at, ...plane } of result.planes)
      expect(runJob({ ...job, task: { ...job.task, plane: { normal, at } } })).toMatchObject(plane);
    expect(resultTable(result, job).columns).toContain("indices.3");
    expect(resultPlot(result, job)).toMatchObject({ title: "Z2 indices (1; 1 1 1)", panels: { length: 3 } });
    expect(() => runJob({ ...job, task: { ...job.task, grid: [4, 4] } })).toThrow(/no plane, grid/);
  });

  test("is refused if its gap closes between the planes, each of which has an index", () => {
    // Without sin k₃, there are Dirac points on the axis, where cos k₃ = 0.3.
    const dirac = wilsonDirac(-2.3, [1, 1, 1]).filter(({ i, j, cell }) => cell[2] === 0 || i === j);
    expect([0, 0.5].map((at) => index(dirac, { plane: { normal: 2, at } }).z2)).toEqual([1, 0]);
    expect(() => index(dirac)).toThrow(/gap closes/);
    // Here the points lie on no plane that time reversal keeps.
    const weyl = [
      ...wilsonDirac(-2.95, [1, 1, 1]),
      ...onSite("yx", 0.3, 3),
      ...onSite("yy", 0.2, 3),
      ...gamma("0z", [0, 0.1], [1, 1, 0]),
      ...gamma("0x", [0, 0.2], [0, 1, 1]),
    ];
    expect(() => index(weyl)).toThrow(/gap closes.*semimetal/);
  });
});

describe.each([
  ["a shifted zero", onSite("00", 1e6)],
  ["a far site", farSite(1e6)],
  ["a far, wide band", [...farSite(1e6), level(4, 1e5, [0, 1]), level(5, 1e5, [0, 1])]],
])("%s", (_, far) => {
  test("closes no gap on a loop, and leaves none open", () => {
    const gap = (mass) => wilsonLoop(operator([...wilsonDirac(mass), ...far]), { grid: [5, 1], bands: [0, 1] }).gap;
    expect(gap(1e-7) / 2e-7).toBeCloseTo(1, 2);
    expect(() => gap(0)).toThrow(/gap closes/);
  });

  test("leaves a Zak phase at zero", () => {
    const chain = [...wilsonDirac(3), ...far].filter(({ cell }) => cell[1] === 0);
    const { phases } = wilsonLoop(operator(mixed(chain, far[0].i === 4 ? 6 : 4, 1)), { grid: [8, 1], bands: [0, 1] });
    expect(phases).toEqual([0, 0]);
  });
});

test("a far site changes no index beside a transition", () => {
  const at = (mass) => index([...wilsonDirac(mass), ...farSite(1e6)]).z2;
  expect([at(2 - 4e-8), at(2 + 4e-8)]).toEqual([1, 0]);
});

test("a basis that mixes two places gives the index with a warning, and a phase between them with none", () => {
  const sites = { positions: [HOME, [0.3, 0.4]] };
  expect(index(mixed(wilsonDirac(1), 4, 3), {}, sites)).toMatchObject({
    z2: 1,
    warnings: [expect.stringMatching(/mixes site/)],
  });
  const dimers = index([...onSite("y0", 1), ...gamma("00", [0.2, 0], [1, 0])], {}, sites);
  expect([dimers.z2, dimers.warnings]).toEqual([0, undefined]);
});

test("a ferromagnet is refused though its two equal orbitals could pass for a spin", () => {
  expect(() => index([...gamma("00", [0.2, 0], [1, 0]), ...onSite("0x", 2)])).toThrow(/fully polarized/);
});

test("a field too weak to be told from noise is still warned of", () => {
  expect(index([...wilsonDirac(1), ...onSite("0z", 1e-4)]).warnings).toEqual([expect.stringMatching(/weak magnet/)]);
});
