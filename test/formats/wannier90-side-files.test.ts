// The other forms of a Wannier90 model, and the files that lie beside it.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { blochModel, parseWannier90, runJob } from "../../src/index.js";
import { identifyJob, sha256 } from "../../src/node/provenance.js";
import { filesBeside } from "../../src/node/read.js";
import { planSweep } from "../../src/node/sweep/plan.js";
import { runSweep } from "../../src/node/sweep/sweep.js";
import { scratchFolders } from "../support/python.js";
import { hrFile, PAIR, PAIR_VECTORS, wsvecFile } from "../support/wannier90-files.js";

const scratch = scratchFolders();
const { "pair_hr.dat": HR, "pair_tb.dat": TB, "pair_wsvec.dat": WSVEC, "pair.win": WIN } = PAIR;
const { "pair_centres.xyz": XYZ, "sparse_hr.dat": SPARSE } = PAIR;
const POSITIONS = [0.25, 0.75].map((x) => [x, 0.25, 0].map((y) => expect.closeTo(y, 12)));
const [SHIFTED, FLAT] = [expect.closeTo(1, 12), expect.closeTo(2, 12)];

const job = (keys = {}, tables = {}) => ({
  wannier90: { file: "pair_hr.dat", ...keys },
  task: { kind: "bands", momenta: [[1 / 3, 0, 0]] },
  ...tables,
});
const CUBIC = { lattice: { kind: "cubic" } };
const upperBand = (given, readFile = (path) => PAIR[path]) => runJob(given, { readFile }).bands[0][1];
const chain = (text, options = {}) => `${parseWannier90(text, { kind: "chain", ...options })}`;

test.each([
  ["_hr.dat", HR, { win: WIN, xyz: XYZ }],
  ["_tb.dat", TB, {}],
  ["a _tb.dat with no title", TB.replace(/.*\n/, ""), {}],
  ["the sparse form", SPARSE, { win: WIN, xyz: XYZ }],
  ["the older sparse form", SPARSE.replace("functions\n", "functions\n 1 ! cells\n 1\n"), { win: WIN, xyz: XYZ }],
])("%s gives the cell, the centres and the shifted bands", (_, text, options) => {
  const model = blochModel(parseWannier90(text, { ...options, wsvec: WSVEC }));
  expect([model.lattice.vectors, model.lattice.positions]).toEqual([PAIR_VECTORS, POSITIONS]);
  for (const k of [0, 0.2, 0.5]) expect(model.bands([[k, 0.1, 0]])[0][1]).toBeCloseTo(2 * Math.cos(Math.PI * k), 12);
  // The two hoppings lead a half cell forth and back, so with the centres their sum is real.
  expect(model.matrix([0.2, 0, 0]).data[3]).toBeCloseTo(0, 12);
});

test("a count may have a remark, and a title may begin with a number", () => {
  const remarked = (title, remark) => HR.replace(/.*\n(.*)\n(.*)\n/, `${title}\n$1${remark}\n$2${remark}\n`);
  for (const title of ["! a pair", "", "2 bands of a pair", "8 May 2016"]) {
    for (const remark of ["", " ! count", "#count", "  in all"]) expect(chain(remarked(title, remark))).toBe(chain(HR));
  }
  expect(() => chain(remarked("a pair", " 7"))).toThrow(/line 2: .*number of Wannier functions/);
});

test("the older sparse form divides by its weights", () => {
  const text = "title\n2\n1\n2\n 4 4\n-1 0 0 1 1 -2.0 0.0\n1 0 0 1 1 -2.0 0.0\n";
  expect(blochModel(parseWannier90(text, { kind: "chain" })).bands([[0]])[0][0]).toBe(-1);
});

test("plain numbers are rounded as JavaScript rounds them", () => {
  for (const x of ["0.1", "-4.35", "0.17109912E-01", "0.34694470E-26", "1.2345678901234567891", "7.E+22", "3"]) {
    expect(parseWannier90(`t\n1\n1\n1\n0 0 0 1 1 ${x} 0\n`, { kind: "chain" }).products[0].value).toEqual([+x, 0]);
  }
});

