// The shipped JSON Schema, as an independent validator reads it.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Ajv } from "ajv";
import fc from "fast-check";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { parseJob } from "../../src/index.js";
import { GALLERY } from "../../src/jobs/gallery.js";
import { KEY_HELP } from "../../src/jobs/key-help.js";

const schema = createRequire(import.meta.url)("eigenlattice/job.schema.json");
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

const read = (folder, extension) =>
  readdirSync(folder).flatMap((name) => (name.endsWith(extension) ? readFileSync(`${folder}/${name}`, "utf8") : []));
const inDocs = read("docs", ".md").flatMap((page) =>
  [...page.matchAll(/^```toml[^\n]*\n(.*?)^```/gms)].map(([, job]) => job),
);
const jobs = [...read("examples", ".toml"), ...GALLERY.map(({ job }) => job), ...inDocs]
  .filter((text) => /^(\[task\]|task *[=.])/m.test(text))
  .map((text) => JSON.parse(JSON.stringify(parse(text))));

test("it accepts every job of the examples, the gallery and the docs", () => {
  expect(jobs.length).toBeGreaterThan(40);
  for (const job of jobs) expect(validate({ $schema: "job.schema.json", ...job }), JSON.stringify(job)).toBe(true);
});

const model = { name: "xxz", length: 4 };
const task = { kind: "lowest" };

test.each([
  { model },
  { model, task, secter: {} },
  { model, task: { kind: "lowset" } },
  { model, task: { ...task, count: 0 } },
  { model, task: { ...task, count: 1.5 } },
  { model, task: { ...task, times: [1] } },
  { model, task: { kind: "thermal" } },
  { model, task, sector: { reflection: 0 } },
  { model, task, measure: { expectations: { m: [{ op: 1 }] } } },
  { task, terms: [{ op: "Sz", value: [1] }] },
  { task, terms: [{ op: "Sz", value: [1, 2, 3] }] },
  { task, sites: { kind: "boson" } },
])("it rejects %j", (job) => expect(validate(job)).toBe(false));

test("only a sweep may leave out a required key", () => {
  const job = { model: { name: "xxz" }, task };
  expect([validate(job), validate({ ...job, sweep: { values: { "model.length": [4] } } })]).toEqual([false, true]);
});

const places = (value) =>
  typeof value === "object" && value ? Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])]) : [];

test("it agrees with parseJob when one value of a job is changed or left out", () => {
  const value = fc.constantFrom(undefined, null, 0, -1, 2, 0.5, "x", true, [], [1], [1, 2, 3], [[1]], {});
  const parses = (text) => {
    try {
      return Boolean(parseJob(text));
    } catch {
      return false;
    }
  };
  const agrees = fc.property(
    fc.constantFrom(...jobs.filter(({ sweep }) => !sweep)),
    fc.nat(),
    value,
    (given, place, changed) => {
      const job = structuredClone(given);
      const [owner, key] = places(job)[place % places(job).length];
      owner[key] = changed;
      const text = JSON.stringify(job);
      expect(validate(JSON.parse(text)), text).toBe(parses(text));
    },
  );
  fc.assert(agrees, { seed: 1, numRuns: 1000 });
});

test("every table and every key of a task has a description, and no description is left over", () => {
  const tables = schema.properties;
  const keys = [tables, ...tables.task.oneOf.map(({ properties }) => properties)].flatMap(Object.entries);
  expect(keys.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
  const text = JSON.stringify(schema);
  const lines = Object.values(KEY_HELP).flatMap(Object.values);
  expect(lines.filter((line) => !text.includes(JSON.stringify(line)))).toEqual([]);
});
