import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { enlarged } from "../../src/algebra/supercell.js";
import * as el from "../../src/index.js";
import { momentumGrid } from "../../src/lattice/momenta.js";

afterAll(() => el.configure({ threads: undefined }));
const { term, sum, blochModel, fermionTerms } = el;
const spaceOf = (options, site = el.fermion()) => el.hilbertSpace(el.lattice(options), site);
const hopping = (kind) => term(spaceOf({ kind }), "c+ c", { value: -1, neighbors: 1, hc: true });
const sorted = (rows) => rows.flatMap((row) => [...row]).sort((a, b) => a - b);
function expectClose(actual, expected, tolerance = 1e-11) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...Array.from(actual, (x, i) => Math.abs(x - expected[i])))).toBeLessThan(tolerance);
}

/** No symmetry at all, so that a wrong sign or a swapped index shows. */
function generic(options = {}) {
  const space = spaceOf({ kind: "honeycomb", ...options }, el.electron());
  const bond = (op, value, ...bonds) => term(space, op, { value, bonds, hc: true });
  return sum(space, [
    bond("cup+ cup", [-1, 0.2], [0, 1, [0, 0]], [0, 1, [-1, 0]]),
    bond("cdn+ cup", [0.3, 0.7], [1, 0, [0, 1]], [0, 0, [1, -1]]),
    bond("cdn cdn+", [0.4, -0.5], [1, 1, [2, 0]], [0, 1, [0, 0]]),
    term(space, "Sy", { value: 0.6, sublattices: [1] }),
  ]);
}

function kitaev(mu, gap) {
  const space = spaceOf({ kind: "chain" });
  const bond = (op, value) => term(space, op, { value, neighbors: 1, hc: true });
  return sum(space, [bond("c+ c", -1), bond("c+ c+", gap), term(space, "n", { value: -mu })]);
}

test("graphene's matrix holds the positions, and its squarified form is periodic", () => {
  const model = blochModel(hopping("honeycomb"));
  const [k1, k2] = [0.13, -0.41].map((k) => 2 * Math.PI * k);
  const angles = [(k1 + k2) / 3, (k2 - 2 * k1) / 3, (k1 - 2 * k2) / 3];
  const f = [Math.cos, Math.sin].map((part) => -angles.reduce((total, angle) => total + part(angle), 0));
  expectClose(model.matrix([0.13, -0.41]).at(0, 1), f);
  const square = model.squarified();
  expectClose(square.matrix([1.13, 0.59]).data, square.matrix([0.13, -0.41]).data);
  for (const form of [model, square])
    expectClose(form.bands([[0.13, -0.41]])[0], [-Math.hypot(...f), Math.hypot(...f)]);
  expectClose(model.matrix([0.13, -0.41], model.matrix([0.13, -0.41])).at(0, 1), [2 * f[0], 2 * f[1]]);
});

test("the bands at a twisted cluster's momenta are its one-particle levels", () => {
  const twist = [0.7, -1.9];
  const H = generic({ size: [3, 4], twist });
  const momenta = momentumGrid(H.space.lattice, [3, 4]).map(([a, b]) => [
    a + twist[0] / (6 * Math.PI),
    b + twist[1] / (8 * Math.PI),
  ]);
  expectClose(sorted(blochModel(H).bands(momenta)), el.eigenvalues(el.oneParticleMatrix(H).matrix));
});

