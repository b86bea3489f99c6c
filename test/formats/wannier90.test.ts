import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseWannier90, runJob } from "../../src/index.js";
import { filesBeside } from "../../src/node/read.js";
import { hrFile } from "../support/wannier90-files.js";

const CELLS = [
  [-1, 0, 0],
  [0, 0, 0],
  [1, 0, 0],
];
const dimer = (re, im) =>
  hrFile(2, CELLS, [2, 1, 2], ([x], m, n) => (x === 0 ? [m === n ? m : 0, 0] : n - m === x ? [re, x * im] : [0, 0]));
const FILE = dimer(-1, 0.5);
const read = (text, options = {}) => `${parseWannier90(text, { kind: "chain", ...options })}`.split("\n");
const EXPECTED = [
  "(-0.5 - 0.25i) Σr c+(1, r+[0]) c(0, r+[-1])",
  "1 Σr c+(1, r+[0]) c(1, r+[0])",
  "(-0.5 + 0.25i) Σr c+(0, r+[0]) c(1, r+[1])",
];

test("element (m, n) of R, over its weight, multiplies c†_m(0) c_n(R)", () => {
  expect(read(FILE)).toEqual(EXPECTED);
  expect(read(FILE, { cutoff: 0.6 })).toEqual([EXPECTED[1]]);
});

test.each([
  ["CRLF and a BOM", `\uFEFF${FILE.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\uFEFF${FILE}`, "utf16le")],
  ["tabs and blank lines", `\n${FILE.replace(/ +/g, "\t").replaceAll("\n", " \n\n")}`],
  ["no comment and no last line end", FILE.replace(/.*\n/, "").trimEnd()],
  ["Fortran exponents", FILE.replaceAll("0.500000", "5.0D-01").replaceAll("1.000000", "0.1+001")],
  ["signs in place of spaces", FILE.replace(/(\d) +-/g, "$1-")],
])("a file with %s reads the same", (_, text) => expect(read(text)).toEqual(EXPECTED));

test("numbers that fill their columns are told apart", () => {
  expect(read(dimer(-2000, 2000))[0]).toMatch(/^\(-1000 - 1000i\)/);
  const wide = hrFile(1, [[0, 0, 0]], [1], () => [12345.5, 0]);
  expect(read(wide)).toEqual(["12345.5 Σr c+(r+[0]) c(r+[0])"]);
});

test("a file cut off anywhere before its last number is refused", () => {
  for (let end = 0; end <= FILE.lastIndexOf("0.000000"); end++)
    expect(() => read(FILE.slice(0, end))).toThrow(/^line \d+: .*cut off/);
});

test.each([
  [FILE.replace("-0.500000", " 0.500000"), /line 6: .*not Hermitian.*line 15/],
  [FILE.replace("    2    1    2\n", "    2    1    1\n"), /not Hermitian/],
  [FILE.replace("    2    1    2\n", "    2    0    2\n"), /line 4: .*weights/],
  [FILE.replace("   -1.000000", "************"), /line 6: .*overflowed/],
  [FILE.replace("-1.000000", "-1,000000"), /line 6: .*commas/],
  [FILE.replace("0    2    1", "0    1    1"), /line 6: .*also on line 5/],
  [FILE.replace("0    2    1", "0    3    1"), /line 6: .*1 to 2/],
  [FILE + FILE, /line 17: .*goes on/],
  ["title\n1000\n1000\n", /limits/],
  [hrFile(1, [[1, 0, 0]], [1], () => [1, 0]), /−R is missing/],
  [
    hrFile(
      1,
      [
        [0, 1, 0],
        [0, -1, 0],
      ],
      [1, 1],
      () => [1, 0],
    ),
    /line 5: .*1-dimensional/,
  ],
])("bad file %# is refused with its cause", (text, cause) => expect(() => read(text)).toThrow(cause));

test("spinors become electrons, at their centres", () => {
  const levels = hrFile(4, [[0, 0, 0]], [1], (_, m, n) => [m === n ? m + 1 : 0, 0]);
  const modes = (spin) =>
    parseWannier90(levels, { kind: "chain", spin })
      .products.map(({ factors: [, { name, site }] }) => name + site)
      .join(" ");
  expect(modes("interleaved")).toBe("cup0 cdn0 cup1 cdn1");
  expect(modes("blocks")).toBe("cup0 cup1 cdn0 cdn1");
  expect(modes("degenerate")).toBe("cup0 cdn0 cup1 cdn1 cup2 cdn2 cup3 cdn3");
  const placed = (centers) =>
    parseWannier90(levels, { vectors: [[2]], spin: "blocks", centers }).space.lattice.positions;
  expect(placed([[0], [1], [0.5], [1]])).toEqual([[0.125], [0.5]]);
  expect(() => placed([[0]])).toThrow(/1 rows.*4 Wannier functions on 2 sites/);
});

test("a file of 10⁵ rows is read whole", () => {
  const cells = Array.from({ length: 251 }, (_, i) => [i - 125, 0, 0]);
  const text = hrFile(
    20,
    cells,
    cells.map(() => 1),
    ([x], m, n) => [1 + m * n, x / 8],
  );
  expect(parseWannier90(text, { kind: "cubic" }).products).toHaveLength(100_400);
});

test("a job reads the file beside it, and adds its terms", () => {
  const folder = mkdtempSync(join(tmpdir(), "eigenlattice-"));
  try {
    writeFileSync(
      join(folder, "chain_hr.dat"),
      hrFile(1, CELLS, [1, 1, 1], ([x]) => [-Math.abs(x), 0]),
    );
    const job = {
      lattice: { kind: "chain", size: 2, boundary: "open" },
      wannier90: { file: "chain_hr.dat", spin: "degenerate" },
      terms: [{ op: "nup ndn", value: 3 }],
      sector: { up: 1, down: 1 },
      task: { kind: "lowest" },
    };
    const readFile = filesBeside(join(folder, "job.toml"));
    // The Hubbard dimer: (U − √(U² + 16)) / 2.
    expect(runJob(job, { readFile }).energies[0]).toBeCloseTo(-1, 10);
    expect(() => runJob(job)).toThrow(/wannier90.file.*readFile/);
    expect(() => runJob({ ...job, wannier90: { file: "other" } }, { readFile })).toThrow(/no such file/);
    expect(() => runJob({ ...job, lattice: undefined }, { readFile })).toThrow(/lattice is missing/);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test.each(["interleaved", "blocks"])("spinors in %s order have the Z2 index of the BHZ model", (spin) => {
  // h↑ = sin kx σx + sin ky σy + (mass + cos kx + cos ky) σz, and h↓ has the conjugate hoppings.
  const element =
    (mass) =>
    ([x, y], m, n) => {
      const [[a, s], [b, t]] = [m, n].map((i) => (spin === "blocks" ? [i % 2, i >> 1] : [i >> 1, i % 2]));
      if (s !== t) return [0, 0];
      return a === b ? [(1 - 2 * a) * (x || y ? 0.5 : mass), 0] : [((a - b) * y) / 2, (s - 0.5) * x];
    };
  const cells = [...CELLS, [0, 1, 0], [0, -1, 0]];
  const job = {
    lattice: { kind: "square" },
    wannier90: { file: "bhz_hr.dat", spin },
    task: { kind: "z2", grid: [12, 12], filled: 2 },
  };
  const index = (mass) => runJob(job, { readFile: () => hrFile(4, cells, [1, 1, 1, 1, 1], element(mass)) }).z2;
  expect([index(1), index(3)]).toEqual([1, 0]);
});