test("a .win file is read as Fortran reads it", () => {
  const win = `Num_Wann : 2 # of them
!begin unit_cell_cart
BEGIN\tUnit_Cell_Cart  ! the cell
 Bohr

 1.d0, 0., 0
 0 2.5D-1 0 ! second
 2*0.0 +.1e2
End_Unit_Cell_Cart`;
  const { vectors } = parseWannier90(HR, { win }).space.lattice;
  expect(vectors.flat()).toEqual([1, 0, 0, 0, 0.25, 0, 0, 0, 10].map((x) => expect.closeTo(0.52917721 * x, 7)));
  expect(parseWannier90(HR, { win: WIN.replace("ang\n", "") }).space.lattice.vectors).toEqual(PAIR_VECTORS);
});

const HOME = [0, 0, 0];
test.each([
  [{ wsvec: WSVEC.replace("   -1    0", "   -2    0") }, /_wsvec.dat file: line 8: .*not opposite/],
  [{ wsvec: WSVEC.replace("    2\n    2\n", "    2\n    3\n") }, /line 9: expected a shift/],
  [{ wsvec: WSVEC.replace("    2\n    2\n", "    2\n    0\n") }, /line 6: .*1 to 125/],
  [{ wsvec: WSVEC + WSVEC }, /line 17: .*also on line 2/],
  [{ wsvec: wsvecFile(3, [HOME], () => [HOME]) }, /line 8: .*\(1, 3\).*another run/],
  [{ wsvec: wsvecFile(2, [[1, 0, 0]], () => [HOME]) }, /line 2: .*R = \(1, 0, 0\).*another run/],
  [{ wsvec: wsvecFile(1, [HOME], () => [HOME]) }, /line 4: .*ends without element \(2, 1\)/],
  [{ win: WIN.replace("= 2", "= 3") }, /\.win file: line 2: num_wann is 3/],
  [{ win: WIN.replace("ang", "nm") }, /line 4: .*"ang" or "bohr"/],
  [{ win: WIN.replaceAll(".", ",") }, /line 5: .*commas/],
  [{ win: WIN + WIN }, /line 11: .*second block/],
  [{ win: "num_wann 2" }, /without a block unit_cell_cart/],
  [{ win: undefined }, /lattice is missing/],
  [{ kind: "cubic" }, /win gives the cell/],
  [{ xyz: XYZ.replace("Xe", "X") }, /_centres.xyz file: line 5: .*3 centres/],
  [{ xyz: XYZ.replace(/Xe.*\n/, "") }, /line 4: .*cut off/],
  [{ xyz: XYZ, centers: [HOME, HOME] }, /centers and xyz both/],
])("bad side file %# is refused with its cause", (options, cause) => {
  expect(() => parseWannier90(HR, { win: WIN, ...options })).toThrow(cause);
});

test("shifts and position operators that are cut off anywhere are refused", () => {
  for (let end = 0; end < WSVEC.length - 1; end++) {
    expect(() => chain(HR, { wsvec: WSVEC.slice(0, end) })).toThrow(/line \d+: .*cut off/);
  }
  for (let end = TB.indexOf("\n\n"); end < TB.lastIndexOf(" "); end++) {
    expect(() => parseWannier90(TB.slice(0, end), {})).toThrow(/^line \d+: .*cut off/);
  }
});

test("shifts are not made twice, nor out of a layer, and the cutoff comes before them", () => {
  expect(chain(HR, { wsvec: "## use_ws_distance=.true. and write_ndegen_applied=.true.\n" })).toBe(chain(HR));
  expect(chain(HR, { wsvec: wsvecFile(2, [HOME], (_, m, n) => [[0, 0, m - n]]) })).toBe(chain(HR));
  expect(chain(HR, { wsvec: WSVEC, cutoff: 1.5 }).split("\n")).toHaveLength(4);
});

test("a job takes the side files that it needs, and no others", () => {
  expect([job(), job({}, CUBIC), job({ file: "pair_tb.dat" })].map((one) => upperBand(one))).toEqual([
    SHIFTED,
    SHIFTED,
    SHIFTED,
  ]);
  expect(upperBand(job({ wsvec: false }))).toEqual(FLAT);
  const inputs = (given) => Object.keys(identifyJob(given, { readFile: (path) => PAIR[path] }).inputs).join(" ");
  expect(inputs(job())).toBe("pair_hr.dat pair_wsvec.dat pair.win pair_centres.xyz");
  expect(inputs(job({}, CUBIC))).toBe("pair_hr.dat pair_wsvec.dat");
  expect(inputs(job({ wsvec: false, centers: [HOME, HOME] }))).toBe("pair_hr.dat pair.win");
  expect(inputs(job({ file: "pair_tb.dat" }))).toBe("pair_tb.dat pair_wsvec.dat");
  const ring = job({}, { lattice: { size: [3, 1, 1] }, sector: { particles: 1 }, task: { kind: "spectrum" } });
  const { energies } = runJob(ring, { readFile: (path) => PAIR[path] });
  expect(energies).toEqual([-2, -1, -1, 1, 1, 2].map((x) => expect.closeTo(x, 10)));
});

