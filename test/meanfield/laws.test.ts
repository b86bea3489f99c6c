// Mean field against exact diagonalization and against itself, on random complex quartic models.
import { describe, expect, test } from "vitest";
import {
  allEnergies,
  allStates,
  ConvergenceError,
  configure,
  decouple,
  expectation,
  fermion,
  gapKernel,
  gibbsState,
  hilbertSpace,
  lattice,
  MeanFieldSolver,
  meanField,
  momentumGrid,
  runJob,
  sector,
  sum,
  term,
} from "../../src/index.js";
import { add, multiply, scale } from "../../src/math/complex.js";
import { Random } from "../../src/math/random.js";

const [CELLS, temperature, chemicalPotential] = [3, 0.35, 0.2];
const ensemble = { grid: CELLS, temperature, chemicalPotential };
const total = (values) => [...values].reduce((a, b) => a + b, 0);

function randomModel(seed) {
  const random = new Random(seed);
  const draw = () => [random.uniform(-1, 1), random.uniform(-1, 1)];
  const space = hilbertSpace(lattice({ vectors: [[1]], positions: [[0], [0.37]], size: CELLS }), fermion());
  const mode = () => [Math.floor(random.uniform(0, 2)), [Math.floor(random.uniform(0, 2))]];
  const products = (op, count) =>
    Array.from({ length: count }, () => term(space, op, { value: draw(), motif: op.split(" ").map(mode), hc: true }));
  const hamiltonian = sum(space, [...products("c+ c", 6), ...products("n n", 2), ...products("c+ c+ c c", 10)]);
  const solver = new MeanFieldSolver(decouple(hamiltonian), ensemble);
  return { space, hamiltonian, solver, fields: solver.decoupling.values(draw) };
}

describe.each([1, 2, 3, 4])("random model %i", (seed) => {
  const { space, hamiltonian, solver, fields } = randomModel(seed);
  const whole = sector(space, {});
  const grand = hamiltonian.minus(term(space, "n", { value: chemicalPotential }));

  test("the decoupled energy is that of the trial Hamiltonian's many-body Gibbs state", () => {
    const trial = solver.decoupling.slots.map(({ kind, i, j, cell, diagonal }, slot) =>
      diagonal
        ? term(space, "n", { value: fields.get(slot)[0] - chemicalPotential, sublattices: [i] })
        : term(space, kind === "normal" ? "c+ c" : "c+ c+", {
            value: fields.get(slot),
            bonds: [[i, j, cell]],
            hc: true,
          }),
    );
    const hoppings = solver.decoupling.terms.hoppings.map(({ i, j, cell, value }) =>
      term(space, "c+ c", {
        value,
        motif: [
          [i, [0]],
          [j, cell],
        ],
      }),
    );
    const state = gibbsState(allStates(sum(space, [...trial, ...hoppings]), whole), temperature);
    const step = solver.step(fields);
    expect(step.energy).toBeCloseTo(expectation(hamiltonian, state)[0] / CELLS, 10);
    expect(step.density).toBeCloseTo(expectation(term(space, "n"), state)[0] / CELLS, 10);
  });

  test("Ω is above the exact one of the same ring, before and after convergence", () => {
    const weights = allEnergies(grand, whole).energies.map((energy) => Math.exp(-energy / temperature));
    const exact = (-temperature * Math.log(total(weights))) / CELLS;
    const { grandPotential } = meanField(hamiltonian, { ...ensemble, starts: 2 });
    expect(grandPotential).toBeGreaterThan(exact);
    expect(solver.step(fields).grandPotential).toBeGreaterThan(grandPotential);
  });

  test("the two forms of Ω agree at self-consistency", () => {
    const { converged, amplitudes, fields: settled, grandPotential } = solver.loop(fields);
    const { decoupling } = solver;
    const model = decoupling.freeze(settled, chemicalPotential, { nambu: true });
    const momenta = momentumGrid(space.lattice, CELLS);
    const traces = momenta.map((k) => model.matrix(k).at(0, 0)[0] + model.matrix(k).at(1, 1)[0]);
    const logs = model
      .bands(momenta)
      .flatMap((all) => [...all].map((E) => Math.log(2 * Math.cosh(E / 2 / temperature))));
    const doubleCounted = decoupling.slots.map(({ diagonal }, slot) => {
      const [field, amplitude] = [settled.get(slot), amplitudes.get(slot)];
      return (diagonal ? 0.5 : 1) * (field[0] * amplitude[0] + field[1] * amplitude[1]);
    });
    const second = (total(traces) - temperature * total(logs)) / (2 * CELLS) - total(doubleCounted);
    expect(converged).toBe(true);
    expect(grandPotential).toBeCloseTo(second + decoupling.terms.constant, 8);
  });

  test("a doubled cell has the same solution and the same kernel", () => {
    const warm = { temperature: 4, chemicalPotential };
    const cells = [{ grid: 6 }, { grid: 3, cell: [2] }];
    const [small, large] = cells.map((cell) => meanField(hamiltonian, { ...warm, ...cell, starts: 0 }));
    expect(large.grandPotential).toBeCloseTo(small.grandPotential, 9);
    const [few, many] = cells.map((cell) => [...gapKernel(hamiltonian, { ...warm, ...cell }).eigenvalues]);
    for (const value of few) expect(many).toContainEqual(expect.closeTo(value, 8));
  });

  test("K is the derivative of one iteration about the normal state", () => {
    const warm = { grid: 7, temperature: 2, chemicalPotential };
    const { slots, matrix } = gapKernel(hamiltonian, warm);
    const { decoupling } = solver;
    const warmSolver = new MeanFieldSolver(decoupling, warm);
    const normal = warmSolver.loop(decoupling.values()).fields;
    const places = slots.map((own) =>
      decoupling.slots.findIndex(
        ({ kind, i, j, cell }) => `${[kind, i, j, cell]}` === `pairing,${[own.i, own.j, own.cell]}`,
      ),
    );
    const gap = decoupling.values(({ kind }, slot) => (kind === "pairing" ? fields.get(slot) : 0));
    const { nextFields } = warmSolver.step(normal.plus(gap, 1e-5));
    for (const [row, place] of places.entries()) {
      const applied = places.reduce((sum, from, n) => add(sum, multiply(matrix.at(row, n), gap.get(from))), [0, 0]);
      expect(scale(nextFields.get(place), 1e5)).toEqual(applied.map((part) => expect.closeTo(part, 7)));
    }
  });
});

