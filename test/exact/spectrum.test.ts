import { expect, test } from "vitest";
import {
  allEnergies,
  allStates,
  applyOperator,
  CapacityError,
  chain,
  fermion,
  hilbertSpace,
  InputError,
  SymmetryError,
  sector,
  spin,
  term,
  xxz,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { ascending, expectClose, expectOrthonormal } from "../math/planted.js";

const LENGTH = 9;
const ring = hilbertSpace(chain(LENGTH), fermion());
const hopping = term(ring, "c+ c", { value: -1, neighbors: 1, hc: true });
const band = range(LENGTH).map((k) => -2 * Math.cos((2 * Math.PI * k) / LENGTH));
const triples = range(LENGTH).flatMap((a) => range(a).flatMap((b) => range(b).map((c) => [a, b, c])));
const levelsOf = (orbitals) => ascending(orbitals.map(([a, b, c]) => band[a] + band[b] + band[c]));

test("free fermions have the sums of their band", () => {
  expectClose(allEnergies(hopping, sector(ring, { particles: 3 })).energies, levelsOf(triples), 1e-13);
});

test("the states of a complex sector are orthonormal eigenstates", () => {
  const { energies, states, vectors } = allStates(hopping, sector(ring, { particles: 3, momentum: [2] }));
  expectClose(energies, levelsOf(triples.filter(([a, b, c]) => (a + b + c) % LENGTH === 2)), 1e-13);
  expectOrthonormal(states.map((state) => state.amplitudes));
  states.forEach((state, level) => {
    const wanted = state.amplitudes.data.map((part) => energies[level] * part);
    expectClose(applyOperator(hopping, state).amplitudes.data, wanted, 1e-13);
    expect(state.amplitudes.data.buffer).toBe(vectors.data.buffer);
  });
});

test("a sector with no state has no level", () => {
  const { energies, states } = allStates(hopping, sector(ring, { particles: 0, momentum: [1] }));
  expect([energies.length, states.length]).toEqual([0, 0]);
});

test("what cannot be solved is refused", () => {
  const large = xxz({ length: 40 });
  expect(() => allEnergies(large.hamiltonian, large.sector)).toThrow(CapacityError);
  expect(() => allStates(large.hamiltonian, large.sector)).toThrow(/all states in a sector of 137,846,528,820 states/);
  const spins = hilbertSpace(chain(4), spin(0.5));
  expect(() => allEnergies(term(spins, "Sx"), sector(spins, { sz: 0 }))).toThrow(SymmetryError);
  expect(() => allEnergies(hopping, sector(ring), { count: 2 } as never)).toThrow(InputError);
});
