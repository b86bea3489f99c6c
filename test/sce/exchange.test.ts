import { expect, test } from "vitest";
import { dot } from "../../src/lattice/geometry.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { exchangeBetween, exchangeBonds, exchangePlot, fitPlot, singleIonAnisotropy } from "../../src/sce.js";
import { bcc, polar, randomDirections, randomModel } from "./quantum-models.js";

const form = (a, matrix, b) => matrix.reduce((total, row, i) => total + a[i] * dot(row, b), 0);
const cross = (a, b) => range(3).map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

test.each([
  ["polar", polar([3, 2, 1])],
  ["bcc", bcc([2, 2, 1])],
])("J, D, Γ and the single-ion matrices add up to the energy: %s", (_, structure) => {
  const model = randomModel(structure, { lmax: 2, bodies: [[2, -1]] });
  const e = randomDirections(structure.species.length, new Random(2));
  let energy = model.j0;
  for (const { atom: i, matrix } of singleIonAnisotropy(model)) {
    energy += form(e[i], matrix, e[i]);
    for (const j of range(i)) {
      const { multiplicity, J, D, gamma } = exchangeBetween(model, i, j);
      energy += multiplicity * (J * dot(e[i], e[j]) + dot(D, cross(e[i], e[j])) + form(e[i], gamma, e[j]));
    }
  }
  expect(energy).toBeCloseTo(model.energy(e), 11);
});

test("the bonds of bcc come shell by shell, with their tied images", () => {
  const model = randomModel(bcc([2, 2, 2]), { bodies: [[2, -1]] });
  const bonds = exchangeBonds(model);
  const shells = new Set(bonds.map((bond) => `${((bond.distance / 1.4) ** 2).toFixed(0)}: ${bond.multiplicity}`));
  expect([...shells]).toEqual(["3: 1", "4: 2", "8: 4", "12: 8"]);
  expect(bonds).toHaveLength(4 + 3 + 3 + 1);
  expect(exchangePlot(bonds).panels).toHaveLength(1);
  expect(() => exchangeBetween(model, 3, 3)).toThrow(/two different atoms/);
  expect(() => exchangeBetween(model, 0, 16)).toThrow(/from 0 to 15/);
});

test("a plot of many torques keeps the worst", () => {
  const observed = range(20_000).map((i) => Math.sin(i));
  const predicted = observed.with(777, 5);
  const { panels } = fitPlot({ energies: { observed: [1, 3], predicted: [1, 4] }, torques: { observed, predicted } });
  expect(panels[0].marks[1]).toMatchObject({ x: [1000, -1000], y: [2000, -1000] });
  expect(panels[1].marks[1].y).toHaveLength(4000);
  expect(panels[1].marks[1].y).toContain(5000);
});
