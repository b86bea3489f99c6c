import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileName, toCsv } from "../../src/index.js";
import { hasSciPy, python, scratchFolders } from "../support/python.js";

const scratch = scratchFolders();

test("rows have no header and a space after each comma, unless they are named", () => {
  expect(toCsv([[0, 0.5], Float64Array.of(1, -1e-20)])).toBe("0, 0.5\n1, -1e-20\n");
  expect(toCsv(Float64Array.of(1, 2))).toBe("1\n2\n");
  expect(toCsv([[-1e-9, 2n ** 63n, null]], { header: ["a", "b", "c"], format: 2 })).toBe(
    "a,b,c\n0.00,9223372036854775808,\n",
  );
  expect(() => toCsv([[1, 2], [3]])).toThrow(/Row 1 has 1 cells/);
  expect(() => toCsv([[[1, 2]]])).toThrow(/Row 0 holds \[1, 2\]/);
});

test("every double reads back", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true }), (x) => Number(toCsv([x])) === x),
    { seed: 1 },
  );
});

test.skipIf(!hasSciPy)("text stays one cell, and none is a formula", () => {
  const texts = ["=1+1", "+1", "-x", "@a", " =b", "\t=c", "a,=d", 'say "hi"', "two\nlines", "a;=e", "ψ"];
  const folder = scratch();
  writeFileSync(`${folder}/a.csv`, toCsv(texts.map((text) => [-1, text])));
  const rows = python(folder, "import csv\nout = list(csv.reader(open('a.csv', newline='', encoding='utf8')))");
  expect(rows.map(({ length }) => length)).toEqual(texts.map(() => 2));
  const expected = texts.map((text, i) => ["-1", i < 6 ? `'${text}` : text]);
  expect(rows.map(([number, text]) => [number, text.trimStart()])).toEqual(expected);
});

test("a file's name lists the parameters, in the formats that the caller chose", () => {
  expect(fileName("gap", { L: 12, h: 0.5, bc: "open", k: [0, 1] })).toBe("gap_L_12_h_0.5000_bc_open_k_0x1.csv");
  const formats = { J: 4, tol: (x) => x.toExponential(0) };
  expect(fileName("gap", { J: 1, tol: 1e-9 }, { formats, extension: "npz" })).toBe("gap_J_1.0000_tol_1e-9.npz");
  expect(() => fileName("gap", { J: 1 }, { formats: { j: 4 } })).toThrow(/Did you mean "J"/);
  expect(() => fileName("gap", { J: {} })).toThrow(/parameter "J"/);
  expect(() => fileName("x".repeat(252))).toThrow(/256 bytes/);
});

test("any text gives one plain name, from which it can be recovered", () => {
  expect(["../a", "-rf", "NUL"].map((name) => fileName(name))).toEqual(["%2E.%2Fa.csv", "%2Drf.csv", "%4EUL.csv"]);
  const law = fc.property(fc.string({ minLength: 1, maxLength: 15, unit: "binary" }), (text) => {
    expect(fileName(text)).not.toMatch(/^[.-]|[/\\\s$`"'<>|*?:;&]/);
    expect(decodeURIComponent(fileName(text))).toBe(`${text}.csv`);
  });
  fc.assert(law, { seed: 1 });
});
