// These run the built command.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { Random } from "../../src/math/random.js";
import { parseSpinModel, spinConfiguration, toEmbset } from "../../src/sce.js";
import { CLI } from "../support/command.js";

const folder = mkdtempSync(join(tmpdir(), "eigenlattice-sce-"));
afterAll(() => rmSync(folder, { recursive: true }));
const sce = (line) => spawnSync(process.execPath, [CLI, "sce", ...line.split(" ")], { cwd: folder, encoding: "utf8" });
const json = (line) => JSON.parse(sce(`${line} --json`).stdout);
const read = (name) => readFileSync(join(folder, name), "utf8");
const rowsOf = (name) =>
  read(name)
    .match(/^[^#\n].*/gm)
    .map((line) => line.trim().split(/ +/));

const model = parseSpinModel(readFileSync("test/sce/samples/format-1.xml"));
const random = new Random(2);
const data = Array.from({ length: 12 }, () => {
  const moments = Array.from({ length: 18 }, () => random.uniform() - 0.5);
  const spins = spinConfiguration({ energy: 0, moments });
  return spinConfiguration({ energy: model.energy(spins), moments, torques: model.torque(spins) });
});
const INPUT = readFileSync("test/sce/samples/input.toml", "utf8");
writeFileSync(join(folder, "input.toml"), INPUT);
writeFileSync(join(folder, "few.toml"), INPUT.replace("weight = 0.5", "ndata = 3"));
writeFileSync(join(folder, "EMBSET"), toEmbset(data));
writeFileSync(join(folder, "cut"), toEmbset(data).slice(0, -200));

test("fit recovers the model, and predict and exchange read what it wrote", () => {
  const fitted = json("fit input.toml --out fitted --plot fit.svg");
  expect(fitted).toMatchObject({
    j0: expect.closeTo(-3, 10),
    rmseTorque: expect.closeTo(0, 10),
    weight: 0.5,
    warnings: [],
  });
  expect(read("fit.svg")).toContain("observed torque");
  expect(rowsOf("fitted/energy_list.txt")[11].map(Number)).toEqual([
    12,
    ...Array(2).fill(expect.closeTo(data[11].energy, 9)),
  ]);
  const torque = [...model.torque(data[0]).subarray(3, 6)].map((x) => expect.closeTo(x, 10));
  const [index, species, ...values] = rowsOf("fitted/torque_list.txt")[1];
  expect([index, species, ...values.map(Number)]).toEqual(["2", "Mn", ...torque, ...torque]);
  const predicted = json("predict fitted/jphi.xml EMBSET");
  expect(predicted.energies).toEqual(fitted.energies);
  expect(predicted.torques[0][1]).toEqual(torque);
  expect(json("exchange fitted/jphi.xml").exchange[0]).toMatchObject({ atoms: [1, 2], J: expect.closeTo(-0.01, 10) });
  expect(sce("exchange fitted/jphi.xml --plot j.svg").stdout).toMatch(/1-2 +2 +Mn-Mn +2\.5962 +1 +-10\.00000/);

  expect(sce("fit input.toml --out fitted").status).toBe(0);
  expect(sce("fit input.toml --weight 1 --out fitted")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/--overwrite/),
  });
});

test("a stored basis is fitted, with a penalty chosen by cross-validation", () => {
  const { basisFunctions } = json("basis input.toml --out basis");
  const fitted = json("fit input.toml --basis basis/system.xml --estimator lasso --folds 3");
  expect(fitted).toMatchObject({ basisFunctions, estimator: "lasso", j0: expect.closeTo(-3, 5) });
  expect(fitted.crossValidation.folds.flat().sort((a, b) => a - b)).toEqual(data.map((_, i) => i + 1));
});

test("a fit on too few data says so", () => {
  expect(sce("fit few.toml")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/first 3 of the 12.*\nwarning: .*rank-deficient/),
  });
});

test.each([
  ["fit input.toml --data cut --out never", /^error: cut: line \d+: .*truncated/],
  ["fit input.toml --weight 2 --out never", /weight must be/],
  ["fit input.toml --estimator ols --lambda 1", /ols has no penalty/],
  ["fit input.toml --out EMBSET", /--out: .*not a folder/],
  ["predict input.toml EMBSET", /^error: input.toml: line 1: This is not XML/],
])("%s is refused", (line, cause) => {
  expect(sce(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
  expect(existsSync(join(folder, "never"))).toBe(false);
});
