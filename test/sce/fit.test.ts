import { afterAll, describe, expect, test, vi } from "vitest";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { CapacityError, ConvergenceError, configure } from "../../src/index.js";
import { Matrix } from "../../src/math/arrays.js";
import { BasisColumns } from "../../src/sce/columns.js";
import { observedTorques } from "../../src/sce/configuration.js";
import { designMatrices } from "../../src/sce/design.js";
import { elasticNet, lasso } from "../../src/sce/estimators/elastic-net.js";
import { ols, ridge } from "../../src/sce/estimators/ridge.js";
import { fitSpinModel } from "../../src/sce/fit.js";
import { modelMetrics } from "../../src/sce/metrics.js";
import { SpinModel } from "../../src/sce/model.js";
import { ProductSum } from "../../src/sce/product-sum.js";
import { reducedProblem, TrainingSet } from "../../src/sce/training.js";
import { ATOMS, basisOf, distance, fullBasis, randomModel, sample } from "./fit-data.js";

afterAll(() => configure({ threads: undefined }));

const size = fullBasis.functions.length;
const truth = randomModel(fullBasis);
const exact = sample(truth, 150);
const noisy = sample(truth, 41, 0.2);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** The gradient of the weighted mean square error by j0 and by each J, from the whole design matrices. */
function slopes({ basis, j0, jphi }, data, weight) {
  const { energy, torque } = designMatrices(basis, data);
  const times = (matrix, row) => jphi.reduce((sum, J, j) => sum + J * matrix.data[row + j * matrix.rows], 0);
  const energyErrors = data.map((one, row) => j0 + times(energy, row) - one.energy);
  const torqueErrors = data.flatMap((one) => [...observedTorques(one)]).map((value, row) => times(torque, row) - value);
  const byJ = jphi.map(
    (_, j) =>
      (2 * (1 - weight) * dot(energyErrors, energy.column(j).data)) / data.length +
      (2 * weight * dot(torqueErrors, torque.column(j).data)) / (3 * ATOMS * data.length),
  );
  return { byJ, meanError: energyErrors.reduce((a, b) => a + b) / data.length, energyErrors, torqueErrors };
}

describe.each([0, 0.3, 1])("with the weight %s", (weight) => {
  test("a known model is recovered", () => {
    const result = fitSpinModel(fullBasis, exact, { weight });
    expect(distance(result.model.jphi, truth.jphi)).toBeLessThan(1e-13);
    expect(result.model.j0).toBeCloseTo(truth.j0, 12);
    expect(result).toMatchObject({ rank: size, warnings: [], estimator: "ols", lambda: 0 });
  });

  test.each([
    ["ols", ols(), 0, 0],
    ["ridge", ridge(0.2), 0, 0.2],
    ["lasso", lasso(0.01), 0.01, 0],
    ["a faint lasso", lasso(1e-7), 1e-7, 0],
    ["elastic net", elasticNet(0.04, { l1Ratio: 0.25 }), 0.01, 0.03],
  ])("%s meets its optimality conditions", (_, estimator, absolute, square) => {
    const { model } = fitSpinModel(fullBasis, noisy, { weight, estimator });
    const { byJ, meanError } = slopes(model, noisy, weight);
    expect(meanError).toBeCloseTo(0, 12);
    for (const [j, J] of model.jphi.entries()) {
      if (J === 0) expect(Math.abs(byJ[j])).toBeLessThan(absolute + 1e-10);
      else expect(byJ[j] + 2 * square * J + absolute * Math.sign(J)).toBeCloseTo(0, 10);
    }
    if (absolute >= 0.01) expect(model.jphi).toContain(0);
  });
});

