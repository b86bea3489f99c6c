import { expect, test } from "vitest";
import { ConvergenceError, configure, formatResult, runJob, sector, term, thermal, xxz } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { projectedLevels } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";
import { ring } from "../support/sectors.js";

const CURVES = ["energy", "specificHeat", "entropy", "freeEnergy"];

test.each(["spin 1", "fermions", "electrons"])("both methods give the sums over the dense levels of %s", (name) => {
  for (const seed of range(5)) {
    const { space, hamiltonian, options, terms, whole } = randomProblem(FAMILIES[name], seed);
    const levels = projectedLevels(whole.matrix(terms), whole.projector(options));
    const T = 0.8;
    const [Z, first, second] = [0, 1, 2].map((power) =>
      levels.reduce((sum, E) => sum + E ** power * Math.exp(-E / T), 0),
    );
    const wanted = [first / Z, (second / Z - (first / Z) ** 2) / T ** 2, Math.log(Z) + first / Z / T, -T * Math.log(Z)];
    const run = (rest) => thermal(hamiltonian, sector(space, options), { temperatures: [T], ...rest });
    const [exact, sampled] = [run({}), run({ method: "lanczos", exactLevels: 2 })];
    expectClose(
      CURVES.map((key) => exact[key]),
      levels.length > 0 ? wanted : [],
    );
    for (const [k, key] of levels.length > 0 ? CURVES.entries() : []) {
      expect(Math.abs(sampled[key][0] - wanted[k])).toBeLessThanOrEqual(4.5 * sampled.errors[key][0] + 1e-12);
    }
  }
});

test("free spins keep their digits from T = 0 to infinity, beside a large constant", () => {
  const space = ring(6);
  const temperatures = [0.005, 0.1, 1, 1e6];
  const found = thermal(term(space, "Sz").plus(1e6), sector(space), { temperatures });
  const heats = temperatures.map((T) => 6 / (2 * T * Math.cosh(0.5 / T)) ** 2);
  expectClose(
    found.specificHeat.map((heat, i) => heat / heats[i]),
    [1, 1, 1, 1],
    1e-6,
  );
  expectClose(
    found.energy,
    temperatures.map((T) => 1e6 - 3 * Math.tanh(0.5 / T)),
    1e-8,
  );
  const ends = thermal(term(space, "Sz"), sector(space), { temperatures: [0, 5e-324, 1e300, "infinite"] });
  expectClose([ends.energy, ends.specificHeat], [-3, -3, 0, 0, 0, 0, 0, 0]);
  expectClose(ends.entropy, [0, 0, 6 * Math.LN2, 6 * Math.LN2]);
  expect(ends.freeEnergy[3]).toBe(-Infinity);
});

test("sampled values lie within their error bars as often as they should", () => {
  const { hamiltonian, sector: chosen } = xxz({ length: 10, disorder: 0.5 });
  const temperatures = [0.15, 0.5, 2, 1e6];
  const exact = thermal(hamiltonian, chosen, { temperatures });
  const runs = range(100).map((seed) =>
    thermal(hamiltonian, chosen, { temperatures, samples: 24, exactLevels: 3, seed }),
  );
  for (const key of CURVES) {
    for (const i of temperatures.keys()) {
      const scores = runs.map((run) => (run[key][i] - exact[key][i]) / run.errors[key][i]);
      const within = (bars) => scores.filter((score) => Math.abs(score) <= bars).length;
      // A normal law gives 68 ± 5 and 95 ± 2.
      expect(Math.abs(within(1) - 68), `${key} at ${temperatures[i]}`).toBeLessThan(16);
      expect(within(2), `${key} at ${temperatures[i]}`).toBeGreaterThan(84);
    }
  }
});

test("at low temperatures sampling is right, also if the ground level outnumbers the exact states", () => {
  const space = ring(10);
  const temperatures = [0, 1e-12, 0.001, 0.02];
  for (const value of [1, -1]) {
    const run = (options) =>
      thermal(term(space, "S.S", { neighbors: 1, value }), sector(space), { temperatures, ...options });
    const [exact, sampled] = [run({}), run({ samples: 20, exactLevels: 4 })];
    expectClose([exact.entropy[0], sampled.entropy[0]], Array(2).fill(value > 0 ? 0 : Math.log(11)));
    expectClose(sampled.energy.slice(0, 3), exact.energy.slice(0, 3));
    for (const key of CURVES) {
      for (const [i, found] of sampled[key].entries()) {
        expect(Math.abs(found - exact[key][i]), `${key}[${i}]`).toBeLessThanOrEqual(4 * sampled.errors[key][i]);
      }
    }
    if (value < 0) expect(() => run({ samples: 2, exactLevels: 4, maxSteps: 15 })).toThrow(ConvergenceError);
  }
});

test("a seed gives the same bits on any number of threads", () => {
  const { hamiltonian, sector: chosen } = xxz({ length: 18 });
  const run = (threads, seed) => {
    configure({ threads });
    return thermal(hamiltonian, chosen, { temperatures: [1], samples: 3, exactLevels: 1, seed });
  };
  const first = run(1, 5);
  expect(run(2, 5)).toEqual(first);
  expect(run(2, 6).energy).not.toEqual(first.energy);
});

test("the task chooses a method, survives JSON, and refuses a negative temperature", () => {
  const job = (length, keys) => ({ model: { name: "xxz", length }, task: { kind: "thermal", ...keys } });
  const small = runJob(job(4, { temperatures: [0, "infinite"] }));
  expect(JSON.parse(JSON.stringify(small))).toEqual(small);
  expect([small.method, small.freeEnergy[1], small.energyError]).toEqual(["exact", null, undefined]);
  const large = runJob(job(16, { temperatures: [2], exactLevels: 1 }));
  expect(formatResult(large)).toMatch(/lanczos, 64 samples.*± energy/s);
  expect(() => runJob(job(4, { temperatures: [1, -1] }))).toThrow(/temperatures\[1\] cannot be negative/);
  expect(() => runJob(job(4, { temperatures: [1], samples: 1 }))).toThrow(/samples/);
  expect(() => runJob(job(24, { temperatures: [1], method: "exact" }))).toThrow(/memory/);
});
