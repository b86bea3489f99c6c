import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { exampleJob } from "../../src/cli/example-job.js";
import { parseJob } from "../../src/index.js";
import { ALL_TASKS } from "../../src/jobs/all-tasks.js";
import { GALLERY } from "../../src/jobs/gallery.js";
import { CLI } from "../support/command.js";

const cwd = realpathSync(mkdtempSync(join(tmpdir(), "eigenlattice init ")));
afterAll(() => rmSync(cwd, { recursive: true }));
const cli = (words, command = CLI) => spawnSync(process.execPath, [command, ...words], { encoding: "utf8", cwd });
const read = (name) => readFileSync(join(cwd, name), "utf8");

// The gallery's own test runs each of these jobs.
test.each(ALL_TASKS.kinds)("the example of %s is the gallery's, with a comment on every key", (kind) => {
  const [toml, json] = ["toml", "json"].map((format) => exampleJob(kind, format, "schema.json"));
  expect(parseJob(toml).task.kind).toBe(kind);
  expect(GALLERY.map(({ job }) => parseJob(job))).toContainEqual(expect.objectContaining(parseJob(toml)));
  expect(parseJob(json)).toEqual(parseJob(toml));
  const explained = toml.match(/^\w+(?=[ .].*#)/gm);
  expect(toml.match(/^\w+/gm).filter((key) => !explained.includes(key))).toEqual([]);
});

test("job.toml runs, and names the schema", () => {
  expect(cli(["init"]).stdout).toMatch(/^Wrote job.toml/);
  const { stdout } = cli(["run", "job.toml"]);
  expect(stdout).toContain("-11.228483");
  expect(stdout.split("\n").length).toBeLessThan(24);
  expect(read("job.toml").split("\n")[0]).toBe(`#:schema ${pathToFileURL("dist/job.schema.json")}`);
  expect(cli(["init", "-"]).stdout).toBe(read("job.toml"));
});

test("within a project that holds the package, the schema's path is relative to the new file", () => {
  const dist = join(cwd, "node_modules/eigenlattice/dist");
  for (const path of ["dist", "package.json"]) cpSync(path, join(dist, "..", path), { recursive: true });
  expect(cli(["init", "my jobs/A.JSON", "--task", "chern"], join(dist, "cli.cjs")).status).toBe(0);
  expect(JSON.parse(read("my jobs/A.JSON")).$schema).toBe("../node_modules/eigenlattice/dist/job.schema.json");
  expect(cli(["run", "my jobs/A.JSON"]).stdout).toMatch(/Chern number +-?1/);
});

test.each([
  [["init", "mine.toml"], /mine.toml exists already/],
  [["init", "new.toml", "--task", "lowset"], /--task.*lowest/],
  [["init", ""], /needs a name/],
])("%j is refused, and replaces nothing", (words, message) => {
  writeFileSync(join(cwd, "mine.toml"), "mine");
  const { status, stdout, stderr } = cli(words);
  expect([status, stdout, read("mine.toml")]).toEqual([2, "", "mine"]);
  expect(stderr).toMatch(message);
});
