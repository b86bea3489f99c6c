import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.js";
import {
  buildBasis,
  CapacityError,
  parseSceInput,
  parseSceXml,
  parseSpinModel,
  SpinModel,
  tesseral,
  toSceXml,
} from "../../src/sce.js";

const SAMPLE = readFileSync("test/sce/samples/format-1.xml", "utf8");
const { structure, settings } = parseSceInput(readFileSync("test/sce/samples/input.toml"));
const random = new Random(1);
const spins = structure.species.map(() => {
  const vector = [0, 1, 2].map(() => random.uniform() - 0.5);
  return vector.map((x) => x / Math.hypot(...vector));
});
const energyOf = (text) => parseSpinModel(text).energy(spins);

test("the stored sample is a ferromagnet with J = -10 meV on a ring of four", () => {
  const dot = (i, j) => spins[i].reduce((total, x, axis) => total + x * spins[j][axis], 0);
  expect(energyOf(SAMPLE)).toBeCloseTo(-3 - 0.01 * (dot(0, 1) + dot(1, 2) + dot(2, 3) + dot(3, 0)), 10);
});

test("a three-body model comes back bit for bit, and its species names stay text", () => {
  const name = `<a b="&amp;">'Ü`;
  const cell = { ...structure, species: structure.species.map((kind) => (kind === "Mn" ? name : kind)) };
  const body = { lsum: 4, cutoff: { "*-*": 5.5, "O-*": 0 } };
  const basis = buildBasis(cell, { tolerance: settings.tolerance, lmax: { "*": 2 }, bodies: [body, body] });
  expect(basis.functions.some(({ body }) => body === 3)).toBe(true);
  const model = new SpinModel(
    basis,
    Math.PI,
    basis.functions.map(() => random.uniform()),
  );
  const read = parseSpinModel(toSceXml(model));
  expect(read.basis.structure).toEqual(cell);
  expect(read.basis.translations).toEqual(basis.translations);
  expect(read.energy(spins)).toBe(model.energy(spins));
  expect(parseSceXml(toSceXml(basis)).model).toBeUndefined();
  expect(() => parseSpinModel(toSceXml(basis))).toThrow(/no coefficients/);
});

test("older layouts, missing couplings and couplings of another sign are read", () => {
  const energy = energyOf(SAMPLE);
  expect(
    energyOf(
      SAMPLE.replace(/ (tolerance_sym|isotropy|eigenlattice_format)="[^"]*"/g, "").replaceAll(
        "SCEBasis",
        "SCEBasisSet",
      ),
    ),
  ).toBe(energy);
  expect(energyOf(SAMPLE.replace(/<AngularMomentumCouplings.*<\/AngularMomentumCouplings>/s, ""))).toBe(energy);
  expect(energyOf(SAMPLE.replace(/5\.7735/g, "-$&").replace('"1">--', '"1">-')) + 3).toBeCloseTo(-(energy + 3), 12);
  expect(energyOf(Buffer.from(`\uFEFF${SAMPLE.replaceAll("\n", "\r\n")}`, "utf16le"))).toBe(energy);
});

test("uncoupled products are summed over all translations, repeats included", () => {
  const products = [
    [
      [0, 1, -1],
      [2, 1, 1],
    ],
    [
      [3, 2, 1],
      [0, 1, 0],
      [1, 1, -1],
    ],
  ];
  for (const factors of products) {
    const indices = factors.map(([atom, l, m], i) => `index-${i + 1}="${atom + 1} ${l} ${m} 1"`).join(" ");
    const salc = `<SALC index="1" num_basis="1" body="${factors.length}"><basis multiplicity="2" ${indices}>0.7</basis></SALC>`;
    const model = parseSpinModel(SAMPLE.replace(/<SALC.*<\/SALC>/s, salc));
    const term = (moved) =>
      factors.reduce((total, [atom, l, m]) => total * tesseral(l, spins[moved[atom]])[l + m], 1.4);
    expect(model.energy(spins)).toBeCloseTo(-3 + model.jphi[0] * (term([0, 1, 2, 3]) + term([2, 3, 0, 1])), 13);
  }
});

test.each([
  ["<Magesty", '<!DOCTYPE a [<!ENTITY x "Mn">]>\n<Magesty', /^line 2: A DOCTYPE is refused/],
  ['element="Mn"', 'element="&x;"', /^line 14: The entity "&x;" is not expanded/],
  [/<JPhi.*/s, "", /truncated/],
  ['format="1"', 'format="2"', /format 2.*Update/],
  ["<NumberOfAtoms>6", "<NumberOfAtoms>7", /^line 13: <Positions> must hold 7 <pos>, not 6/],
  ["-3.0", "-3,0", /decimal comma/],
  ['atoms="1 2"', 'atoms="1 9"', /atoms of <basis> takes integers from 1 to 6, not 9/],
  ['ls="1 1"', 'ls="1 2"', /cannot couple/],
  ["0.750000000000", "0.700000000000", /Translation 2 does not carry atom 2 onto atom 4/],
  ['unit="eV"', 'unit="meV"', /unit must be "eV"/],
  ["</version>", `${"<a>".repeat(50)}${"</a>".repeat(50)}</version>`, CapacityError],
])("a file with a change to %s is refused", (from, to, cause) => {
  expect(() => parseSceXml(SAMPLE.replace(from, to))).toThrow(cause);
});
