import { expect, test } from "vitest";
import { observedTorques, spinConfiguration, spinDirections, transverseFields } from "../../src/sce/configuration.js";
import { designMatrices } from "../../src/sce/design.js";
import { tesseral } from "../../src/sce/harmonics.js";
import { SpinModel } from "../../src/sce/model.js";
import { ATOMS, basisOf, distance, fullBasis, randomModel, sample } from "./fit-data.js";

const model = randomModel(fullBasis);
const data = sample(model, 7);

function bruteForce(basis, basisFunction, directions) {
  let sum = 0;
  for (const element of basisFunction.elements) {
    const tensor = basis.tensor(basisFunction, element);
    for (const atoms of basis.translates(element.atoms)) {
      let products = [1];
      for (const [site, atom] of atoms.entries()) {
        const values = tesseral(element.ls[site], directions.subarray(3 * atom, 3 * atom + 3));
        products = [...values].flatMap((value) => products.map((product) => product * value));
      }
      sum += products.reduce((total, product, i) => total + product * tensor[i], 0);
    }
  }
  return sum;
}

test("a configuration gives its directions, torques and transverse fields", () => {
  const one = spinConfiguration({
    energy: 1,
    moments: [
      [0, 3, 0],
      [0, 0, 0],
    ],
    lengths: [2, 0],
    fields: [1, 5, 0, 1, 1, 1],
  });
  expect([...spinDirections(one)]).toEqual([0, 1, 0, 0, 0, 1]);
  expect(distance(observedTorques(one), [0, 0, 2, 0, 0, 0])).toBe(0);
  expect(distance(transverseFields(one), [1, 0, 0, 1, 1, 0])).toBe(0);
  expect(() => spinConfiguration({ energy: 0, moments: [0, 0, 1], lengths: [-1] })).toThrow(/at least 0, not -1/);
  expect(() => spinConfiguration({ energy: 0, moments: [0, Number.NaN, 1] })).toThrow(/atom 0.*NaN/);
  expect(() => spinConfiguration({ energy: 0, moments: [0, 0, 1], fields: [] })).toThrow(/fields/);
});

test("the energy columns are the sums of products of harmonics, also at the poles", () => {
  const merged = { ...fullBasis.functions[0], elements: [0, 1, 3].map((j) => fullBasis.functions[j].elements[0]) };
  const basis = basisOf([...fullBasis.functions, merged]);
  const poles = Float64Array.from({ length: 3 * ATOMS }, (_, i) => (i % 3 === 2 ? (-1) ** i : 0));
  const spins = [...data.map(spinDirections), poles];
  const { energy } = designMatrices(basis, spins);
  for (const [j, basisFunction] of basis.functions.entries()) {
    const expected = spins.map((directions) => bruteForce(basis, basisFunction, directions));
    expect(distance(energy.column(j).data, expected)).toBeLessThan(1e-11);
  }
});

test("each torque is the slope of the energy under a turn of that spin", () => {
  const directions = spinDirections(data[5]);
  const { torque } = designMatrices(fullBasis, data);
  const step = 1e-6;
  for (let row = 0; row < 3 * ATOMS; row++) {
    const [b, c] = [1, 2].map((shift) => row - (row % 3) + ((row + shift) % 3));
    const turned = [step, -step].map((angle) =>
      directions.with(b, directions[b] - angle * directions[c]).with(c, directions[c] + angle * directions[b]),
    );
    const { energy } = designMatrices(fullBasis, turned);
    const slopes = fullBasis.functions.map((_, j) => (energy.at(0, j)[0] - energy.at(1, j)[0]) / (2 * step));
    expect(
      distance(
        slopes,
        slopes.map((_, j) => torque.at(15 * ATOMS + row, j)[0]),
      ),
    ).toBeLessThan(1e-7);
    const [ahead, behind] = model.energies(turned);
    expect(model.torques(data)[5][row]).toBeCloseTo((ahead - behind) / (2 * step), 7);
  }
});

test("a prediction is j0 + Σ J Φ, and follows a changed coefficient", () => {
  const own = randomModel(fullBasis);
  own.energy(data[0]);
  own.jphi[4] = 0.5;
  const expected = fullBasis.functions.reduce(
    (sum, f, j) => sum + own.jphi[j] * bruteForce(fullBasis, f, spinDirections(data[0])),
    own.j0,
  );
  expect(own.energy(data[0])).toBeCloseTo(expected, 12);
  expect(new SpinModel(basisOf([]), 2, []).energy(data[0])).toBe(2);
  expect(own.torques([])).toEqual([]);
});

test("a vanishing moment is refused only on an atom of the basis, as is a wrong count anywhere", () => {
  expect(model.energy(data[0].moments.slice().fill(0, 0, 9))).toBe(model.energy(data[0]));
  expect(() => model.energies([data[0], data[1].moments.slice().fill(0, 12, 15)])).toThrow(
    /Configuration 1 .*vanishing moment on atom 4/,
  );
  expect(() => model.energy([[0, 0, 1]])).toThrow(/9 atoms, but has 1/);
  expect(() => new SpinModel(fullBasis, 0, [1])).toThrow(/functions, but there are 1/);
});
