// Runs the examples of README.md, docs/*.md and examples/ against the built package (`npm test` builds it first).
//
// - A ```ts block that imports from "eigenlattice" is a program: it is type-checked and run on its own. Each comment
//   `// → text` must be the whole output of one console.log, in order.
// - A ```toml or ```json block with a `task` is a job, and is run by the command. Each comment `# → text`, and each line
//   of a ```text output block after it, must start a line of the table, in order.
// - The commands of a page's ```sh blocks run in order, in one folder. A ```text output block after one is compared as for
//   a job, and a ```text error block is its whole refusal. A block with a file's name on its fence, as in
//   ```toml ring.toml, is saved there first. test/support/doc-files.ts supplies what a reader would bring.
// - In expected text, … stands for any further digits, and the amount of white space does not matter.
// - A program with `skip` on its fence is only type-checked. Whatever is not run must be listed in NOT_RUN.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { CLI } from "./support/command.js";
import { supplyFiles } from "./support/doc-files.js";

/** By page, the start of each block or command that cannot run here. */
const NOT_RUN = {
  // test/package/install.test.ts builds and installs a copy.
  "README.md": ["npm "],
  // These need a browser, or serve until they are stopped. test/browser/embedding.browser.ts runs the program, and
  // test/cli/playground.test.ts starts the server.
  "docs/browser.md": ["import { InputError, startEngine }", "<script", "npx eigenlattice playground  "],
  // These are parts of the source. test/jobs/registry.test.ts adds them to a copy of it.
  "docs/architecture.md": ['import { InputError } from "../../errors.js"', "export { energyGap }"],
  // These need a cluster. test/slurm/ makes such calls on a smaller job.
  "docs/slurm.md": ["eigenlattice sweep job.toml --out results --slurm", "import { runSweep, submitSweep"],
};

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (extname(name) ? `${folder}/${name}` : []));

function blocksOf(path) {
  const text = readFileSync(path, "utf8");
  if (extname(path) !== ".md") return [{ path, name: path, language: extname(path).slice(1), code: text }];
  const blocks = [];
  for (const { 2: language, 3: flag, 4: code, index } of text.matchAll(/^( *)```(\w*) *(.*)\n([\s\S]*?)^\1```/gm)) {
    if (flag === "output" || flag === "error") blocks.at(-1)[flag] = code;
    else blocks.push({ path, name: `${path}:${text.slice(0, index).split("\n").length}`, language, flag, code });
  }
  return blocks;
}