test("the metrics follow their definitions", () => {
  const result = fitSpinModel(fullBasis, noisy);
  const { energyErrors, torqueErrors } = slopes(result.model, noisy, 0.5);
  const spread = (values) => dot(values, values) - values.reduce((a, b) => a + b) ** 2 / values.length;
  for (const metrics of [result, modelMetrics(result.model, noisy)]) {
    expect(metrics.rmseEnergy ** 2).toBeCloseTo(dot(energyErrors, energyErrors) / 41, 12);
    expect(metrics.rmseTorque ** 2).toBeCloseTo(dot(torqueErrors, torqueErrors) / (41 * 3 * ATOMS), 12);
    expect(1 - metrics.r2Energy).toBeCloseTo(
      dot(energyErrors, energyErrors) / spread(noisy.map((one) => one.energy)),
      10,
    );
    const observed = noisy.flatMap((one) => [...observedTorques(one)]);
    expect(1 - metrics.r2Torque).toBeCloseTo(dot(torqueErrors, torqueErrors) / spread(observed), 10);
  }
});

test("a large energy of the cell costs no digit", () => {
  const rounded = noisy.map((one) => ({ ...one, energy: Math.round(one.energy * 2 ** 20) / 2 ** 20 }));
  const [near, far] = [0, -(2 ** 20)].map((shift) =>
    fitSpinModel(
      fullBasis,
      rounded.map((one) => ({ ...one, energy: one.energy + shift })),
    ),
  );
  expect(far.model.jphi).toEqual(near.model.jphi);
  expect(far.rmseEnergy).toBe(near.rmseEnergy);
  expect(far.model.j0 + 2 ** 20).toBeCloseTo(near.model.j0, 9);
});

describe("a rank-deficient fit", () => {
  test("shares a coefficient evenly between copies of a function, and says so", () => {
    const result = fitSpinModel(basisOf([fullBasis.functions[7], ...fullBasis.functions]), exact);
    const half = truth.jphi[7] / 2;
    expect(distance(result.model.jphi, [half, ...truth.jphi.with(7, half)])).toBeLessThan(1e-13);
    expect(result.rank).toBe(size);
    expect(result.warnings[0]).toMatch(`only ${size} combinations of the ${size + 1}`);
  });

  test("is the limit of a vanishing ridge", () => {
    const [bare, damped] = [ols(), ridge(1e-10)].map((estimator) =>
      fitSpinModel(fullBasis, noisy, { weight: 0, estimator }),
    );
    expect(bare.rank).toBe(40);
    expect(distance(bare.model.jphi, damped.model.jphi)).toBeLessThan(1e-9);
  });

  test("learns nothing from the energies of one configuration, however often it is repeated", () => {
    const result = fitSpinModel(
      fullBasis,
      [0, 1, 2].map((energy) => ({ ...noisy[0], energy })),
      { weight: 0 },
    );
    expect(result.rank).toBe(0);
    expect(result.model.j0).toBeCloseTo(1, 14);
  });
});

describe("cross-validation", () => {
  test("scores each penalty as separate fits to the other folds do", () => {
    const { crossValidation, lambda } = fitSpinModel(fullBasis, noisy, { estimator: ridge(), folds: 3, weight: 0.9 });
    const { folds, path } = crossValidation ?? { folds: [], path: [] };
    expect(folds.flat().sort((a, b) => a - b)).toEqual([...noisy.keys()]);
    expect(lambda).toBe(path.toSorted((a, b) => a.loss - b.loss)[0].lambda);
    for (const score of [path[3], path[20], path[36]]) {
      let [energy, torque] = [0, 0];
      for (const fold of folds) {
        const others = noisy.filter((_, index) => !fold.includes(index));
        const { model } = fitSpinModel(fullBasis, others, { estimator: ridge(score.lambda), weight: 0.9 });
        const metrics = modelMetrics(
          model,
          fold.map((index) => noisy[index]),
        );
        energy += (fold.length * metrics.rmseEnergy ** 2) / 41;
        torque += (fold.length * metrics.rmseTorque ** 2) / 41;
      }
      expect(score.rmseEnergy ** 2).toBeCloseTo(energy, 10);
      expect(score.rmseTorque ** 2).toBeCloseTo(torque, 10);
    }
  });

  test("lets the lasso find a sparse model from fewer energies than functions", () => {
    const sparse = new SpinModel(
      fullBasis,
      1,
      truth.jphi.map((_, j) => (j % 30 === 0 ? 0.1 : 0)),
    );
    const { model } = fitSpinModel(fullBasis, sample(sparse, 50, 1e-3), { weight: 0, estimator: lasso() });
    expect(distance(model.jphi, sparse.jphi)).toBeLessThan(2e-3);
  });

  test("follows its seed, and reports progress", () => {
    const seen = [];
    const [first, again, other] = [1, 1, 2].map((seed) =>
      fitSpinModel(fullBasis, noisy, { folds: 2, seed, onProgress: (step) => seen.push(step) }),
    );
    expect(again.crossValidation).toEqual(first.crossValidation);
    expect(other.crossValidation?.folds).not.toEqual(first.crossValidation?.folds);
    expect(first.crossValidation?.rmseTorque).toBeGreaterThan(first.rmseTorque);
    for (const stage of ["fit", "cross-validation"]) expect(seen).toContainEqual({ stage, fraction: 1 });
  });
});

