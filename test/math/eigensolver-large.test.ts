import { afterAll, describe, expect, test } from "vitest";
import { diagonalize, diagonalizeBytes, diagonalizeEach } from "../../bindings/dense/eigensolver.js";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { configure, engine } from "../../bindings/engine.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { Matrix } from "../../src/math/arrays.js";
import { eigensystem, eigenvalues } from "../../src/math/eigensolver.js";
import { range } from "../../src/math/integers.js";
import { multiply } from "../../src/math/multiply.js";
import { Random } from "../../src/math/random.js";
import { ascending, expectClose, hermitian, largest, matrixOf, plantedMap } from "./planted.js";

const random = new Random(11);
const noise = (size, complex) => hermitian(size, complex, () => [random.uniform(-1, 1), random.uniform(-1, 1)]);
const tridiagonal = (size, diagonal, coupling) =>
  hermitian(size, false, (i, j) => [i === j ? diagonal(i) : i === j + 1 ? coupling(j) : 0]);
const isSame = (x, y) => x.length === y.length && x.every((value, i) => value === y[i]);

/** The products are the library's, which its own tests compare with plain loops. */
function expectDecomposition(matrix) {
  const { values, vectors } = eigensystem(matrix);
  const [size, width] = [matrix.rows, matrix.complex ? 2 : 1];
  expectClose(eigenvalues(matrix), values, size < 700 ? 0 : 2e-14 * largest(values));
  expect(isSame(ascending(values), values)).toBe(true);
  const overlaps = multiply(vectors, vectors, { adjointA: true }).data;
  for (let i = 0; i < size; i++) overlaps[width * i * (size + 1)] -= 1;
  expect(largest(overlaps)).toBeLessThanOrEqual(2e-14);
  const image = multiply(matrix, vectors).data;
  const residuals = image.map((entry, i) => entry - values[Math.floor(i / (width * size))] * vectors.data[i]);
  expect(largest(residuals)).toBeLessThanOrEqual(2e-14 * largest(values));
  return values;
}

afterAll(() => configure({ threads: undefined, sharedMemory: undefined }));

