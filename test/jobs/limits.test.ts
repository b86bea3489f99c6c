// Short jobs that ask for too much. Each would take minutes or gigabytes if it were not refused at once.
import { expect, test } from "vitest";
import { CapacityError, InputError, runJob } from "../../src/index.js";

const list = (length, make = (i) => i) => Array.from({ length }, (_, i) => make(i));
const ring = (sites, changes) => ({
  lattice: { kind: "chain", size: [sites] },
  sites: { kind: "spin" },
  terms: [{ op: "S.S", neighbors: 1 }],
  task: { kind: "lowest" },
  ...changes,
});
const counting = (sector, sites = 64) => ring(sites, { terms: undefined, sector, task: { kind: "dimension" } });
const crystal = (changes) => ({
  lattice: { vectors: [[1]], positions: list(1024, (i) => [i / 1024]) },
  sites: { kind: "fermion" },
  terms: [{ op: "n" }],
  task: { kind: "bands", momenta: [[0]] },
  ...changes,
});
const operator = [{ op: "Sz", on: [[0]] }];
const quench = (sites, keys) => ({ kind: "evolve", initial: list(sites, (i) => (i % 2) - 0.5), times: [1], ...keys });
const many = { from: 1, to: 2, count: 100_000 };
const cycle = [];
cycle.push(cycle);

