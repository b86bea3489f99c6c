import { expect, test } from "vitest";
import { decouple, MeanFieldSolver, meanField } from "../../src/index.js";
import { prepareJob, runJob, shortfallOf } from "../../src/jobs/run.js";

const operatorOf = (system) => prepareJob({ ...system, task: { kind: "dimension" } }).requireHamiltonian();
const hubbardKeys = (u) => ({
  lattice: { kind: "square" },
  sites: { kind: "electron" },
  terms: [
    ...["cup+ cup", "cdn+ cdn"].map((op) => ({ op, value: -1, neighbors: 1, hc: true })),
    { op: "nup ndn", value: u },
  ],
});
const hubbard = (u) => operatorOf(hubbardKeys(u));
const chain = (...terms) =>
  operatorOf({
    lattice: { kind: "chain" },
    sites: { kind: "fermion" },
    terms: [{ op: "c+ c", value: -1, neighbors: 1, hc: true }, ...terms],
  });
const neel = {
  grid: 12,
  cell: [
    [1, -1],
    [1, 1],
  ],
  starts: 1,
  maxIterations: 150,
};

test("the attractive Hubbard model pairs, and its hint restarts the loop at the solution", () => {
  const options = { grid: 16, chemicalPotential: -2.5 };
  const solution = meanField(hubbard(-4), { ...options, starts: 1 });
  expect(Math.hypot(...solution.order.pairs[0].field)).toBeCloseTo(1.1959199177, 8);
  expect(solution.density).toBeCloseTo(0.6098094046, 8);
  expect(solution.grandPotential).toBeCloseTo(-0.3993609945, 9);
  expect(solution.model.bands([[0, 0]])[0][3]).toBeCloseTo(Math.hypot(1.5 + 2 * 0.6098094046, 1.1959199177), 7);
  expect(meanField(hubbard(-4), { ...options, hint: solution.hint }).residuals[0]).toBeLessThan(1e-8);
});

test.each([{ chemicalPotential: 2 }, { filling: 1 }])("a larger cell finds the antiferromagnet at %o", (ensemble) => {
  const solution = meanField(hubbard(4), { ...neel, ...ensemble });
  for (const { moment } of solution.order.sites) expect(Math.hypot(...moment)).toBeCloseTo(0.345350188, 8);
  expect(solution.chemicalPotential).toBeCloseTo(2, 7);
  expect(solution.grandPotential).toBeCloseTo(-5.594047639 / 2, 7);
  expect(solution.model.isNambu).toBe(false);
});

test("a degenerate Fermi level is partly filled", () => {
  // Of the levels −2, 0, 0, 2, shifted by ½, the two in the middle share 0.6 particles.
  const solution = meanField(chain({ op: "n", value: 0.5 }), { grid: 4, filling: 0.4 });
  expect(solution.chemicalPotential).toBeCloseTo(0.5, 7);
  expect(solution.energy).toBeCloseTo((-1.5 + 0.6 * 0.5) / 4, 12);
});

test("a pairing term of the Hamiltonian gives the energy of the Kitaev chain", () => {
  const kitaev = chain({ op: "c+ c+", value: 1, neighbors: 1, hc: true });
  expect(meanField(kitaev, { grid: 7, chemicalPotential: 0 }).grandPotential).toBeCloseTo(-1, 12);
});

test("a diagonal field gets an off-diagonal source and its conjugate", () => {
  const decoupling = decouple(
    chain({
      op: "n c+ c",
      value: [0.3, 0.4],
      motif: [
        [0, [0]],
        [0, [1]],
        [0, [2]],
      ],
      hc: true,
    }),
  );
  const amplitudes = decoupling.values(({ kind, cell }) => (kind === "normal" && cell[0] === 1 ? [0.1, 0.2] : 0));
  expect(decoupling.fields(amplitudes).get(0)[0]).toBeCloseTo(2 * (0.3 * 0.1 + 0.4 * 0.2), 14);
});

test("a reversed hint is conjugated or negated", () => {
  const decoupling = decouple(chain({ op: "n n", value: 1, neighbors: 1 }));
  const hint = ["normal", "pairing"].map((kind) => ({ kind, from: "c[0]", to: "c[0]", cell: [-1], value: [1, 2] }));
  expect([...decoupling.fromHint(hint).data]).toEqual([0, 0, 1, -2, -1, -2]);
});

test("hooks edit the fields and stop the loop", () => {
  const decoupling = decouple(hubbard(-4));
  const solver = new MeanFieldSolver(decoupling, { grid: 4, temperature: 0.1, chemicalPotential: -2.5 });
  const start = decoupling.values(() => 0.3);
  expect(solver.loop(start, { callback: (iteration) => iteration === 3 }).residuals).toHaveLength(3);
  const pair = decoupling.slots.findIndex(({ kind }) => kind === "pairing");
  expect(solver.loop(start, { precondition: (fields) => fields.set(pair, 0) }).amplitudes.get(pair)).toEqual([0, 0]);
});

test("a loop that does not converge says so, and an impossible filling is refused", () => {
  const result = runJob({
    ...hubbardKeys(-4),
    task: { kind: "meanField", grid: 4, chemicalPotential: -1, maxIterations: 2 },
  });
  expect(shortfallOf(result)).toMatch(/did not converge.*after 2 iterations/);
  expect(() => meanField(hubbard(4), { grid: 4, filling: 2.5 })).toThrow(
    /filling must lie strictly between 0 and the 2/,
  );
});

test.each([0.1, 0.05, 0.02])(
  "an insulator at temperature %d has μ where particles and holes balance",
  (temperature) => {
    expect(meanField(hubbard(4), { ...neel, filling: 1, temperature }).chemicalPotential).toBeCloseTo(2, 7);
  },
);
