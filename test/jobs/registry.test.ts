// A task is one file and one line. The recipe of docs/architecture.md is followed here, in a copy of the source.
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { FOR_NODE } from "../../scripts/bundling.mjs";
import { embedWorkers } from "../../scripts/embed-workers.mjs";
import { ALL_TASKS } from "../../src/jobs/all-tasks.js";

const fileOf = (kind) => `${kind.replace(/[A-Z]/g, "-$&").toLowerCase()}.ts`;

test("each task has a file and a place of its own, and is registered under its kind", () => {
  const { kinds, list } = ALL_TASKS;
  expect(readdirSync("src/jobs/tasks").sort()).toEqual([...kinds.map(fileOf), "index.ts"].sort());
  expect(list.map(({ keys }) => keys.shape.kind.def.values[0])).toEqual(kinds);
  expect(new Set(list.map(({ place }) => place)).size).toBe(kinds.length);
});

describe("no other file switches on a task's name", () => {
  const name = `(?:${ALL_TASKS.kinds.join("|")})`;
  const SWITCH = new RegExp(
    [
      `(?:kind|task) [!=]== "${name}"|"${name}" [!=]== |case "${name}"`,
      `\\["${name}"\\]\\.includes|"${name}",\\s+"${name}"\\s*(?:\\]|,\\s+"${name}")`,
      `Record<TaskKind, (?!Task>)|in TaskKind\\]|\\}\\[[\\w.]*(?:task|task\\.kind)\\]`,
      `/tasks/(?!index\\.js|\\$\\{)[\\w-]+\\.js"`,
    ].join("|"),
  );

  test.each([
    'job.task.kind === "interior"',
    'switch (kind) { case "lowest":',
    '["evolve", "floquet"].includes(job.task.kind)',
    "const PASSES: Partial<Record<TaskKind, number>> = {",
    "{ lowest: 100 }[job.task.kind]",
    'import { levels } from "../jobs/tasks/levels.js";',
  ])("%s would be found", (code) => expect(code).toMatch(SWITCH));

  test.each(["jobs", "sweep", "node", "cli", "web"])("in src/%s", (folder) => {
    const files = readdirSync(`src/${folder}`, { recursive: true }).filter((file) => /^(?!tasks\b).*\.ts$/.test(file));
    const found = files.flatMap((file) => {
      const match = readFileSync(`src/${folder}/${file}`, "utf8").match(SWITCH);
      return match ? `${file}: ${match[0]}` : [];
    });
    expect([files.length > 0, found]).toEqual([true, []]);
  });
});

describe("the recipe", () => {
  const recipe = readFileSync("docs/architecture.md", "utf8").split("### Adding a task")[1].split("\n### ")[0];
  const [task, line] = [...recipe.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
  const root = mkdtempSync(join(tmpdir(), "eigenlattice-recipe-"));
  const node = (...args) => spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  const read = (file) => readFileSync(join(root, file), "utf8");

  beforeAll(() => {
    for (const part of ["src", "bindings", "package.json", "tsconfig.json"]) {
      cpSync(part, join(root, part), { recursive: true });
    }
    symlinkSync(resolve("node_modules"), join(root, "node_modules"), "junction");
    writeFileSync(join(root, recipe.match(/Save it as `(.*?)`/)[1]), task);
    appendFileSync(join(root, "src/jobs/tasks/index.ts"), line);
  });
  afterAll(() => rmSync(root, { recursive: true }));

  test("is as long as the page says", () => {
    const stated = Number(recipe.match(/of (\d+) lines/)[1]);
    expect([task, line].map((code) => code.trimEnd().split("\n").length)).toEqual([stated, 1]);
  });

  test("compiles, but not without a required part or a key's help", () => {
    const required = recipe.match(/Required part.*?\n\n/s)[0].match(/(?<=^\| (?:`\w+`, )*`)\w+(?=`)/gm);
    expect(required).toHaveLength(12);
    // A part runs from its name to the next part, or to the end.
    const without = (part) => task.replace(new RegExp(`^  ${part}[:(].*?^(?=  \\w|\\}\\);)`, "ms"), "");
    const faulty = {
      ...Object.fromEntries(required.map((part) => [part, without(part)])),
      help: task.replace(/\[positiveInteger, ".*?"\]/, "[positiveInteger]"),
    };
    for (const [part, code] of Object.entries(faulty)) writeFileSync(join(root, `src/jobs/tasks/no-${part}.ts`), code);
    const flags = ["--noEmit", "--emitDeclarationOnly", "false", "--noUnusedLocals", "false"];
    const errors = node(resolve("node_modules/typescript/bin/tsc"), ...flags).stdout.split(/\n(?=\S)/);
    expect(errors.filter((error) => !error.startsWith("src/jobs/tasks/no-"))).toEqual([]);
    for (const part of Object.keys(faulty)) {
      const cause = part === "help" ? "Source has 1 element(s) but target requires 2" : `Property '${part}' is missing`;
      expect(errors.filter((error) => error.includes(`/no-${part}.ts`)).join("\n")).toContain(cause);
    }
  });

  test("gives a task that every command knows", async () => {
    const contents = 'import { main } from "./src/cli/main.js"; main(process.argv.slice(2));';
    const banner = { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' };
    const stdin = { contents, resolveDir: root };
    await build({ ...FOR_NODE, stdin, banner, outfile: join(root, "cli.js"), plugins: [embedWorkers([])] });
    const cli = (words) => {
      const { status, stdout, stderr } = node("cli.js", ...words.split(" "));
      expect(status, stderr).toBe(0);
      return stdout;
    };

    expect(cli("run --help")).toMatch(/^ +lowest .*\n +energyGap +the distance/m);
    cli("init job.toml --task energyGap");
    expect(read("job.toml")).toMatch(/level +The upper level/);
    expect(JSON.parse(cli("check job.toml --json"))).toMatchObject({ task: "energyGap", dimension: 6 });
    // The ring of four has its singlet at −2 and its triplet at −1.
    expect(cli("run job.toml --out one --plot one.svg")).toMatch(/gap +1\.0000000000/);
    const [header, value] = read(`one/${JSON.parse(read("one/result.json")).files[0]}`).split(/\s+/);
    expect([header, Number(value)]).toEqual(["gap", expect.closeTo(1, 10)]);
    expect(read("one.svg")).toContain("Energy gap");

    // The ring of six has them at −(2 + √13)/2 and −(2 + √5)/2.
    appendFileSync(join(root, "job.toml"), '[sweep]\nvalues = { "model.length" = [4, 6] }\n');
    const [, gap] = cli("sweep job.toml --out many").match(/samples +gap\n(?:.*\n)+? *6 +1 +(\S+)/);
    expect(Number(gap)).toBeCloseTo((Math.sqrt(13) - Math.sqrt(5)) / 2, 9);
  });
});
