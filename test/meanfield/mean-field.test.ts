import { expect, test, vi } from "vitest";
import { decouple, eigensystem, MeanFieldSolver, meanField, momentumGrid } from "../../src/index.js";
import { ALL_TASKS, runJob, shortfallOf } from "../../src/jobs/all-tasks.js";

const operatorOf = (system) =>
  ALL_TASKS.prepare({ ...system, task: { kind: "dimension" } }).system.requireHamiltonian();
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

test("the slots of U n↑n↓ list their Hartree, Fock and pairing sources", () => {
  const { slots } = decouple(hubbard(3));
  const name = ({ kind, i, j }) => `${kind} ${i}${j}`;
  const listed = slots.map((slot) => [
    name(slot),
    slot.diagonal,
    ...slot.sources.flatMap(({ slot, coefficient }) => [name(slots[slot]), coefficient[0]]),
  ]);
  expect(listed.sort()).toEqual([
    ["normal 00", true, "normal 11", 3],
    ["normal 01", false, "normal 01", -3],
    ["normal 11", true, "normal 00", 3],
    ["pairing 01", false, "pairing 01", 3],
  ]);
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

const extendedHubbard = (...terms) =>
  operatorOf({
    ...hubbardKeys(-3),
    terms: [...hubbardKeys(-3).terms, { op: "n n", value: 0.7, neighbors: 1 }, ...terms],
  });
const uneven = (decoupling, kinds = ["normal", "pairing"]) =>
  decoupling.values(({ kind }, at) => (kinds.includes(kind) ? [0.3 * Math.sin(at + 1), 0.2 * Math.cos(3 * at)] : 0));

test.each([
  [0, ["normal"]],
  [0.3, ["normal"]],
  [0, ["normal", "pairing"]],
  [0.3, ["normal", "pairing"]],
])(
  "single momenta and a replaced eigensolver give the kernel's step at temperature %d with %s",
  (temperature, kinds) => {
    const decoupling = decouple(extendedHubbard());
    const fields = uneven(decoupling, kinds);
    const options = { grid: [4, 3], temperature, filling: 0.7 };
    const solver = new MeanFieldSolver(decoupling, options);
    const step = solver.step(fields);
    const eigensolver = vi.fn(eigensystem);
    const own = new MeanFieldSolver(decoupling, { ...options, eigensolver }).step(fields);
    expect(eigensolver).toHaveBeenCalled();
    expect(own.amplitudes.isClose(step.amplitudes, 1e-10)).toBe(true);
    for (const key of ["freeEnergy", "density"]) expect(own[key]).toBeCloseTo(step[key], 10);
    expect(own.chemicalPotential).toBeCloseTo(step.chemicalPotential, 7);

    const fixed = new MeanFieldSolver(decoupling, { grid: [4, 3], temperature, chemicalPotential: -0.4 });
    const mean = momentumGrid(decoupling.terms.lattice, [4, 3]).reduce(
      (sum, k) => sum.plus(fixed.atMomentum(fields, k).amplitudes, 1 / 12),
      decoupling.values(),
    );
    expect(mean.isClose(fixed.step(fields).amplitudes, 1e-13)).toBe(true);
    expect(() => solver.atMomentum(fields, [0, 0])).toThrow(/chemicalPotential/);
  },
);

test("an eigensolver that gives wrong eigenpairs is refused", () => {
  const negated = (matrix) => ({ ...eigensystem(matrix), values: eigensystem(matrix).values.map((x) => -x) });
  for (const eigensolver of [negated, () => undefined, "lapack"])
    expect(() => meanField(hubbard(-4), { grid: 2, chemicalPotential: -1, eigensolver })).toThrow(/eigensolver must/);
});

test("a decoupling takes further terms as if it were made from the sum", () => {
  const more = [
    { op: "n n", value: -0.7, neighbors: 1 },
    { op: "n n", value: 0.2, neighbors: 2 },
    { op: "n", value: 0.1 },
  ];
  const added = decouple(extendedHubbard()).plus(operatorOf({ ...hubbardKeys(0), terms: more }));
  const whole = decouple(extendedHubbard(...more));
  expect(added.slots).toHaveLength(whole.slots.length);
  const hint = whole.toHint(uneven(whole));
  const [a, b] = [added, whole].map((one) =>
    new MeanFieldSolver(one, { grid: 3, chemicalPotential: -1 }).step(one.fields(one.fromHint(hint))),
  );
  expect(a.grandPotential).toBeCloseTo(b.grandPotential, 12);
  expect(() => whole.plus(chain())).toThrow(/orbitals of the decoupled model/);
});

test("a squarified decoupling has periodic matrices and the same step", () => {
  const decoupling = decouple(operatorOf({ ...hubbardKeys(-3), lattice: { kind: "honeycomb" } }));
  const fields = uneven(decoupling);
  const shift = (one) => {
    const [here, there] = [0.2, 1.2].map((k) => one.freeze(fields).matrix([k, 0.1]).data);
    return Math.max(...here.map((x, at) => Math.abs(x - there[at])));
  };
  expect(shift(decoupling)).toBeGreaterThan(0.1);
  expect(shift(decoupling.squarified())).toBeLessThan(1e-14);
  const [a, b] = [decoupling, decoupling.squarified()].map(
    (one) => new MeanFieldSolver(one, { grid: 3, chemicalPotential: -1 }).atMomentum(fields, [0.2, 0.1]).amplitudes,
  );
  expect(a.isClose(b, 1e-13)).toBe(true);
});

test("the fields alone give Γ(k) and Δ(k), and only real diagonal values are valid", () => {
  const decoupling = decouple(chain({ op: "n n", value: 1, neighbors: 1 }));
  const fields = decoupling.values(({ kind, diagonal }) => (diagonal ? 0.5 : kind === "normal" ? 0.2 : 0.3));
  const { data } = decoupling.freeze(fields, 0, { fieldsOnly: true }).matrix([0.1]);
  expect(data[0]).toBeCloseTo(0.5 + 0.4 * Math.cos(0.2 * Math.PI), 14);
  expect(data[5]).toBeCloseTo(0.6 * Math.sin(0.2 * Math.PI), 14);
  const edited = fields.copy();
  edited.set(0, [0, 1]);
  expect([fields, edited, decouple(chain()).values()].map((one) => decoupling.isValid(one))).toEqual([
    true,
    false,
    false,
  ]);
  const solver = new MeanFieldSolver(decoupling, { grid: 4, chemicalPotential: 0 });
  expect(solver.loop(fields, { update: (old) => old.times(2), maxIterations: 3 }).fields).toEqual(fields.times(4));
});

test.each([
  [0, ["hartree", "fock", "pairing"]],
  [0.2, ["hartree", "fock", "pairing"]],
  [0.2, ["hartree", "fock"]],
])("a fixed filling at temperature %d with %s takes few passes to the solution of its μ", (temperature, channels) => {
  const decoupling = decouple(extendedHubbard(), channels);
  const passes = vi.spyOn(decoupling, "freeze");
  const solver = new MeanFieldSolver(decoupling, { grid: 8, temperature, filling: 0.7 });
  const result = solver.loop(uneven(decoupling));
  expect(result.converged).toBe(true);
  expect(passes.mock.calls.length).toBeLessThan(2 * result.residuals.length);
  const { chemicalPotential, fields } = result;
  const check = new MeanFieldSolver(decoupling, { grid: 8, temperature, chemicalPotential }).step(fields);
  expect(check.density).toBeCloseTo(0.7, 11);
  expect(check.nextFields.isClose(fields, 3e-10)).toBe(true);
  const early = solver.loop(uneven(decoupling), { maxIterations: 9 });
  expect(early.freeEnergy).toBeCloseTo(solver.step(early.fields).freeEnergy, 11);
});

test("an unconverged start below the converged solution is not passed over in silence", () => {
  const options = { ...neel, grid: 4, chemicalPotential: 2, temperature: 0.1, channels: ["hartree"] };
  const hint = meanField(hubbard(4), options).hint.map((entry) => ({
    ...entry,
    value: entry.from === entry.to ? 0.5 : 0,
  }));
  const solution = meanField(hubbard(4), { ...options, hint, maxIterations: 5 });
  expect(solution.converged).toBe(true);
  expect(solution.warnings).toEqual([expect.stringMatching(/did not converge, but went .* lower/)]);
  expect(meanField(hubbard(4), options).warnings).toEqual([]);
});
