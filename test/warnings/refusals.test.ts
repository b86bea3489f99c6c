import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import {
  chainTerm,
  configure,
  hilbertSpace,
  overlap,
  parseJob,
  parseNpz,
  productState,
  projectState,
  runJob,
  sector,
  spin,
  term,
  toNpz,
  twistedBoundary,
} from "../../src/index.js";
import { runJobToFiles, runSweep } from "../../src/node/index.js";

const space = hilbertSpace(2, spin());
const job = { model: { name: "xxz", length: 4, up: 1 }, task: { kind: "lowest" } };

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "eigenlattice-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("null still says that there is no reader of files", () => {
  expect(runJob(job, { readFile: null })).toEqual(runJob(job));
});

test("null is no number", () => {
  expect(() => term(space, "Sz", { value: null })).toThrow(/value .*not null/);
  expect(() => chainTerm(space, "Z", { start: null })).toThrow(/start .*not null/);
  expect(() => configure({ threads: null })).toThrow(/threads .*not null/);
  expect(() => runJob({ ...job, task: { kind: "lowest", count: null } })).toThrow(
    /task\.count must be an integer.*not null/,
  );
});

test("a Map is no table", () => {
  const map = new Map([["sz", 0]]);
  expect(() => sector(space, map)).toThrow(/not a Map/);
  expect(() => twistedBoundary(map)).toThrow(/not a Map/);
  expect(() => toNpz(map)).toThrow(/by name in an object/);
  expect(() => runJob({ ...job, sector: map })).toThrow("sector must be a table, not a Map.");
  const terms = [{ op: "Sz", amplitude: map }];
  expect(() => runJob({ ...job, measure: { expectations: { m: terms } } })).toThrow(/amplitude must be .*not a Map/);
  expect(() => parseJob('sector = 2020-01-01\ntask.kind = "dimension"')).toThrow(/sector must be a table, not a Date/);
});

test("a wrong table is refused for what is wrong in it", () => {
  const terms = [{ op: "Sz", amplitude: { gaussian: 1 } }];
  expect(() => runJob({ sites: { kind: "spin", count: 2 }, terms, task: job.task })).toThrow(
    /no key "gaussian".*wave, cosine/,
  );
});

test("states of different spaces are refused as states", () => {
  const [a, b] = [productState(sector(space), [0.5, 0.5]), productState(sector(hilbertSpace(1, spin())), [0.5])];
  expect(() => overlap(a, b)).toThrow(/^The bra and the ket belong to different spaces/);
  expect(() => projectState(a, b.sector)).toThrow(/^The state and the target sector belong/);
});

test("a measurement may have the name of a property of all objects", async () => {
  const names = ["__proto__", "constructor", "toString"];
  const text = (terms) =>
    `model = { name = "xxz", length = 4, up = 1 }\ntask.kind = "lowest"\n${names.map((name) => `measure.expectations.${name} = ${terms}\n`).join("")}`;
  expect(() => parseJob(text("[]").replace("[]", "[{ op = 1 }]"))).toThrow(/"__proto__"\[0\]\.op must be text/);
  const [named, out] = [parseJob(text('[{ op = "Sz" }]')), scratch()];
  const { files } = await runJobToFiles(named, { out }).then(() =>
    JSON.parse(readFileSync(join(out, "result.json"), "utf8")),
  );
  const { points } = await runSweep({ ...named, sweep: { values: { "model.up": [1] } } }, { out: join(out, "sweep") });
  const read = (name) => readFileSync(join(out, name), "utf8");
  for (const name of names) {
    const key = `expectations.${name}`;
    for (const { expectations } of [JSON.parse(read("result.json")), points[0].mean]) {
      expect(Object.getOwnPropertyDescriptor(expectations, name).value[0]).toBeCloseTo(-1, 12);
    }
    expect(parseNpz(readFileSync(join(out, "result.npz")))[key].data[0]).toBeCloseTo(-1, 12);
    for (const table of [files[0], "sweep/points.csv"]) expect(read(table)).toContain(key);
  }
});

test("a result file that was edited is replaced only on request", async () => {
  const out = scratch();
  const options = { out, plot: join(out, "plot.svg") };
  await runJobToFiles(job, options);
  const { files } = JSON.parse(readFileSync(join(out, "result.json"), "utf8"));
  for (const name of [...files, "result.json", "plot.svg"]) {
    const path = join(out, name);
    const original = readFileSync(path);
    writeFileSync(path, Buffer.concat([Buffer.from(" "), original]));
    await expect(runJobToFiles(job, options)).rejects.toThrow(`${name} is a file that has been changed`);
    await runJobToFiles(job, { ...options, overwrite: true });
    expect(readFileSync(path).equals(original)).toBe(true);
  }
  await runJobToFiles(job, options);

  const [swept, folder] = [{ ...job, sweep: { values: { "model.up": [1] } } }, join(out, "sweep")];
  await runSweep(swept, { out: folder });
  appendFileSync(join(folder, "points.csv"), "# a remark\n");
  await expect(runSweep(swept, { out: folder })).rejects.toThrow("points.csv is a file that has been changed");
});

/** The same archive as one writes it whose counts and offsets do not fit the plain fields. It has one member. */
function asZip64(plain) {
  const bytes = Buffer.from(plain);
  const end = Buffer.from(bytes.subarray(-22));
  const start = end.readUInt32LE(16);
  const [central, extra, wide, locator] = [
    Buffer.from(bytes.subarray(start, -22)),
    ...[28, 56, 20].map((size) => Buffer.alloc(size)),
  ];
  extra.writeUInt32LE(1 + (24 << 16));
  for (const [i, at] of [24, 20, 42].entries()) {
    extra.writeUInt32LE(central.readUInt32LE(at), 4 + 8 * i);
    central.writeUInt32LE(0xffffffff, at);
  }
  central.writeUInt16LE(extra.length, 30);
  for (const [at, value] of [
    [0, 0x06064b50],
    [4, 44],
    [24, 1],
    [32, 1],
    [40, central.length + 28],
    [48, start],
  ])
    wide.writeUInt32LE(value, at);
  locator.writeUInt32LE(0x07064b50);
  locator.writeUInt32LE(start + central.length + 28, 8);
  return Buffer.concat([bytes.subarray(0, start), central, extra, wide, locator, end.fill(0xff, 8, 20)]);
}

test("an archive is read whole: by its zip64 records, and never by too low a count", () => {
  expect([...parseNpz(asZip64(toNpz({ a: [1, 2] }))).a.data]).toEqual([1, 2]);
  const short = Buffer.from(toNpz({ a: 1, b: 2 }));
  short.writeUInt16LE(1, short.length - 12);
  expect(() => parseNpz(short)).toThrow(/more members than it states/);
});
