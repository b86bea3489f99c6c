// What is left of a space once a call has returned: states, checkpoints, and the bits of results.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { VectorSpace } from "../../bindings/vectors/space.js";
import {
  CapacityError,
  configure,
  correlationMatrix,
  evolve,
  expectation,
  interiorEnergies,
  lowestEigenvalues,
  lowestStates,
  matrixElements,
  overlap,
  thermal,
  xxz,
} from "../../src/index.js";
import { checkpointFile } from "../../src/node/checkpoint.js";
import { SaveEvery, Stop } from "../checkpoint/support.js";
import { expectClose } from "../math/planted.js";
import { TINY_PAGES, withPages } from "../support/pages.js";

const { hamiltonian, sector } = xxz({ length: 12, disorder: 1 });
const folder = mkdtempSync(join(tmpdir(), "spaces-"));

afterEach(() => {
  vi.restoreAllMocks();
  configure({ memoryLimit: undefined });
});
afterAll(() => rmSync(folder, { recursive: true }));

test("both spaces give the same bits", () => {
  const [resident, paged] = [undefined, TINY_PAGES].map((paging) =>
    withPages(paging, () => {
      const { energies, states, products } = lowestStates(hamiltonian, sector, { count: 3 });
      return {
        lowest: [energies, products, states[2].amplitudes],
        interior: interiorEnergies(hamiltonian, sector, { count: 5, method: "polfed", strategy: "packed" }),
        evolved: evolve(hamiltonian, states[1], [-1, 2], { method: "chebyshev" }).states.map((one) => one.amplitudes),
        thermal: thermal(hamiltonian, sector, { temperatures: [1], method: "lanczos", samples: 4 }),
      };
    }),
  );
  expect(paged).toEqual(resident);
});

test("a state stays in its pages, and is read there, until its amplitudes are asked for", () => {
  withPages(TINY_PAGES, () => {
    const { energies, states } = lowestStates(hamiltonian, sector);
    const [state] = states;
    const load = vi.spyOn(VectorSpace.prototype, "load");
    expectClose([state.norm, overlap(state, state)[0], expectation(hamiltonian, state)[0]], [1, 1, energies[0]], 1e-12);
    expect(load).not.toHaveBeenCalled();
    expect(state.stored.pages).toBeDefined();

    const { data } = { ...state }.amplitudes;
    expect(state.stored.pages).toBeUndefined();
    for (const i of data.keys()) data[i] *= 2;
    expect(expectation(hamiltonian, state)[0]).toBeCloseTo(4 * energies[0], 10);
  });
});

test("a call brings each state in once", () => {
  const { energies, states } = lowestStates(hamiltonian, sector, { count: 6 });
  const load = vi.spyOn(VectorSpace.prototype, "load");
  const diagonal = [...energies].flatMap((energy, j) => [...energies.keys()].map((i) => (i === j ? energy : 0)));
  expectClose(matrixElements(hamiltonian, states).data, diagonal, 1e-8);
  expect(load).toHaveBeenCalledTimes(6);
  load.mockClear();
  expect(correlationMatrix(states[0], "Sz Sz").at(3, 3)[0]).toBeCloseTo(0.25, 12);
  expect(load).toHaveBeenCalledTimes(1);
});

test("states that cannot all be held give the same elements", () => {
  const large = xxz({ length: 18, disorder: 1 });
  const { states } = lowestStates(large.hamiltonian, large.sector, { count: 2, tolerance: 1e-3 });
  const many = Array.from({ length: 12 }, (_, i) => states[i % 2]);
  const ample = matrixElements(large.hamiltonian, many);
  configure({ memoryLimit: 2 ** 22 });
  const load = vi.spyOn(VectorSpace.prototype, "load");
  expect(matrixElements(large.hamiltonian, many)).toEqual(ample);
  expect(load.mock.calls.length).toBeGreaterThan(12);
});

test.each([
  [undefined, TINY_PAGES],
  [TINY_PAGES, undefined],
])("a checkpoint of one space resumes in the other", (first, second) => {
  const path = join(folder, "checkpoint");
  const solve = (checkpoint?) => lowestStates(hamiltonian, sector, { count: 3, checkpoint }).states[2].amplitudes;
  expect(() => withPages(first, () => solve(new SaveEvery(path, 100)))).toThrow(Stop);
  const onResume = vi.fn();
  expect(withPages(second, () => solve(checkpointFile(path, { onResume })))).toEqual(solve());
  expect(onResume).toHaveBeenCalledOnce();
});

test("in pages, a solver's vectors may be larger than all of linear memory", () => {
  configure({ memoryLimit: 2 ** 21 });
  const apply = (x, y) => {
    for (let i = 0; i < x.length; i++) y[i] = (i === 777 ? -3 : i % 5) * x[i];
  };
  const solve = () => lowestEigenvalues({ dimension: 2 ** 19, apply }).energies;
  expect(solve).toThrow(CapacityError);
  expectClose(withPages({ ...TINY_PAGES, limitBytes: 2 ** 24 }, solve), [-3], 1e-12);
});