test.each([
  [2, 3],
  [6, 6],
])("a cell of %i × %i folds the bands, and has eigenvectors", (a, b) => {
  const [model, k] = [blochModel(enlarged(generic(), [a, b])), [0.3, 0.8]];
  const folded = momentumGrid(model.lattice, [a, b]).map(([x, y]) => [x + k[0] / a, y + k[1] / b]);
  expectClose(model.bands([[0, 0], k])[1], sorted(blochModel(generic()).bands(folded)));
  const [matrix, { values, vectors }] = [model.matrix(k), model.eigenstates([[0, 0], k])[1]];
  for (let row = 0; row < values.length; row++) {
    const image = [0, 0];
    for (let j = 0; j < values.length; j++) {
      const [[p, q], [r, s]] = [matrix.at(row, j), vectors.at(j, 1)];
      image[0] += p * r - q * s;
      image[1] += p * s + q * r;
    }
    expectClose(
      image,
      vectors.at(row, 1).map((x) => x * values[1]),
    );
  }
  expect(Math.hypot(...vectors.column(1).data)).toBeCloseTo(1, 12);
});

test("the Nambu matrix of a p-wave chain that carries a current", () => {
  const space = spaceOf({ kind: "chain" });
  const H = kitaev(0.5, [0.3, 0.4]).plus(term(space, "c+ c", { value: [0, 0.2], neighbors: 1, hc: true }));
  const [cos, sin] = [Math.cos(0.4 * Math.PI), Math.sin(0.4 * Math.PI)];
  const [xi, drift] = [-2 * cos - 0.5, -0.4 * sin];
  const model = blochModel(H);
  expectClose(model.matrix([0.2]).data, [xi + drift, 0, -0.8 * sin, -0.6 * sin, -0.8 * sin, 0.6 * sin, drift - xi, 0]);
  expectClose(model.bands([[0.2]])[0], [drift - Math.hypot(xi, sin), drift + Math.hypot(xi, sin)]);
});

test("terms come in canonical form", () => {
  const space = spaceOf({ kind: "chain" });
  const mode = (x) => ({ orbital: 0, cell: [x] });
  expect(fermionTerms(term(space, "n n", { value: 2, bonds: [[0, 0, [-1]]] })).interactions).toEqual([
    { modes: [mode(0), mode(1), mode(0), mode(1)], value: [2, 0], diagonal: true },
  ]);
  const holes = fermionTerms(term(space, "c c+", { value: 3 }));
  expect([holes.constant, holes.hoppings]).toEqual([3, [{ i: 0, j: 0, cell: [0], value: [-3, 0] }]]);
  const spinFlip = term(spaceOf({ kind: "chain" }, el.electron()), "cup+ cdn", { value: 1, hc: true });
  expect(fermionTerms(spinFlip).orbitals.map(({ name, spin }) => [name, spin])).toEqual([
    ["cdn", -0.5],
    ["cup", 0.5],
  ]);
});

test("the listed terms add up to the operator again", () => {
  const space = spaceOf({ kind: "chain", size: 3 }, el.electron());
  const bond = (op, value) => term(space, op, { value, neighbors: 1, hc: true });
  const H = sum(space, [
    bond("S.S", 0.7),
    bond("Sx Sz", 0.3),
    bond("cdn cup", [0.2, 0.5]),
    bond("cup cdn+", [0.4, -0.1]),
    term(space, "cup cdn+ cdn cdn+", { value: [0.3, 0.8], hc: true }),
  ]);
  const { orbitals, constant, hoppings, pairings, interactions } = fermionTerms(H);
  const product = (value, hc, ...factors) => {
    const op = factors.map(([{ orbital }, dagger]) => orbitals[orbital].name + dagger).join(" ");
    const on = [0, 1, 2].map((x) => factors.map(([{ cell }]) => (x + cell[0] + 3) % 3));
    return term(space, op, { value, hc, on });
  };
  const pair =
    (hc, dagger) =>
    ({ i, j, cell, value }) =>
      product(value, hc, [{ orbital: i, cell: [0] }, "+"], [{ orbital: j, cell }, dagger]);
  const quartic = ({ modes: [a, b, c, d], value, diagonal }) =>
    product(value, !diagonal, [a, "+"], [b, "+"], [d, ""], [c, ""]);
  const rebuilt = sum(space, [
    ...hoppings.map(pair(false, "")),
    ...pairings.map(pair(true, "+")),
    ...interactions.map(quartic),
  ]);
  const left = rebuilt.plus(3 * constant).minus(H);
  const dense = el.denseMatrix(left, el.sector(space));
  expect(Math.max(...dense.data.map(Math.abs))).toBeLessThan(1e-13);
  expect(interactions.filter(({ diagonal }) => !diagonal).length).toBeGreaterThan(2);
});

