import { afterEach, expect, test } from "vitest";
import { engine } from "../../bindings/engine.js";
import { chooseTiling, TILING } from "../../bindings/product/packing.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { expand } from "../../src/algebra/mode-products.js";
import { residentBasis } from "../../src/exact/basis/basis.js";
import { compile } from "../../src/exact/product/entries.js";
import { packedMap, rowGenerator } from "../../src/exact/product/packed-matrix.js";
import { chain, configure, electron, hilbertSpace, j1j2, sector, spin, term, xxz } from "../../src/index.js";

const USUAL = { ...TILING };
const SLICES = { leastColumns: Infinity };
const SMALL_TILES = { leastColumns: 0, tileBits: 8 };

afterEach(() => {
  Object.assign(TILING, USUAL);
  configure({ threads: undefined, memoryLimit: undefined, sharedMemory: undefined });
});

const within = ({ hamiltonian, space }, symmetries) => [hamiltonian, sector(space, symmetries)];
const dimers = (length) => j1j2({ length, J1: 1, J2: 0.5, delta1: 1, delta2: 1 });

/** A fused product on two vectors, followed by its overlaps. `room` is the memory left for the matrix. */
function product([operator, source, target = source], tiling, { room = undefined, complex = false } = {}) {
  Object.assign(TILING, USUAL, tiling);
  return withWorkspace((workspace) => {
    const [rows, columns] = [target, source].map((each) => residentBasis(workspace, each));
    const compiled = compile(source.space.layout, expand(operator, source.gauge));
    complex ||= compiled.complex || source.group.isComplex;
    const vectors = ({ dimension }, seed) =>
      [1, 2].map((j) =>
        workspace.store(
          new Float64Array(complex ? 2 * dimension : dimension).map((_, i) => Math.sin(seed * j * i + 1)),
        ),
      );
    const [xs, ys] = [vectors(columns, 0.7), vectors(rows, 1.9)];
    const { bandSlices } = chooseTiling(rowGenerator(workspace, { operator: compiled, rows, columns }), 1, Infinity);
    const reserve = room === undefined ? 0 : room ? workspace.availableBytes - room : Infinity;
    const map = packedMap(workspace, { operator: compiled, rows, columns, complex, reserve });
    const overlaps = map.multiply(xs, ys, { a: 0.9, b: -0.3, c: 0.4 });
    const data = Float64Array.from(ys.flatMap((y) => Array.from(y.view(Float64Array))));
    return { data, overlaps, strategy: map.strategy, isTiled: bandSlices > 0 };
  });
}

function expectSame(tiled, general) {
  expect([tiled.isTiled, general.isTiled]).toEqual([true, false]);
  expect(tiled.data.reduce((most, value, i) => Math.max(most, Math.abs(value - general.data[i])), 0)).toBeLessThan(
    1e-12,
  );
  for (const j of [0, 1])
    expect(Math.abs(tiled.overlaps[j] - general.overlaps[j])).toBeLessThan(1e-12 * tiled.data.length);
}

const spins = hilbertSpace(chain(14), spin());
const electrons = hilbertSpace(chain(9), electron());
const hop = (op, value) => term(electrons, op, { value, neighbors: 1, hc: true });

test.each([
  ["a real matrix with short orbits", within(dimers(20), { sz: 0, momentum: [0], reflection: 1, spinInversion: 1 })],
  ["a complex momentum", within(dimers(18), { sz: 0, momentum: [2] })],
  ["fermionic signs", [hop("cup+ cup", -1).plus(hop("cdn+ cdn", 0.7)), sector(electrons, { up: 4, down: 4 })]],
  ["no real coefficient", [term(spins, "S+ S-", { value: [0.3, 0.8], neighbors: 1, hc: true }), sector(spins)]],
  ["entries that occur twice in a row", [term(spins, "X"), sector(spins, { spinInversion: 1, reflection: 1 })]],
  ["a diagonal matrix", [term(spins, "Sz Sz", { neighbors: 1 }), sector(spins, { sz: 1 })]],
  ["more rows than columns", [term(spins, "S-"), sector(spins, { sz: 3 }), sector(spins, { sz: 2 })]],
  ["three rows", within(xxz({ length: 3, delta: 0.8 }), { sz: 0.5 })],
])("tiles give what slices give, for %s", (_, problem) => {
  for (const complex of [false, true])
    expectSame(product(problem, SMALL_TILES, { complex }), product(problem, SLICES, { complex }));
});

test("a large matrix is tiled, with the same bits on any threads and however much of it is stored", () => {
  const problem = within(xxz({ length: 24, delta: 0.8 }), { sz: 0, momentum: [5] });
  const whole = product(problem, {});
  expectSame(whole, product(problem, SLICES));
  const bits = ({ data, overlaps }) => Buffer.concat([data, overlaps].map(({ buffer }) => Buffer.from(buffer)));
  for (const [settings, room, strategy] of [
    [{ threads: 1 }, undefined, "packed"],
    [{ threads: 5 }, undefined, "packed"],
    [{ threads: 2 }, 2 ** 21, "partial"],
    [{ sharedMemory: false }, 0, "onTheFly"],
  ] as const) {
    configure(settings);
    engine().pool.awaitWorkers();
    const other = product(problem, {}, { room });
    expect([other.strategy, bits(other).equals(bits(whole))]).toEqual([strategy, true]);
  }
});

test.each([
  ["few", 0],
  ["many", 2],
])("tall bands keep a diagonal with %s distinct elements", (_, disorder) => {
  configure({ threads: 1 });
  const problem = within(xxz({ length: 17, delta: 0.8, disorder, seed: 1 }), { sz: 0.5 });
  expectSame(product(problem, SMALL_TILES), product(problem, SLICES));
});

test("tiles are right at addresses past 2 GiB, and across that line", () => {
  const problem = within(dimers(18), { sz: 0, momentum: [2] });
  const expected = product(problem, SLICES);
  for (const below of [0, 2 ** 20, 2 ** 21]) {
    withWorkspace((workspace) => {
      workspace.evictIdle();
      workspace.allocate(2 ** 31 - below);
      expectSame(product(problem, SMALL_TILES), expected);
    });
  }
});
