import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseSpinModel, spinConfiguration, toEnergyList, toTorqueList } from "../../src/sce.js";
import { expectClose } from "../support/expect.js";

// E = −3 − 0.01 Σ e_i · e_{i+1} on the ring of the first four atoms.
const model = parseSpinModel(readFileSync("test/sce/samples/format-1.xml"));
const { species } = model.basis.structure;
const rowsOf = (text) => text.match(/^[^#].*/gm).map((line) => line.trim().split(/ +/));
const turned = spinConfiguration({
  energy: -3.5,
  moments: species.map((_, atom) => (atom === 0 ? [2, 0, 0] : [0, 0, 1])),
  fields: species.map(() => [0, 0.25, 0]),
});

test("the list of energies sets the observed beside the predicted", () => {
  expect(rowsOf(toEnergyList(model, [turned]))).toEqual([["1", "-3.5000000000e+00", "-3.0200000000e+00"]]);
});

test("the list of torques sets −m × B beside e × ∂E/∂e", () => {
  const rows = rowsOf(toTorqueList(model, [turned]));
  expect(rows.map(([index, name]) => [Number(index), name])).toEqual(species.map((name, atom) => [atom + 1, name]));
  expectClose(rows[0].slice(2).map(Number), [0, 0, -0.5, 0, 0.02, 0]);
  expectClose(rows[1].slice(2).map(Number), [0.25, 0, 0, 0, -0.01, 0]);
});