test.each([0, 1])("sparse fits of all folds score as separate fits do, with the weight %s", (weight) => {
  for (const make of [lasso, elasticNet]) {
    const penalties = [0.1, 0.01, 1e-3];
    const { crossValidation } = fitSpinModel(fullBasis, noisy, { estimator: make(penalties), weight });
    for (const score of crossValidation?.path ?? [undefined]) {
      let [energy, torque] = [0, 0];
      for (const fold of crossValidation.folds) {
        const others = noisy.filter((_, index) => !fold.includes(index));
        const { model } = fitSpinModel(fullBasis, others, { estimator: make(score.lambda), weight });
        const metrics = modelMetrics(
          model,
          fold.map((index) => noisy[index]),
        );
        energy += (fold.length * metrics.rmseEnergy ** 2) / 41;
        torque += (fold.length * metrics.rmseTorque ** 2) / 41;
      }
      expect(score.rmseEnergy ** 2).toBeCloseTo(energy, 8);
      expect(score.rmseTorque ** 2).toBeCloseTo(torque, 8);
    }
  }
});

test.each([1e-2, 1e-6, 1e-30])("a lasso of %s is optimal although every function has a copy", (lambda) => {
  const twice = basisOf([...fullBasis.functions, ...fullBasis.functions]);
  for (const weight of [0, 0.5]) {
    const { model } = fitSpinModel(twice, noisy, { weight, estimator: lasso(lambda, { maxSweeps: 500 }) });
    for (const [j, slope] of slopes(model, noisy, weight).byJ.entries()) {
      const J = model.jphi[j];
      expect(J === 0 ? Math.abs(slope) - lambda : Math.abs(slope + lambda * Math.sign(J))).toBeLessThan(1e-10);
    }
  }
});

describe("rows that are added as products", () => {
  const solutions = (data, weight) => {
    const set = new TrainingSet(BasisColumns.of(fullBasis), data, weight, 8);
    const finish = vi.spyOn(ProductSum.prototype, "finish");
    const [mixed, reflected] = [false, true].map((only) =>
      reducedProblem(set.accumulate([...data.keys()], undefined, () => {}, only)),
    );
    const used = finish.mock.results.map(({ value }) => value !== undefined);
    finish.mockRestore();
    const [a, b] = [mixed, reflected].map((problem) =>
      ridge()
        .solve(problem, [0, 1e-3])
        .flatMap((x) => [...x]),
    );
    return { used, error: distance(a, b) / Math.hypot(...b) };
  };
  /** The spins lean towards z, which makes the columns more nearly dependent. */
  const leaning = (data, spread) =>
    data.map((one) => ({ ...one, moments: one.moments.map((x, i) => spread * x + Number(i % 3 === 2)) }));

  test.each([0, 0.5, 1])("give the solutions of reflections with the weight %s", (weight) => {
    for (const noise of [0, 0.2]) {
      const { used, error } = solutions(sample(truth, weight === 0 ? 6 * size : 80, noise), weight);
      expect(used).toEqual([true]);
      expect(error).toBeLessThan(1e-14);
    }
  });

  test("are as accurate as stated up to the condition at which they are given up", () => {
    const results = [0.5, 0.3, 0.25, 0.2, 0.01].map((spread) => solutions(leaning(exact, spread), 0.5));
    for (const { error } of results) expect(error).toBeLessThan(1e-10);
    expect([results[0].used, results.at(-1)?.used]).toEqual([[true], []]);
  });

  test("keep their factor when memory that is not shared has to grow", () => {
    const identity = new Matrix(500, 500, false);
    for (let j = 0; j < identity.rows; j++) identity.data[j * (identity.rows + 1)] = 1;
    configure({ sharedMemory: false });
    const factor = withWorkspace((workspace) => ProductSum.from(DenseMatrix.from(workspace, identity))?.finish());
    configure({ sharedMemory: undefined });
    expect(factor?.data.every((entry, at) => entry === identity.data[at])).toBe(true);
  });

  test("are reflected after all if the later ones spoil the condition", () => {
    const finish = vi.spyOn(ProductSum.prototype, "finish").mockReturnValue(undefined);
    const set = new TrainingSet(BasisColumns.of(fullBasis), exact, 0.5, 8);
    const [again, reflected] = [false, true].map((only) =>
      set.accumulate([...exact.keys()], undefined, () => {}, only),
    );
    expect(finish).toHaveBeenCalledOnce();
    finish.mockRestore();
    expect(again).toEqual(reflected);
  });
});