describe.each([false, true])("complex: %s", (complex) => {
  test.each([95, 96, 97, 98, 99, 127, 128, 129, 130, 192, 193, 257, 258])("noise of size %i", (size) => {
    expectDecomposition(noise(size, complex));
  });

  test.each([
    ["two levels", (i) => i % 2],
    ["eleven levels", (i) => ((i * 7) % 11) - 4],
    ["clusters near rounding", (i) => (i % 3) + i * 3e-16],
    ["clusters above rounding", (i) => (i % 3) + i * 1e-13],
    ["close pairs", (i) => (i >> 1) + (i % 2) * 1e-9],
    ["a geometric series", (i) => (-0.7) ** i],
    ["one level apart", (i) => (i ? 1e-8 * i : 1)],
    ["huge levels", (i) => (i - 70) * 1e300],
    ["tiny levels", (i) => (i - 70) * 1e-300],
  ])("a planted spectrum: %s", (_, level) => {
    const spectrum = range(150).map(level);
    const values = expectDecomposition(matrixOf(plantedMap(spectrum, complex, 12)));
    expectClose(values, ascending(spectrum), 2e-14 * largest(spectrum));
  });

  test("graded, of rank one, diagonal and zero", () => {
    expectDecomposition(hermitian(120, complex, (i, j) => [10 ** -(i + j), 10 ** (-1.5 * (i + j))]));
    expectDecomposition(hermitian(120, complex, (i, j) => [10 ** (i + j - 238), 10 ** (1.5 * (i + j - 238))]));
    expectClose(expectDecomposition(hermitian(120, complex, () => [1])), [...new Array(119).fill(0), 120], 1e-12);
    const entries = range(120).map((i) => Math.sin(i % 50));
    expectClose(
      expectDecomposition(hermitian(120, complex, (i, j) => [i === j ? entries[i] : 0])),
      ascending(entries),
      0,
    );
    expectClose(expectDecomposition(new Matrix(120, 120, complex)), new Array(120).fill(0), 0);
  });

  test("every build and number of threads gives the same bits", () => {
    const matrix = noise(complex ? 270 : 530, complex);
    const [first, ...others] = [{ threads: 1 }, { threads: 2 }, { threads: 5 }, { sharedMemory: false }].map(
      (settings) => {
        configure({ sharedMemory: true, ...settings });
        engine().pool.awaitWorkers();
        return eigensystem(matrix);
      },
    );
    configure({ threads: undefined, sharedMemory: undefined });
    for (const { values, vectors } of others)
      expect([isSame(values, first.values), isSame(vectors.data, first.vectors.data)]).toEqual([true, true]);
  });

  test.each([false, true])(
    "the planned memory is enough, and the upper triangle is not read (vectors: %s)",
    (withVectors) => {
      const [size, width] = [300, complex ? 2 : 1];
      const matrix = noise(size, complex);
      const wanted = eigenvalues(matrix);
      for (const j of range(size)) matrix.column(j).data.fill(Number.NaN, 0, width * j);
      const fractions = [];
      const found = withWorkspace((workspace) => {
        workspace.evictIdle();
        const { arena } = engine();
        const [before, allocate] = [arena.freeBytes, arena.allocate];
        let peak = 0;
        arena.allocate = (...args) => {
          const block = allocate.apply(arena, args);
          peak = Math.max(peak, before - arena.freeBytes);
          return block;
        };
        const listener = ({ fraction }) => fractions.push(fraction);
        const values = diagonalize(DenseMatrix.from(workspace, matrix), { withVectors, onProgress: listener });
        arena.allocate = allocate;
        expect(peak).toBeLessThanOrEqual(diagonalizeBytes(size, complex, withVectors));
        expect(before - arena.freeBytes).toBe(matrix.data.byteLength);
        return values;
      });
      expectClose(found, wanted, 0);
      expectClose(fractions, ascending(fractions), 1e-15);
      expect(fractions.at(-1)).toBeCloseTo(1, 12);
    },
  );

  test.each([1, 2, 5, 8])("a batch of size %i gives what its matrices give alone", (size) => {
    const matrices = range(300).map(() => noise(size, complex));
    const alone = matrices.map((matrix) => eigensystem(matrix));
    withWorkspace((workspace) => {
      const block = workspace.store(Float64Array.from(matrices.flatMap(({ data }) => [...data])));
      const values = diagonalizeEach(workspace, block, matrices.length, { size, complex, withVectors: true });
      expectClose(
        values,
        alone.flatMap((system) => [...system.values]),
        0,
      );
      expectClose(
        block.view(Float64Array),
        alone.flatMap(({ vectors }) => [...vectors.data]),
        0,
      );
    });
  });
});

test.each([513, 1025])("an open chain of %i sites has the levels 2 cos k", (size) => {
  const levels = range(size).map((k) => 2 * Math.cos((Math.PI * (k + 1)) / (size + 1)));
  expectClose(
    expectDecomposition(
      tridiagonal(
        size,
        () => 0,
        () => -1,
      ),
    ),
    ascending(levels),
    1e-14,
  );
});

test("a planted spectrum that takes wide blocks of reflectors", () => {
  const spectrum = range(1058).map((i) => Math.sin(i % 700));
  expectClose(expectDecomposition(matrixOf(plantedMap(spectrum, false, 3))), ascending(spectrum), 5e-14);
}, 30_000);

test("Clement's matrix has integer levels", () => {
  const values = expectDecomposition(
    tridiagonal(
      200,
      () => 0,
      (i) => Math.sqrt((i + 1) * (199 - i)),
    ),
  );
  expectClose(
    values,
    range(200).map((i) => 2 * i - 199),
    1e-12,
  );
});

test("Wilkinson's W201+", () => {
  expectDecomposition(
    tridiagonal(
      201,
      (i) => Math.abs(i - 100),
      () => 1,
    ),
  );
});

test.each([1e-4, 1e-8, 1e-12, 1e-15, 0])("ten of Wilkinson's W21+, glued by %d", (glue) => {
  const values = expectDecomposition(
    tridiagonal(
      210,
      (i) => Math.abs((i % 21) - 10),
      (i) => (i % 21 === 20 ? glue : 1),
    ),
  );
  expectClose(values.slice(190), new Array(20).fill(10.746194182903357), glue + 1e-13);
});

test("tridiagonal matrices with entries of any size", () => {
  for (const decades of range(40)) {
    const entry = () => Math.sign(random.uniform(-1, 1)) * 10 ** -random.uniform(0, decades / 2);
    expectDecomposition(tridiagonal(100 + decades, decades % 2 ? entry : () => 1, entry));
  }
});