// biome-ignore format: one job a line
test.each([
  ["a huge time", ring(4, { task: quench(4, { times: [1, 1e300] }) }), /^task.times\[1\] must lie within ±1e\+100/],
  ["a huge coefficient", ring(4, { terms: [{ op: "X", value: [0, -1e308] }] }), /^terms\[0\].value\[1\] must lie within/],
  ["an infinite one", ring(4, { terms: [{ op: "X", value: Infinity }] }), /^terms\[0\].value must be a finite number/],
  ["only tiny ones", ring(4, { terms: [{ op: "X", value: 1e-320 }] }), /^terms: The largest coefficient is 1e-320/],
  ["a product of large ones", { model: { name: "xxz", length: 4, J: 1e90, delta: 1e90 }, task: { kind: "lowest" } }, /^model: The largest/],
  ["an integer past 2^53", ring(4, { task: { kind: "lowest", count: 2 ** 53 } }), /^task.count must be an integer/],
  ["a twist of mere rounding", ring(4, { lattice: { kind: "chain", size: [4], twist: 1e17 } }), /^lattice: twist\[0\] must lie within/],
  ["such a momentum", ring(4, { measure: { structureFactor: { s: { op: "S.S", momenta: [[1e17]] } } } }), /^measure.*momenta\[0\]\[0\] must lie/],
  ["such a phase", ring(4, { task: quench(4, { drives: [{ kind: "sine", omega: 1, phase: 1e17, terms: operator }] }) }), /^task.drives\[0\].phase/],
  ["a list that holds itself", counting({ multipoles: [{ weights: [1, 1], value: cycle }] }, 2), /^sector.multipoles\[0\].value.* nested/],
  ["an endless chain", ring(4, { task: { kind: "correlation", operator, times: [1], maxSteps: 1e9 } }), /^task: maxSteps/],
  ["a peak past the doubles", ring(2, { terms: [], task: { kind: "spectralFunction", operator, frequencies: [0], broadening: 1e-320 } }), /^task: The result's values\[0\] overflows/],
])("%s is refused as input", (_, job, message) => {
  expect(() => runJob(job)).toThrow(expect.objectContaining({ name: InputError.name, message: expect.stringMatching(message) }));
});

// biome-ignore format: one job a line
test.each([
  // 2⁶⁴ states over 66 blocks of Sᶻ and inversion, times the 66 partners of the irreps of the ring.
  ["the levels of 64 spins", ring(64, { task: { kind: "levels" } }), /^task: The largest sector has at least 4,234,789,732,256,55\d states/],
  ["a long list", ring(4, { task: quench(4, { times: new Array(2 ** 20 + 1) }) }), /^task.times has 1,048,577 entries/],
  ["loose sites", { sites: { kind: "spin", count: 2 ** 17 }, terms: [{ op: "Sz ".repeat(64) }], task: { kind: "lowest" } }, /^sites: .*64 bits/],
  ["pairs of sites", ring(2 ** 17, { measure: { correlations: { c: { op: "Sz Sz" } } } }), /^lattice.size: .*64 bits/],
  ["kinds of site", { sites: list(1000, (i) => ({ kind: "spin", spin: 20 + i })), task: { kind: "dimension" } }, /^sites is too large/],
  ["a tilted torus", ring(4, { lattice: { kind: "square", size: [[1000, 1], [-1, 1000]] }, terms: operator, task: { kind: "bands" } }), /^terms\[0\]: A tilted size/],
  ["orbitals", crystal({ sites: { kind: "electron", orbitals: 16 }, terms: [{ kind: "kanamori", U: 1, J: 1 }] }), /^sites: The cell has 32,768 orbitals/],
  ["products", crystal({ terms: list(2000, () => ({ op: "n" })) }), /^terms: .*2,048,000 products/],
  ["factors", crystal({ terms: list(200, () => ({ op: "n ".repeat(256) })) }), /^terms: .*52,428,800 factors/],
  ["a power of a sum", ring(1, { sites: { kind: "electron" }, terms: [{ op: "n ".repeat(40) }] }), /^terms: .*1,099,511,627,776 products/],
  ["the same in bands", crystal({ lattice: { kind: "chain" }, sites: { kind: "electron" }, terms: [{ op: "n ".repeat(40) }] }), /^terms: .*1,099,511,627,776 products/],
  ["large spins", ring(8, { sites: { kind: "spin", spin: 100 } }), /^task: Finding the lowest level .* of memory/],
  ["charges", counting({ counts: list(257, () => ({ state: 0.5, value: 1 })) }), /^sector: counts has 257 entries/],
  ["tensors", counting({ multipoles: list(9, () => ({ weights: list(4, () => list(64)), value: list(64) })) }, 4), /^sector: multipoles.* 320 independent/],
  ["flips", counting({ flips: new Array(20_001).fill({ sites: "even", value: 1 }) }), /^sector: flips has 20,001 entries/],
  ["drives", ring(4, { task: quench(4, { drives: new Array(1001).fill({ kind: "sine", omega: 1, terms: operator }) }) }), /^task.drives has 1,001/],
  ["a long time", ring(4, { task: quench(4, { times: [1e20] }) }), /^task: The time .* too long.*times/],
  ["a long period", ring(12, { task: { kind: "floquet", period: 1e7 } }), /^task: .* products .* operations/],
  ["measurements", ring(10, { task: quench(10, { times: many }), measure: { reducedDensityMatrix: list(10) } }), /^measure is too large: for 100,000 states/],
  ["samples", ring(10, { task: { kind: "thermal", samples: 1e6, temperatures: many } }), /^task: samples × temperatures/],
  ["samples in time", ring(10, { task: { kind: "correlation", operator, temperature: 1, samples: 1e6, times: many } }), /^task: samples × times/],
  ["a grid", crystal({ lattice: { kind: "square" }, sites: { kind: "fermion", orbitals: 256 }, task: { kind: "meanField", grid: 4096, cell: [2, 1], chemicalPotential: 0 } }), /^task: Solving 512 bands .* operations/],
])("%s: too large", (_, job, message) => {
  expect(() => runJob(job)).toThrow(expect.objectContaining({ name: CapacityError.name, message: expect.stringMatching(message) }));
});

test("a coefficient that is negligible beside another is no fault", () => {
  const terms = [
    { op: "X", value: 1e-320 },
    { op: "Z", value: 1e-99 },
  ];
  expect(runJob(ring(3, { terms })).energies[0] / 1e-99).toBeCloseTo(-3, 12);
});

test("nor is a negligible element of a site's matrix", () => {
  const operators = {
    A: [
      [1e-320, 2],
      [2, 0],
    ],
  };
  const job = ring(1, { sites: { kind: "custom", states: ["a", "b"], operators }, terms: [{ op: "A" }] });
  expect(runJob(job).energies[0]).toBeCloseTo(-2, 12);
});

test("a generator that only moves sites does not list their states", () => {
  const job = {
    ...counting({ generators: [{ map: [1, 0], k: 0 }], particles: 1 }, 2),
    sites: { kind: "fermion", orbitals: 32 },
  };
  expect(runJob(job).dimension).toBe(32);
});
