import { afterEach, expect, test } from "vitest";
import { engine } from "../../bindings/engine.js";
import { packingOf } from "../../bindings/product/packing.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { expand } from "../../src/algebra/mode-products.js";
import { residentBasis } from "../../src/exact/basis/basis.js";
import { compile } from "../../src/exact/product/entries.js";
import { rowGenerator } from "../../src/exact/product/packed-matrix.js";
import {
  configure,
  hilbertSpace,
  j1j2,
  lowestEnergies,
  lowestStates,
  sector,
  spin,
  term,
  xxz,
} from "../../src/index.js";
import { expectClose } from "../support/expect.js";

afterEach(() => configure({ threads: undefined, memoryLimit: undefined, sharedMemory: undefined }));

// At J2 = J1/2 the ground states are dimer coverings, of energy −3L/8.
const dimers = (length) => j1j2({ length, J1: 1, J2: 0.5, delta1: 1, delta2: 1 });

function groundState(model, symmetries, strategy) {
  const { energies, states, ...rest } = lowestStates(model.hamiltonian, sector(model.space, symmetries), { strategy });
  const { data } = states[0].amplitudes;
  return { energy: energies[0], bits: Buffer.from(data.buffer, data.byteOffset, data.byteLength), ...rest };
}

test.each([
  ["split", { sz: 0 }],
  ["packed", { sz: 0, momentum: [3] }],
  ["onTheFly", { sz: 0, momentum: [0], spinInversion: 1 }],
])("%s gives the same bits on one, two and five threads, and on the other build", (strategy, symmetries) => {
  const model = xxz({ length: strategy === "split" ? 20 : 22, delta: 0.8 });
  const [first, ...others] = [{ threads: 1 }, { threads: 2 }, { threads: 5 }, { sharedMemory: false }].map(
    (settings) => {
      configure(settings);
      engine().pool.awaitWorkers();
      return groundState(model, symmetries, strategy);
    },
  );
  for (const other of others) expect([other.energy, other.bits.equals(first.bits)]).toEqual([first.energy, true]);
});

test("a matrix that does not fit is partly stored, with the same bits", () => {
  const [model, symmetries] = [dimers(22), { sz: 0, momentum: [0] }];
  const whole = groundState(model, symmetries);
  configure({ memoryLimit: 4 * 2 ** 20 });
  const part = groundState(model, symmetries);
  expect([whole.strategy, part.strategy, part.bits.equals(whole.bits)]).toEqual(["packed", "partial", true]);
  expectClose([part.energy], [-8.25]);
});

test.each([
  ["split", { sz: 0 }],
  ["packed", { sz: 0, momentum: [10] }],
  ["onTheFly", { sz: 0, momentum: [0], reflection: 1 }],
])("%s is right at addresses past 2 GiB, and across that line", (strategy, symmetries) => {
  for (const below of [0, 2 ** 19]) {
    withWorkspace((workspace) => {
      workspace.evictIdle();
      workspace.allocate(2 ** 31 - below);
      expectClose([groundState(dimers(20), symmetries, strategy).energy], [-7.5]);
    });
  }
});

test("entries that need eight bytes give what the split product gives", () => {
  // The ladder's elements all differ, so the codes outgrow the bits that the columns leave.
  const space = hilbertSpace(3, [spin(100), spin(100), spin(1.5)]);
  const H = term(space, "S+ S-", { on: [[0, 1]], value: [1e-4, 1e-4], hc: true })
    .plus(term(space, "Sx Sx", { on: [[0, 1]], value: 1e-4 }))
    .plus(term(space, "Sx Sz Sz", { on: [[0, 1, 1]], value: 1e-6 }))
    .plus(term(space, "Sz", { value: 3 }));
  const whole = sector(space);
  const { columnBits } = withWorkspace((workspace) => {
    const basis = residentBasis(workspace, whole);
    const operator = compile(space.layout, expand(H));
    return packingOf(workspace, rowGenerator(workspace, { operator, rows: basis, columns: basis }), Infinity);
  });
  expect(columnBits).toBe(32);
  const [packed, split] = ["packed", "split"].map((strategy) => lowestEnergies(H, whole, { strategy }).energies);
  expectClose(packed, split, 1e-8);
});

test("10,000 small solves in one loop run in flat memory", () => {
  const sizes = [];
  for (let seed = 0; seed < 10_000; seed++) {
    const { hamiltonian, sector } = xxz({ length: 6, disorder: 2, seed });
    lowestStates(hamiltonian, sector);
    if (seed === 500 || seed === 9999) sizes.push(engine().arena.memory.buffer.byteLength);
  }
  expect(sizes[1]).toBe(sizes[0]);
});

test("a second call builds nothing again, and a cancelled one leaves nothing behind", () => {
  const { hamiltonian, space } = dimers(16);
  const chosen = sector(space, { sz: 0, momentum: [0] });
  const available = () => withWorkspace((workspace) => [workspace.evictIdle(), workspace.availableBytes][1]);
  const before = available();
  const stop = ({ stage }) => {
    if (stage === "matrix") throw new Error("cancelled");
  };
  expect(() => lowestEnergies(hamiltonian, chosen, { onProgress: stop })).toThrow("cancelled");
  expect(available()).toBe(before);
  const stages = [new Set(), new Set()];
  for (const seen of stages) lowestEnergies(hamiltonian, chosen, { onProgress: ({ stage }) => seen.add(stage) });
  expect(stages.map((seen) => [...seen])).toEqual([["basis", "matrix", "solver"], ["solver"]]);
});