test("terms beyond mean field are refused", () => {
  const space = spaceOf({ kind: "chain" }, el.electron({ orbitals: 2 }));
  const [a, b, c, d] = fermionTerms(term(space, "n")).orbitals.map(({ name }) => name);
  expect(() => fermionTerms(term(space, "n n n"))).toThrow(/at most quartic/);
  expect(() => fermionTerms(term(space, `${a}+ ${b} ${c} ${d}`, { hc: true }))).toThrow(/changes the number/);
});

test("what has no bands is refused", () => {
  const space = spaceOf({ kind: "chain", size: 4 });
  const refused = (operator, message) => expect(() => blochModel(operator)).toThrow(message);
  refused(term(space, "c+ c", { neighbors: 1 }), /not Hermitian.*hc/);
  refused(term(space, "n", { value: [0, 1] }), /not real/);
  refused(term(space, "n", { on: [[1]] }), /repeat in every cell/);
  refused(term(space, "c", { hc: true }), /odd/);
  refused(term(space, "n n", { neighbors: 1 }), /meanField/);
  refused(term(spaceOf({ kind: "chain" }, el.electron()), "n n", { neighbors: 1 }), /meanField/);
  refused(term(spaceOf({ kind: "chain" }, el.spin(0.5)), "Sz"), /fermions/);
  refused(term(spaceOf({ kind: "chain" }, el.electron({ doubleOccupancy: false })), "n"), /fermions/);
  const model = blochModel(hopping("square"));
  expect(() => model.bands([[0]])).toThrow(/momenta\[0\] must have 2/);
  expect(() => model.ribbon({ width: 1e5 })).toThrow(el.CapacityError);
  expect(() => model.densityOfStates({ grid: 4, projections: [[0, 0]] })).toThrow(/more than once/);
  expect(() => model.densityOfStates({ grid: 4, window: [1, 0] })).toThrow(/window/);
});

test("the tetrahedron method meets closed forms in one, two and three dimensions", () => {
  const chain = blochModel(hopping("chain")).densityOfStates({ grid: 4000, window: [-1.9, 1.9] });
  expectClose(
    chain.cumulative,
    chain.energies.map((E) => Math.acos(-E / 2) / Math.PI),
    1e-6,
  );
  const mean = (a, b) => (Math.abs(a - b) < 1e-14 ? a : mean((a + b) / 2, Math.sqrt(a * b)));
  const square = blochModel(hopping("square")).densityOfStates({ grid: 200, window: [1, 3.5], points: 50 });
  expectClose(
    square.density,
    square.energies.map((E) => 1 / (4 * Math.PI * mean(1, E / 4))),
    1e-4,
  );
  // The cubic lattice's count is the chain's, averaged over the square lattice's energies.
  const plane = sorted(blochModel(hopping("square")).bands(momentumGrid(el.square(), 200)));
  const below = (E) => plane.reduce((n, e) => n + Math.acos(Math.max(-1, Math.min(1, (e - E) / 2))), 0) / Math.PI / 4e4;
  const cubic = blochModel(hopping("cubic")).densityOfStates({ grid: 40, points: 12 });
  expectClose(cubic.cumulative, cubic.energies.map(below), 1e-3);
});

test("kagome's flat band keeps its weight", () => {
  const { density } = blochModel(hopping("kagome")).densityOfStates({ grid: 30, window: [1.999, 2.001], points: 1 });
  expect(density[0] * 0.002).toBeCloseTo(1, 2);
});

