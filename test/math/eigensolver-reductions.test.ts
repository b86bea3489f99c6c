import { afterAll, describe, expect, test } from "vitest";
import { reduceThroughBand } from "../../bindings/dense/band.js";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { reduceToTridiagonal } from "../../bindings/dense/reduction.js";
import { configure, engine } from "../../bindings/engine.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { eigensystem, eigenvalues } from "../../src/math/eigensolver.js";
import { range } from "../../src/math/integers.js";
import { ascending, expectClose, hermitian, matrixOf, plantedMap, residualOf } from "./planted.js";

const REDUCTIONS = [
  reduceThroughBand,
  (square, report) => reduceToTridiagonal(square, report, 2 ** 14),
  reduceToTridiagonal,
];

/** A band, panels or sweeps, also on matrices that are too small to be sent that way. The upper triangle must not be read. */
function valuesThrough(reduce, matrix) {
  for (const j of range(matrix.rows)) matrix.column(j).data.fill(Number.NaN, 0, matrix.complex ? 2 * j : j);
  const [d, e] = withWorkspace((workspace) => {
    const { diagonal, offDiagonal } = reduce(DenseMatrix.from(workspace, matrix), () => {});
    return [diagonal, offDiagonal].map((block) => block.view(Float64Array).slice());
  });
  return eigenvalues(hermitian(matrix.rows, false, (i, j) => [i === j ? d[i] : i === j + 1 ? e[j] : 0]));
}

afterAll(() => configure({ threads: undefined, sharedMemory: undefined }));

describe.each([false, true])("complex: %s", (complex) => {
  test.each([2, 32, 33, 34, 35, 64, 65, 66, 97, 131, 257, 258, 290])("planted spectra of size %i", (size) => {
    for (const spectrum of [Math.sin, (i) => i % 3, (i) => 0.5 ** i].map((level) => range(size).map(level))) {
      const matrix = matrixOf(plantedMap(spectrum, complex, 6));
      for (const reduce of REDUCTIONS) expectClose(valuesThrough(reduce, matrix), ascending(spectrum), 5e-14);
    }
  });

  test("a large ring has its closed form, with the same bits in every build and on any threads", () => {
    const [size, flux] = complex ? [431, 0.3] : [631, 0];
    const matrix = hermitian(size, complex, (row, column) => {
      const direction = row - column === 100 ? 1 : row - column === size - 100 ? -1 : 0;
      return [Math.abs(direction) * Math.cos(flux), direction * Math.sin(flux)];
    });
    const [first, ...others] = [{ threads: 1 }, { threads: 2 }, { threads: 5 }, { sharedMemory: false }].map(
      (settings) => {
        configure({ sharedMemory: true, ...settings });
        engine().pool.awaitWorkers();
        return REDUCTIONS.map((reduce) => valuesThrough(reduce, matrix));
      },
    );
    configure({ threads: undefined, sharedMemory: undefined });
    const levels = ascending(range(size).map((k) => 2 * Math.cos((2 * Math.PI * k) / size + flux)));
    for (const values of first) expectClose(values, levels, 5e-14);
    for (const values of others) expect(values).toEqual(first);
  }, 30_000);
});

test("vectors of a matrix that is reduced first by panels and then by sweeps", () => {
  const spectrum = range(1060).map(Math.sin);
  const map = plantedMap(spectrum, true, 2);
  const { values, vectors } = eigensystem(matrixOf(map));
  expectClose(values, ascending(spectrum), 5e-14);
  for (const j of [0, 333, 1059]) expect(residualOf(map, values[j], vectors.column(j))).toBeLessThan(1e-13);
}, 30_000);