test("a reader that throws, gives nothing or gives the same again has no side file", () => {
  const missing = () => {
    throw new Error("No such file.");
  };
  for (const other of [missing, () => undefined, () => null, () => "", () => HR]) {
    const readFile = (path) => (path === "pair_hr.dat" ? HR : other());
    expect(upperBand(job({}, CUBIC), readFile)).toEqual(FLAT);
    expect(() => upperBand(job({ wsvec: true }, CUBIC), readFile)).toThrow(/wsvec is true.*"pair_wsvec.dat"/);
    expect(() => upperBand(job(), readFile)).toThrow(/lattice is missing.*pair\.win/);
  }
  expect(upperBand(job({}, CUBIC), () => Buffer.from(HR))).toEqual(FLAT);
});

test("a side file on disk that is empty or cannot be read is not passed over", () => {
  const folder = scratch();
  const [run, path] = [
    () => upperBand(job({}, CUBIC), filesBeside(join(folder, "job"))),
    join(folder, "pair_wsvec.dat"),
  ];
  writeFileSync(join(folder, "pair_hr.dat"), HR);
  expect(run()).toEqual(FLAT);
  writeFileSync(path, "");
  expect(run).toThrow(/pair_wsvec.dat: line 1: .*cut off/);
  rmSync(path);
  mkdirSync(path);
  expect(run).toThrow(/pair_wsvec.dat: This is a folder/);
});

test("a job warns of shifts from another day, and of centres that were moved", () => {
  const warnings = (changed) => runJob(job(), { readFile: (path) => ({ ...PAIR, ...changed })[path] }).warnings;
  expect(warnings({})).toBeUndefined();
  expect(warnings({ "pair_wsvec.dat": WSVEC.replace("21Dec", " 2Dec") })).toEqual([expect.stringMatching(/an hour/)]);
  expect(warnings({ "pair.win": `${WIN}translate_home_cell = T` })).toEqual([expect.stringMatching(/home_cell/)]);
});

test("a sweep stores its side files, and goes on with those that it began with", async () => {
  const sweep = job({}, { ...CUBIC, sweep: { values: { "wannier90.cutoff": [0, 0.1] } } });
  const run = (out, changed) => runSweep(sweep, { out, readFile: (path) => ({ ...PAIR, ...changed })[path] });
  const inputs = (out) => JSON.parse(readFileSync(join(out, "result.json"), "utf8")).inputs;
  const [without, within] = [scratch(), scratch()];
  const begun = await run(without, { "pair_wsvec.dat": undefined });
  rmSync(join(without, "batches"), { recursive: true });
  const told = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  expect(await run(without)).toEqual(begun);
  expect(told.mock.calls).toEqual([[expect.stringMatching(/begun without "pair_wsvec.dat"/)]]);
  told.mockRestore();
  expect(inputs(without)).toEqual({ "pair_hr.dat": sha256(HR) });
  await expect(run(without, { "pair_hr.dat": `${HR}\n` })).rejects.toThrow(/another job/);

  expect([begun, await run(within)].map(({ points }) => points[0].mean.bands[0][1])).toEqual([FLAT, SHIFTED]);
  expect(inputs(within)["pair_wsvec.dat"]).toBe(sha256(WSVEC));
  await expect(run(within, { "pair_wsvec.dat": `${WSVEC}\n` })).rejects.toThrow(/another job/);
});

test("a sweep reads the side files of every combination of its values", async () => {
  const values = { "wannier90.file": ["pair_hr.dat", "other_hr.dat"], "wannier90.wsvec": [false, true] };
  const other = { "other_hr.dat": hrFile(2, [HOME], [1], () => [1, 0]), "other_wsvec.dat": WSVEC };
  const { files } = await planSweep(job({}, { ...CUBIC, sweep: { values } }), (path) => ({ ...PAIR, ...other })[path]);
  expect([...files.keys()]).toEqual(["pair_hr.dat", "pair_wsvec.dat", "other_hr.dat", "other_wsvec.dat"]);
});
