import { afterAll, describe, expect, test } from "vitest";
import {
  CapacityError,
  chain,
  configure,
  electron,
  evolve,
  fermion,
  hilbertSpace,
  InputError,
  overlap,
  productState,
  State,
  SymmetryError,
  sector,
  spin,
  term,
  Vector,
  xxz,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { distance, embedded, exponential, randomState } from "../support/evolution.js";
import { expectClose } from "../support/expect.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";
import { ring } from "../support/sectors.js";

const METHODS = ["chebyshev", "eigenbasis", "magnus"];
const neel = (length) => range(length).map((i) => (i % 2 ? -0.5 : 0.5));
const one = hilbertSpace(1, spin());
const up = productState(sector(one), [0.5]);

afterAll(() => configure({ threads: undefined, memoryLimit: undefined }));

test.each(["spin 1/2, even", "spins 1/2 and 1", "fermions", "bosons", "electrons"])(
  "every method gives the dense evolution of random %s",
  (name) => {
    let compared = 0;
    for (const seed of range(4)) {
      const { space, hamiltonian, options, terms, whole } = randomProblem(FAMILIES[name], seed, { grouped: seed > 0 });
      const chosen = sector(space, options);
      if (chosen.dimension === 0) continue;
      const state = randomState(chosen, seed, seed % 2 === 0);
      const [forward, start] = [exponential(whole.matrix(terms), 0.7), embedded(state, whole.size)];
      const wanted = [forward.apply(forward.apply(start)), forward.adjoint().apply(start), start, forward.apply(start)];
      for (const method of METHODS) {
        const found = evolve(hamiltonian, state, [1.4, -0.7, 0, 0.7], { method });
        expect(found.method).toBe(method);
        const evolved = found.states.map((each) => embedded(each, whole.size));
        expectClose(evolved, wanted, method === "magnus" ? 1e-10 : 2e-12);
      }
      compared++;
    }
    expect(compared).toBeGreaterThan(1);
  },
);

describe.each(METHODS)("by %s", (method) => {
  test("a spin precesses in the right sense, from any start", () => {
    const times = [2, -1, 0.3, 2];
    const { states } = evolve(term(one, "Sx"), up, times, { method, start: 0.5 });
    const wanted = times.map((t) => [0, -Math.sin((t - 0.5) / 2), Math.cos((t - 0.5) / 2), 0]);
    expectClose(
      states.map(({ amplitudes }) => amplitudes.data),
      wanted,
      1e-10,
    );
  });

  test("no time, no state and no Hamiltonian are no error", () => {
    expect(evolve(term(one, "Sx"), up, [], { method }).states).toEqual([]);
    const nothing = new State(sector(one, { sz: 3.5 }), new Vector(0, false));
    expect(evolve(term(one, "Sz"), nothing, [1], { method }).states[0].amplitudes.length).toBe(0);
    expect(evolve(term(one, "Sx"), new State(sector(one), new Vector(2, false)), [99], { method }).states[0].norm).toBe(
      0,
    );
    const zero = term(one, "Sx", { value: 0 });
    expectClose(evolve(zero, up, [1e9], { method }).states[0].amplitudes.data, [0, 0, 1, 0], 0);
    expectClose(evolve(zero.plus(2), up, [1], { method }).states[0].amplitude(1), [Math.cos(2), -Math.sin(2)], 1e-10);
  });

  test.each([1e-150, 1e150])("units of %s change nothing", (value) => {
    const [state] = evolve(term(one, "X", { value }), up, [1 / value], { method }).states;
    expectClose(state.amplitudes.data, [0, -Math.sin(1), Math.cos(1), 0], 1e-10);
  });

  test("an absurd time is refused", () => {
    expect(() => evolve(term(one, "X"), up, [1, 1e300], { method })).toThrow(CapacityError);
  });
});

test("long times agree within the reported bounds, and the cheaper method is chosen", () => {
  const { hamiltonian, sector: half } = xxz({ length: 10, disorder: 2 });
  const state = productState(half, neel(10));
  const [stepped, dense] = ["chebyshev", "auto"].map((method) => evolve(hamiltonian, state, [4000], { method }));
  expect([dense.method, stepped.products > 2e4]).toEqual(["eigenbasis", true]);
  expect(stepped.errorBound + dense.errorBound).toBeLessThan(1e-9);
  expect(distance(...[stepped, dense].map(({ states }) => embedded(states[0], 1024)))).toBeLessThan(stepped.errorBound);
  expect(evolve(hamiltonian, state, [1e11]).states[0].norm).toBeCloseTo(1, 12);
  expect(() => evolve(hamiltonian, state, [1e15], { method: "eigenbasis" })).toThrow(/too long/);
  expect(evolve(hamiltonian, state, [1]).method).toBe("chebyshev");
});

test("a loose tolerance saves products, and is kept", () => {
  const { hamiltonian, sector: half } = xxz({ length: 8, disorder: 1 });
  const run = (tolerance) =>
    evolve(hamiltonian, productState(half, neel(8)), [1, 2, 30], { method: "chebyshev", tolerance });
  const [loose, tight] = [run(1e-4), run(1e-14)];
  expect(loose.products).toBeLessThan(tight.products);
  expect(loose.errorBound).toBeLessThan(1e-4);
  expect(distance(embedded(loose.states[2], 256), embedded(tight.states[2], 256))).toBeLessThan(loose.errorBound);
});

test("a fermion spreads as plane waves say, with a twist and at a thousand times", () => {
  const [length, twist] = [40, 0.9];
  const space = hilbertSpace(chain(length, { twist }), fermion());
  const hopping = term(space, "c+ c", { neighbors: 1, value: -1, hc: true });
  const state = productState(
    sector(space, { particles: 1 }),
    range(length).map((i) => Number(i === 0)),
  );
  const times = range(1000).map((i) => 0.05 * ((i * 7) % 1000) - 10);
  const energies = range(length).map((m) => -2 * Math.cos((2 * Math.PI * m + twist) / length));
  const mean = (part) => energies.reduce((sum, energy) => sum + part(energy) / length, 0);
  const wanted = times.map((t) => [t, mean((e) => Math.cos(e * t)), mean((e) => -Math.sin(e * t))]);
  for (const method of ["chebyshev", "eigenbasis"]) {
    const { values } = evolve(hopping, state, times, { method, observe: (each, t) => [t, ...each.amplitude(1)] });
    expectClose(values, wanted, 1e-11);
  }
});

test("strategies agree, and threads change no bit", () => {
  const { hamiltonian, sector: half } = xxz({ length: 18, disorder: 1 });
  const run = (threads, strategy) => {
    configure({ threads });
    return evolve(hamiltonian, productState(half, neel(18)), [0.2, 1.5, 3], { strategy }).states[2].amplitudes.data;
  };
  const split = run(1, "split");
  expect(run(2, "split").every((value, i) => value === split[i])).toBe(true);
  expect(run(2, "packed").every((value, i) => Math.abs(value - split[i]) < 1e-12)).toBe(true);
});

test("bad input is refused by name", () => {
  const H = term(one, "X");
  expect(() => evolve(H, up, [1, Number.NaN])).toThrow(/times\[1\]/);
  expect(() => evolve(H, up, 1)).toThrow(/times must be a list/);
  expect(() => evolve(H, up, [1], { metod: "auto" })).toThrow(/Did you mean "method"/);
  expect(() => evolve(H, up, [1], { tolerance: 0 })).toThrow(/tolerance/);
  expect(() => evolve(H, up, [1], { observe: 3 })).toThrow(/observe/);
  expect(() => evolve(3, up, [1])).toThrow(InputError);
  expect(() => evolve(H, new State(sector(one), new Vector(2, false, Float64Array.of(1, Number.NaN))), [1])).toThrow(
    /norm/,
  );
  expect(() => evolve(term(one, "S+"), up, [1])).toThrow(SymmetryError);
  const large = productState(sector(ring(18)), neel(18));
  expect(() => evolve(term(large.sector.space, "X"), large, range(1000))).toThrow(/Pass observe/);
});

describe("a product state", () => {
  test("has the amplitude 1 on its configuration, also with a group or a twist", () => {
    expect(productState(sector(ring(4), { sz: 0 }), neel(4)).amplitude(0b0101)).toEqual([1, 0]);
    expectClose(productState(sector(ring(4), { shift: { cell: 2, k: 0 } }), neel(4)).amplitude(0b0101), [1, 0]);
    const twisted = hilbertSpace(chain(3, { twist: 0.4 }), fermion());
    expectClose(productState(sector(twisted, { particles: 3, momentum: [0] }), [1, 1, 1]).amplitude(7), [1, 0]);
  });

  test("takes electrons by name or by an unambiguous number", () => {
    const all = sector(ring(4, electron()));
    for (const values of [
      ["empty", "down", "up", "double"],
      [0, -0.5, 0.5, 2],
    ]) {
      expect(productState(all, values).amplitude(1 * 4 + 2 * 16 + 3 * 64)).toEqual([1, 0]);
    }
    expect(() => productState(all, [0, 1, 1, 2])).toThrow(/1 names no single state of site 1/);
  });

  test("is refused outside the sector, partly in it, or beyond memory", () => {
    expect(() => productState(sector(ring(4), { sz: 1 }), neel(4))).toThrow(/outside the sector with sz = 1/);
    expect(() => productState(sector(ring(4), { momentum: [0] }), neel(4))).toThrow(/only 1\/2 of its weight/);
    expect(() => productState(sector(ring(4, fermion()), { momentum: [0] }), [1, 1, 1, 1])).toThrow(/outside/);
    expect(() => productState(sector(ring(4)), neel(3))).toThrow(/4 entries/);
    expect(() => productState(sector(ring(50)), neel(50))).toThrow(CapacityError);
  });
});

test("a matrix that only partly fits leaves room for what is observed", () => {
  const { hamiltonian, sector: half } = xxz({ length: 18 });
  const state = productState(half, neel(18));
  const run = () =>
    evolve(hamiltonian, state, [0.1, 0.2], { strategy: "packed", observe: (each) => overlap(state, each) });
  const { values } = run();
  configure({ memoryLimit: 7 * 2 ** 20 });
  expectClose(run().values, values, 1e-12);
  configure({ memoryLimit: 4 * 2 ** 20 });
  expect(run).toThrow(/Evolving in a sector of 48,620 states needs/);
});