test("the size of the blocks does not matter", () => {
  const [whole, ...others] = [41, 1, 6].map((blockSize) => {
    const data = new TrainingSet(BasisColumns.of(fullBasis), noisy, 0.5, blockSize);
    return reducedProblem(data.accumulate([...noisy.keys()], undefined, () => {})).leastSquares().solution;
  });
  for (const other of others) expect(distance(other, whole)).toBeLessThan(1e-13);
});

test("any number of threads gives the same bits", () => {
  const [first, ...others] = [1, 2, 5].map((threads) => {
    configure({ threads });
    return [ols(), ridge([1, 0.1]), lasso(0.01), lasso([0.1, 0.01])].map((estimator) => {
      const { model, ...rest } = fitSpinModel(fullBasis, exact, { estimator });
      return [model.j0, model.jphi, rest];
    });
  });
  for (const other of others) expect(other).toEqual(first);
});

test("an estimator can be replaced, and its answer is checked", () => {
  const fixed = (jphi) => ({ name: "fixed", penalties: () => [0], solve: () => [jphi] });
  expect(fitSpinModel(fullBasis, exact, { estimator: fixed(truth.jphi) }).model.j0).toBeCloseTo(truth.j0, 12);
  expect(() => fitSpinModel(fullBasis, noisy, { estimator: fixed(truth.jphi.slice(1)) })).toThrow(/fixed must give/);
});

test("what cannot be fitted is refused", () => {
  const changed = (change) => () => fitSpinModel(fullBasis, [noisy[0], { ...noisy[1], ...change }]);
  expect(changed({ energy: Number.NaN })).toThrow(/energy of configuration 1/);
  expect(changed({ energy: 1e200 })).toThrow(/too large/);
  expect(changed({ fields: noisy[1].fields.with(7, Infinity) })).toThrow(/fields of configuration 1.*atom 2/);
  expect(changed({ moments: noisy[1].moments.slice(3) })).toThrow(/9 atoms, but has 8/);
  expect(changed({ moments: noisy[1].moments.slice().fill(0, 9, 12) })).toThrow(/vanishing moment on atom 3/);
  expect(() => fitSpinModel(fullBasis, [])).toThrow(/none/);
  expect(() => fitSpinModel(fullBasis, noisy, { weight: 2 })).toThrow(/weight/);
  expect(() => fitSpinModel(fullBasis, noisy, { folds: 42 })).toThrow(/folds/);
  expect(() => ridge(-1)).toThrow(/lambda/);
  expect(() => fitSpinModel(basisOf(Array(10_001).fill(fullBasis.functions[0])), noisy)).toThrow(CapacityError);
  expect(() => fitSpinModel(fullBasis, noisy, { estimator: lasso(1e-4, { maxSweeps: 1 }) })).toThrow(ConvergenceError);
});