// The API reference holds declarations, and no programs.
const pages = ["README.md", ...filesIn("docs"), ...filesIn("examples")].filter((path) => !/^docs.api\b/.test(path));
const blocks = pages.filter((path) => /\.(md|ts|m?js|toml|json)$/.test(path)).flatMap(blocksOf);
const programs = blocks.filter(({ language, code }) => /^(ts|m?js)$/.test(language) && /from "eigenlattice/.test(code));
const jobs = blocks.filter(
  ({ language, code }) => /^(toml|json)$/.test(language) && /^ *(\[task\]|task *[=.])|"task": *\{/m.test(code),
);
const files = blocks.filter(({ flag }) => flag?.includes("."));
const scripts = blocks.filter(({ language }) => language === "sh");

const isListed = (path, text) => NOT_RUN[path]?.some((start) => text.startsWith(start));
const linesOf = (text = "") => text.split("\n").filter((line) => line.trim());
/** The arguments of each command in a script. */
const commandsOf = ({ path, code }) =>
  linesOf(code).flatMap((line) => {
    const [, text] = line.match(/^(?:npx )?eigenlattice ([^#]*)/) ?? [];
    return text && !isListed(path, line) ? [text.trim().split(/ +/)] : [];
  });
/** A file is left to the commands that name it. */
const runs = ({ flag }) => !flag;

// A project of a user's, in which "eigenlattice" is this checkout.
const project = mkdtempSync(join(tmpdir(), "eigenlattice-docs-"));
mkdirSync(join(project, "node_modules"));
symlinkSync(resolve("."), join(project, "node_modules/eigenlattice"), "junction");
supplyFiles(project);
afterAll(() => rmSync(project, { recursive: true }));

function save(name, extension, code) {
  const file = `${name.replace(/\W/g, "-")}.${extension}`;
  writeFileSync(join(project, file), code);
  return file;
}

async function node(args, cwd = project) {
  try {
    return (await promisify(execFile)(process.execPath, args, { cwd })).stdout;
  } catch (error) {
    throw Object.assign(error, { message: `${error.message}${error.stdout}` });
  }
}

const eigenlattice = (args, cwd = project) => node([CLI, ...args], cwd);

const squeeze = (text) => text.trim().replace(/\s+/g, " ");
const arrows = (code) => [...code.matchAll(/(?:\/\/|#) → (.*)/g)].map((match) => match[1]);

/** The first expected text that the printed items do not have in its turn. `end` is what must follow a match. */
function firstMissing(expected, printed, end) {
  let next = 0;
  return expected.find((text) => {
    const escaped = squeeze(text).replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
    const pattern = new RegExp(`^${escaped.replaceAll("…", "\\d*").replace(/(\\\[) ?| ?(\\\])/g, "$1 ?$2")}${end}`);
    next = 1 + printed.findIndex((item, i) => i >= next && pattern.test(squeeze(item)));
    return next === 0;
  });
}

test("the comparison tells right output from wrong", () => {
  expect(firstMissing(["-1.23…", "[1, 2]"], ["-1.2345", "other", "[ 1,\n 2 ]"], "$")).toBeUndefined();
  expect(firstMissing(["-1.23"], ["-1.2345"], "$")).toBe("-1.23");
  expect(firstMissing(["1.23…"], ["-1.2345"], "$")).toBe("1.23…");
  expect(firstMissing(["a", "b"], ["b", "a"], "$")).toBe("b");
  expect(Math.min(programs.length, jobs.length)).toBeGreaterThan(0);
});

test("every example is run, or listed as one that cannot be", () => {
  const isNamed = ({ path, flag }) =>
    scripts.some((script) => script.path === path && commandsOf(script).flat().includes(flag));
  const covered = new Set([...[...programs, ...jobs].filter(runs), ...files.filter(isNamed)]);
  const left = blocks.filter((block) => block.language !== "text" && !covered.has(block));
  const unlisted = left.flatMap(({ path, name, language, code }) =>
    (language === "sh" ? linesOf(code) : [code])
      .filter((text) => !isListed(path, text) && !(language === "sh" && commandsOf({ path, code: text }).length))
      .map((text) => `${name}: ${text}`),
  );
  expect(unlisted).toEqual([]);
});

test.concurrent("the programs type-check against the published types", async () => {
  const saved = programs.filter(({ language }) => language === "ts").map(({ name, code }) => save(name, "mts", code));
  saved.push(save("readonly-jobs", "mts", readFileSync("test/jobs/readonly-jobs.mts")));
  const types = ["--typeRoots", resolve("node_modules/@types"), "--types", "node"];
  const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2023", ...types];
  expect(await node([resolve("node_modules/typescript/bin/tsc"), ...options, ...saved])).toBe("");
});

const SEPARATE_LOGS = 'console.log = ((log) => (...items) => (log(...items), log("\\0")))(console.log);';

test.concurrent.each(programs.filter(runs))("$name", async ({ name, code }) => {
  const printed = await node([save(name, "mjs", SEPARATE_LOGS + transformSync(code, { loader: "ts" }).code)]);
  expect(firstMissing(arrows(code), printed.split("\0"), "$"), printed).toBeUndefined();
});

test.concurrent.each(jobs.filter(runs))("$name", async ({ name, language, code, output }) => {
  const command = /^ *(\[sweep|sweep *[=.])|"sweep": *\{/m.test(code) ? "sweep" : "run";
  const printed = await eigenlattice([command, save(name, language, code)]);
  const expected = [...arrows(code), ...linesOf(output)];
  expect(printed).not.toBe("");
  expect(firstMissing(expected, printed.split("\n"), "( |$)"), printed).toBeUndefined();
});

const pagesWithCommands = new Set(scripts.filter((script) => commandsOf(script).length > 0).map(({ path }) => path));

test.concurrent.each([...pagesWithCommands])(
  "the commands of %s",
  async (page) => {
    const folder = join(project, page.replace(/\W/g, "-"));
    const isOnPage = ({ path }) => path === page;
    supplyFiles(folder);
    for (const { flag, code } of files.filter(isOnPage)) writeFileSync(join(folder, flag), code);
    for (const script of scripts.filter(isOnPage)) {
      let printed = "";
      const run = async () => {
        for (const args of commandsOf(script)) printed += await eigenlattice(args, folder);
      };
      if (script.error) {
        const refusal = await run().catch(({ code, stderr }) => [code, squeeze(stderr)]);
        expect(refusal, script.name).toEqual([2, squeeze(script.error)]);
      } else await run();
      expect(firstMissing(linesOf(script.output), printed.split("\n"), "( |$)"), printed).toBeUndefined();
    }
  },
  600_000,
);
