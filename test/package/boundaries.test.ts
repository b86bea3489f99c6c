// A rule of the linter that matches nothing would pass in silence, so each is shown a fault in a scratch project.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";

const imports = (path, name = "thing") => `import { type ${name} } from "${path}";\nexport type Used = ${name};\n`;
const uses = (expression) => `export const used = (x, workspace) => [x, workspace, ${expression}];\n`;

const FAULTS = {
  "bindings/upward.ts": [imports("../src/math/arrays.js"), "noRestrictedImports"],
  "src/measure/upward.ts": [imports("../response/correlation.js"), "noRestrictedImports"],
  "src/bands/upward.ts": [imports("../meanfield/order.js"), "noRestrictedImports"],
  "src/sce/upward.ts": [imports("../formats/sce/embset.js"), "noRestrictedImports"],
  "src/solvers/physics.ts": [imports("../algebra/operator.js"), "noRestrictedImports"],
  "src/solvers/memory.ts": [imports("../../bindings/workspace.js"), "noRestrictedImports"],
  "src/math/hen.ts": [imports("./egg.js"), "noImportCycles"],
  "src/math/egg.ts": [imports("./hen.js"), "noImportCycles"],
  "src/exact/arena.ts": [imports("../../bindings/arena.js"), "plugin"],
  "src/exact/paged.ts": [imports("../../bindings/vectors/paged.js"), "plugin"],
  "src/exact/block.ts": [imports("../../bindings/workspace.js", "Block"), "plugin"],
  "src/exact/view.ts": [uses("x.view(Float64Array)"), "plugin"],
  "src/exact/address.ts": [uses("x.address"), "plugin"],
  "src/exact/kernel.ts": [uses('workspace.run("update", {})'), "plugin"],
  "src/exact/allocation.ts": [uses("x.workspace.allocate(8)"), "plugin"],
};
const CLEAN = { "src/solvers/clean.ts": imports("../../bindings/vectors/index.js") + uses("x.space.allocate()") };

const root = mkdtempSync(join(tmpdir(), "boundaries-"));
let errors: string[];

beforeAll(() => {
  for (const path of ["biome.json", ".gitignore", "bindings/boundary.grit"]) cpSync(path, join(root, path));
  for (const [path, text] of [
    ...Object.entries(FAULTS).map(([path, [text]]) => [path, text]),
    ...Object.entries(CLEAN),
  ]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const command = [
    resolve("node_modules/@biomejs/biome/bin/biome"),
    "lint",
    "--reporter=github",
    "--max-diagnostics=none",
  ];
  const { stdout } = spawnSync(process.execPath, command, { cwd: root, encoding: "utf8" });
  errors = stdout.split("\n").filter((line) => line.startsWith("::error"));
});
afterAll(() => rmSync(root, { recursive: true }));

test.each(Object.entries(FAULTS))("the linter refuses %s", (path, [, rule]) => {
  expect(errors.filter((line) => line.includes(path)).join("\n")).toContain(rule);
});

test("a solver may use a space", () => {
  expect(errors.filter((line) => line.includes("clean.ts"))).toEqual([]);
});