test("an iteration has the same bits on any number of threads", () => {
  const { solver, fields } = randomModel(5);
  const fine = new MeanFieldSolver(solver.decoupling, { grid: 2000, temperature, filling: 0.9 });
  const [one, three] = [1, 3].map((threads) => {
    configure({ threads });
    return fine.step(fields);
  });
  expect(three).toEqual(one);
});

describe("bands of a frozen solution", () => {
  const spinless = (attraction, task) => ({
    lattice: { kind: "square" },
    sites: { kind: "fermion" },
    terms: [
      { op: "c+ c", value: -1, neighbors: 1, hc: true },
      { op: "n n", value: -attraction, neighbors: 1 },
    ],
    task,
  });
  const chern = (attraction, chemicalPotential, more = {}) => {
    const solution = { grid: 12, chemicalPotential, channels: ["pairing"], starts: 1, ...more };
    return runJob(spinless(attraction, { kind: "chern", grid: 24, bands: [0], meanField: solution })).chern;
  };

  test("p + ip pairing has a Chern number of ±1 inside the band, and none below it", () => {
    expect(Math.abs(chern(3, -1.5))).toBe(1);
    expect(Math.abs(chern(12, -4.5))).toBe(0);
  });

  test("a solution that does not converge has none", () => {
    expect(() => chern(3, -1.5, { maxIterations: 2, channels: ["hartree", "pairing"] })).toThrow(ConvergenceError);
  });

  test("a normal state keeps its number of bands, counted from μ", () => {
    const solution = { grid: 8, temperature: 2, chemicalPotential: 1, channels: ["hartree", "pairing"] };
    const { bands } = runJob(spinless(-0.5, { kind: "bands", momenta: [[0, 0]], meanField: solution }));
    expect(bands).toEqual([[expect.closeTo(-4, 8)]]);
  });
});
