import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { buildBasis, InputError, parseEmbset, parseSceInput, toEmbset } from "../../src/sce.js";

const INPUT = readFileSync("test/sce/samples/input.toml", "utf8");
const DATA = `# first
-1.5
1 0.1 0.2 2.0 1.0000e-03 2.0000e-03 3.0000e-03
2 0.3 0.4 -2.0 4.0000e-03 5.0000e-03 6.0000e-03

# second
-2.5
1 0.5 0.6 2.0 7.0000e-03 8.0000e-03 9.0000e-03 further
2 0.7 0.8 2.0 1.0000e-02 1.1000e-02 1.2000e-02
`;
const saved = (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");

test("an input gives the cell, and settings with their wildcards resolved", () => {
  const input = parseSceInput(INPUT);
  expect(input.structure.species).toEqual(["Mn", "Mn", "Mn", "Mn", "O", "O"]);
  expect(input.settings).toEqual({
    tolerance: 1e-5,
    isotropy: false,
    lmax: { Mn: 2, O: 0 },
    bodies: [{ lsum: 2, cutoff: { "Mn-Mn": 3, "Mn-O": 0, "O-O": 0 } }],
  });
  expect(input.regression).toEqual({ datafile: "EMBSET", weight: 0.5, lambda: 0 });
  expect(parseSceInput(parse(INPUT))).toEqual(input);
  expect(parseSceInput(saved(INPUT))).toEqual(input);
  expect(parseSceInput(INPUT.replace("weight", "wieght")).notes).toEqual([
    expect.stringMatching(/^line 21: .*"weight"/),
  ]);
});

test.each([
  ['"O-*"', '"O-Mn"', /^line 16: .*does not cover the pair "O-O"/],
  ['"O-*"', '"Fe-*"', /^line 17: .*"Fe-\\*".*unknown species|^line 17: .*unknown species/],
  ['"Mn-Mn"', '"*-O"', /^line 17: .*twice/],
  ['"Mn-Mn"', '"Mn-*"', /^line 17: .*disagree on the pair/],
  [', "*" = 0', "", /^line 12: .*does not cover the species "O"/],
  ["nat = 6", "nat = 5", /^line 25: structure.kd_list has 6 atoms, but general.nat is 5/],
  ["nbody = 2", "nbody = 3", /interaction.body3 is missing/],
  ["[symmetry]", "", /^symmetry is missing/],
  ["weight = 0.5", "weight = 0,5", /^line 21.*decimal comma/],
  ["weight = 0.5", "weight = 2", /^line 21: regression.weight must be/],
  ["[0.75, 0.1, 0.0]", "[0.75, 0.1]", /^line 30: structure.position \(entry 4\) must have 3/],
  ["[0.75, 0.1, 0.0]", "[1.25, 0.1, 0.0]", /^line 30: Atoms 2 and 4 overlap/],
  ["[0, 0, 8]", "[0, 0, -8]", /^line 24: .*left-handed/],
])("an input with %s turned into %s is refused", (from, to, cause) => {
  expect(() => parseSceInput(INPUT.replace(from, to))).toThrow(cause);
});

test("an EMBSET reads alike however it was saved", () => {
  const read = parseEmbset(DATA);
  expect(read.map(({ energy }) => energy)).toEqual([-1.5, -2.5]);
  expect([...read[0].moments]).toEqual([0.1, 0.2, 2, 0.3, 0.4, -2]);
  expect([...read[1].fields]).toEqual([0.007, 0.008, 0.009, 0.01, 0.011, 0.012]);
  for (const variant of [
    saved(DATA),
    DATA.replaceAll(" ", "\t"),
    DATA.replaceAll("e-", "D-"),
    DATA.trim(),
    toEmbset(read),
  ]) {
    expect(parseEmbset(variant)).toEqual(read);
  }
});

test.each([
  ["0.3", "0,3", /^line 4: mx .*decimal comma/],
  ["-2.5", "\u22122.5", /^line 7: The energy .*typographic minus/],
  ["0.6", "NaN", /^line 8: my /],
  ["-2.5\n", "", /^line 2: Configuration 1 has 4 atoms, but the structure has 2/],
  [/^2 0.3.*\n/m, "", /^line 2: Configuration 1 has 1 atoms/],
  [/^2 0.7.*\n/m, "", /^line 8: .*1 of 2 atoms.*truncated/],
])("an EMBSET with %s turned into %j is refused", (from, to, cause) => {
  expect(() => parseEmbset(DATA.replace(from, to), { atoms: 2 })).toThrow(cause);
});

test("an EMBSET cut anywhere inside its last configuration is refused", () => {
  for (let end = DATA.indexOf("-2.5") + 1; end < DATA.length - 1; end++) {
    expect(() => parseEmbset(DATA.slice(0, end)), `${end}`).toThrow(InputError);
  }
});

test("a moment may vanish only on an atom outside the basis", () => {
  const { structure, settings } = parseSceInput(INPUT);
  const basis = buildBasis(structure, settings);
  const data = (zero) => `0\n${[0, 1, 2, 3, 4, 5].map((i) => `${i + 1} 0 0 ${i === zero ? 0 : 1} 0 0 0\n`).join("")}`;
  expect(parseEmbset(data(4), { basis })).toHaveLength(1);
  expect(() => parseEmbset(data(3), { basis })).toThrow(/^line 5: The moment of atom 4 \(Mn\) vanishes/);
});
