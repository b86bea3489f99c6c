import { describe, expect, test } from "vitest";
import {
  applyOperator,
  chain,
  denseMatrix,
  fermion,
  hilbertSpace,
  lowestStates,
  matrixElements,
  overlap,
  projectState,
  State,
  SymmetryError,
  sector,
  sparseMatrix,
  spin,
  square,
  sum,
  targetSector,
  term,
  Vector,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { expectClose } from "../support/expect.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";

const embedded = (state) => range(Number(state.sector.space.layout.size)).map((s) => state.amplitude(s));
const inner = (a, b) =>
  a.reduce(([re, im], [x, y], i) => [re + x * b[i][0] + y * b[i][1], im + x * b[i][1] - y * b[i][0]], [0, 0]);
const entries = (vector) => range(vector.length).map((i) => vector.at(i));

function randomState(chosen, seed) {
  const [random, amplitudes] = [new Random(seed), new Vector(chosen.dimension, seed % 2 === 1)];
  amplitudes.data.set(amplitudes.data.map(() => random.uniform(-1, 1)));
  return new State(chosen, amplitudes);
}

function timesVector(matrix, vector) {
  const row = (i) => range(matrix.columns).map((j) => [matrix.at(i, j)[0], -matrix.at(i, j)[1]]);
  return range(matrix.rows).map((i) => inner(row(i), entries(vector)));
}

test.each(Object.keys(FAMILIES))("any operator between any two sectors of %s is that of the dense matrix", (name) => {
  for (const seed of range(12)) {
    const [from, to, third] = [0, 50, 99].map((offset) => randomProblem(FAMILIES[name], seed + offset));
    const { space, whole } = from;
    const [source, target] = [from, to].map(({ options }) => sector(space, options));
    // Without their conjugates, some of these keep the source's group and some have no symmetry at all.
    const terms = (seed % 2 ? from : third).terms.slice(0, 1 + (seed % 3)).map((one) => ({ ...one, hc: false }));
    const O = sum(
      space,
      terms.map(({ op, ...options }) => term(space, op, options)),
    );
    const [ket, bra] = [randomState(source, seed), randomState(target, seed >> 1)];
    const image = whole.matrix(terms).apply(embedded(ket));
    expectClose(embedded(applyOperator(O, ket)), image);
    const projected = applyOperator(O, ket, target);
    expectClose(embedded(projected), whole.projector(to.options).apply(image));
    expectClose(
      timesVector(denseMatrix(O, source, { target, project: true }), ket.amplitudes),
      entries(projected.amplitudes),
    );
    expectClose(overlap(bra, ket), inner(embedded(bra), embedded(ket)));
    if (source.dimension === 0) continue;
    const other = randomState(source, seed + 1);
    expectClose(matrixElements(O, [ket, other, ket]).at(1, 0), inner(embedded(other), image));
  }
});

const wave = (space, op, phases) =>
  sum(
    space,
    phases.map((angle, site) => term(space, op, { on: [[site]], value: [Math.cos(angle), Math.sin(angle)] })),
  );

describe("the sector that an operator leads to", () => {
  const space = hilbertSpace(chain(8), spin());
  const source = sector(space, { sz: 0, momentum: [0], reflection: 1, spinInversion: 1 });
  const turning = (m) => range(8).map((site) => (2 * Math.PI * m * site) / 8);

  test.each([
    [wave(space, "S+", turning(3)), { sz: 1, momentum: [3] }],
    [wave(space, "Sz", turning(4)), { sz: 0, momentum: [4], reflection: -1, spinInversion: -1 }],
    [term(space, "Sx"), { momentum: [0], reflection: 1, spinInversion: 1 }],
  ])("has the shifted quantum numbers", (O, options) => {
    const [found, wanted] = [targetSector(O, source), sector(space, options)];
    expect([found.equals(wanted), found.symmetries]).toEqual([true, wanted.symmetries]);
    expect(sparseMatrix(O, source, { target: wanted }).rows).toBe(wanted.dimension);
  });

  test("keeps what is left of the group", () => {
    expect(targetSector(term(space, "Sz", { on: [[2]] }), source).groupOrder).toBe(4);
    expect(targetSector(term(space, "S.S", { neighbors: 2 }), source)).toBe(source);
  });

  test("on a tilted torus", () => {
    const tilted = hilbertSpace(
      square([
        [3, 1],
        [-1, 3],
      ]),
      fermion(),
    );
    const angles = tilted.lattice.cluster.cells.map(([x, y]) => (2 * Math.PI * (3 * x + y)) / 10);
    const found = targetSector(wave(tilted, "c+", angles), sector(tilted, { particles: 2, momentum: [0, 0] }));
    expect(found.equals(sector(tilted, { particles: 3, momentum: [1, 0] }))).toBe(true);
    expect(found.symmetries).toEqual(["particles = 3", "momentum = [1, 0]"]);
  });

  test("a matrix that would lose a part is refused", () => {
    expect(() => sparseMatrix(term(space, "S+"), source)).toThrow(/does not conserve sz = 0/);
    const target = sector(space, { sz: 1, momentum: [2] });
    expect(() => denseMatrix(wave(space, "S+", turning(3)), source, { target })).toThrow(SymmetryError);
    expect(() => denseMatrix(wave(space, "S+", turning(3)), source, { target })).toThrow(/momentum = \[2\]/);
    const large = hilbertSpace(chain(20), spin());
    expect(() => denseMatrix(term(large, "Z"), sector(large))).toThrow(/TiB/);
  });
});

test("a twisted state of one momentum goes into the plain sector and back", () => {
  const space = hilbertSpace(chain(6, { twist: 0.7 }), fermion());
  const H = term(space, "c+ c", { neighbors: 1, hc: true }).plus(term(space, "n n", { neighbors: 1 }));
  const { states, energies } = lowestStates(H, sector(space, { particles: 3, momentum: [2] }));
  const plain = projectState(states[0], sector(space, { particles: 3 }));
  expectClose(embedded(plain), embedded(states[0]));
  expectClose(overlap(states[0], applyOperator(H, plain)), [energies[0], 0]);
  expectClose(projectState(plain, states[0].sector).amplitudes.data, states[0].amplitudes.data);
});

test("the transverse Ising ring of four has 68 entries", () => {
  const space = hilbertSpace(chain(4), spin());
  const matrix = sparseMatrix(term(space, "Z Z", { neighbors: 1, value: 2 }).plus(term(space, "X")), sector(space));
  expect([matrix.entryCount, matrix.complex, matrix.at(0, 0), matrix.at(0, 3)]).toEqual([68, false, [8, 0], [0, 0]]);
  expect([...matrix.columnIndices.subarray(0, matrix.rowStarts[1])]).toEqual([0, 1, 2, 4, 8]);
});

test("a matrix of many slices has the ring's trace and row sums", () => {
  const space = hilbertSpace(chain(18), spin());
  const matrix = sparseMatrix(term(space, "S.S", { neighbors: 1 }), sector(space, { sz: 0 }));
  const sums = new Float64Array(matrix.rows);
  let trace = 0;
  matrix.forEach(([re], row, column) => {
    sums[row] += re;
    if (row === column) trace += re;
  });
  // The uniform vector is a member of the ferromagnetic multiplet.
  expectClose(
    sums,
    sums.map(() => 18 / 4),
  );
  expectClose([trace / matrix.rows], [-18 / 4 / 17]);
});