test("Gaussians and their projections match a direct sum", () => {
  const model = blochModel(generic());
  const options = { grid: [3, 5], broadening: 0.3, window: [0.4999, 0.5001], points: 1, projections: "sites" };
  const { density, projections } = model.densityOfStates(options);
  const expected = [0, 0];
  for (const { values, vectors } of model.eigenstates(momentumGrid(model.lattice, [3, 5]))) {
    for (const [band, E] of values.entries()) {
      const height = Math.exp(-((E - 0.5) ** 2) / 0.18) / (15 * 0.3 * Math.sqrt(2 * Math.PI));
      for (let i = 0; i < 4; i++) expected[i >> 1] += height * Math.hypot(...vectors.at(i, band)) ** 2;
    }
  }
  expectClose(
    [density[0], ...projections.map((part) => part.density[0])],
    [expected[0] + expected[1], ...expected],
    1e-7,
  );
});

test.each([
  [0, 5],
  [1, 33],
])("a ribbon open along %i, of width %i, has the levels of a cylinder", (open, width) => {
  const size = open ? [3, width] : [width, 3];
  const cylinder = generic({ size, boundary: size.map((_, axis) => (axis === open ? "open" : "periodic")) });
  const { bands, firstEdge } = blochModel(cylinder).ribbon({ open, width, edge: 2, momenta: [[0], [1 / 3], [2 / 3]] });
  expectClose(sorted(bands), el.eigenvalues(el.oneParticleMatrix(cylinder).matrix));
  expect(firstEdge[1].reduce((total, weight) => total + weight)).toBeCloseTo(8, 10);
});

test("degenerate edge states are told apart", () => {
  const zigzag = blochModel(hopping("honeycomb")).ribbon({ width: 30, edge: 1, momenta: [[0.45]] });
  const weight = 1 - 4 * Math.cos(0.45 * Math.PI) ** 2;
  expectClose(
    [...zigzag.firstEdge[0].slice(29, 31), ...zigzag.lastEdge[0].slice(29, 31)],
    [weight, 0, 0, weight],
    1e-7,
  );
  const majoranas = blochModel(kitaev(0, 1)).ribbon({ width: 10, edge: 1 });
  expectClose([majoranas.bands[0][9], majoranas.firstEdge[0][9], majoranas.lastEdge[0][10]], [0, 1, 1], 1e-9);
});

test("the number of threads changes no bit", () => {
  const model = blochModel(generic());
  const run = (threads) => {
    el.configure({ threads });
    return [model.densityOfStates({ grid: 40, projections: "orbitals" }), model.ribbon({ width: 6, points: 20 })];
  };
  expect(run(3)).toEqual(run(1));
});

test("the tasks give Kane and Mele's gap, and tables and plots of it", () => {
  const system = el.parseJob(readFileSync("examples/kane-mele-edge-states.toml", "utf8"));
  const run = (task) => {
    const job = { ...system, task };
    const result = el.runJob(job);
    expect(el.formatResult(result)).not.toMatch(/NaN|undefined/);
    expect(el.resultTable(result, job).rows.flat()).not.toContain(undefined);
    expect(el.resultPlot(result, job).panels).toHaveLength(1);
    return result;
  };
  const gap = 3 * Math.sqrt(3) * 0.06;
  expectClose(run({ kind: "bands", path: ["G", "K", "M"], points: 4 }).bands[4], [-gap, -gap, gap, gap]);
  expectClose(run({ kind: "bandDensity", grid: 12, window: [-0.3, 0.3], points: 1 }).cumulative, [2]);
  const { bands, firstEdge } = run({ kind: "ribbon", width: 12, points: 11 });
  expectClose(bands[5].slice(22, 26), [0, 0, 0, 0], 1e-8);
  expectClose(firstEdge[5].slice(22, 26), [1, 1, 0, 0], 0.02);
  expect(() => run({ kind: "bands", momenta: [[0, 0]], points: 3 })).toThrow(/not both/);
});
