import { afterAll, expect, test } from "vitest";
import { withWorkspace } from "../../bindings/workspace.js";
import { withCompactSeries } from "../../src/exact/compact-series.js";
import { restrictHamiltonian } from "../../src/exact/restriction.js";
import { configure, densityOfStates, j1j2, qsun, xxz } from "../../src/index.js";
import { buildSystem } from "../../src/jobs/system.js";
import { Random } from "../../src/math/random.js";
import { generalSeries, Rescaling } from "../../src/solvers/chebyshev.js";
import { expectClose } from "../math/planted.js";

function chain(length, kind, terms, sector) {
  const system = buildSystem({ lattice: { kind: "chain", size: [length] }, sites: { kind }, terms, sector });
  return { hamiltonian: system.requireHamiltonian(), sector: system.sector() };
}

const rescaling = new Rescaling({ safeMin: -30, safeMax: 25 });
const coefficients = Float64Array.from({ length: 12 }, (_, k) => Math.cos(3 * k));

function bothSeries({ hamiltonian, sector }, count) {
  return withWorkspace((workspace) => {
    const map = restrictHamiltonian(workspace, hamiltonian, sector, { purpose: "A series", reserve: () => 0 });
    const { space } = map;
    const [inputs, general, compact] = [0, 1, 2].map(() => Array.from({ length: count }, () => space.allocate()));
    const random = new Random(1);
    for (const input of inputs) space.fillNoise(input, random.key());
    generalSeries(map, rescaling, 1).apply(coefficients, inputs, general);
    const quick = withCompactSeries(workspace, map, { hamiltonian, sector }).quickSeries(rescaling, 0);
    quick.apply(coefficients, inputs, compact);
    return [general, compact].map((blocks) => blocks.flatMap((block) => [...space.read(block)]));
  });
}

const exchange = { op: "S.S", neighbors: 1 };
const MODELS = {
  "one value": () => xxz({ length: 11, disorder: 2 }),
  "two values": () => j1j2({ length: 9, J2: 0.3 }),
  "a dense block": () => qsun({ rays: 4, grain: 3, alpha: 0.7, g0: 1 }),
  "no value off the diagonal": () => chain(5, "spin", [{ op: "Sz Sz", neighbors: 1 }], {}),
  "a single state": () => xxz({ length: 4, up: 0 }),
  "real and complex values": () => chain(12, "spin", [exchange], { sz: 0, momentum: [1] }),
  "imaginary values alone": () => chain(6, "spin", [{ op: "Sy" }], {}),
};

afterAll(() => configure({ threads: undefined }));

test.each(Object.keys(MODELS))("the compact series equals the general one for %s", (name) => {
  const model = MODELS[name]();
  for (const count of [1, 4, 5]) expectClose(...bothSeries(model, count), 1e-12);
  const [general, compact] = ["packed", "auto"].map(
    (strategy) => densityOfStates(model.hamiltonian, model.sector, { strategy, samples: 19, moments: 600 }).moments,
  );
  expectClose(general, compact, 1e-8);
});

test("threads that share the rows of a group change no bit", () => {
  const model = xxz({ length: 16, disorder: 1 });
  const [one, four] = [1, 4].map((threads) => {
    configure({ threads });
    return bothSeries(model, 3);
  });
  expect(four[1].every((entry, i) => entry === one[1][i])).toBe(true);
  expectClose(...four, 1e-12);
});
