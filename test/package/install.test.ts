// Installs the package outside the checkout, as its users do. npm takes the dependencies from its cache if it can.
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startPlayground } from "../support/playground.js";

const MINUTES = 60_000;
const folder = mkdtempSync(join(tmpdir(), "eigenlattice-install-"));
afterAll(() => rmSync(folder, { recursive: true }));

// The variables of the `npm test` or git hook around us would point the children at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([key]) => !/^(npm_config_local_prefix|npm_package_|GIT_(DIR|INDEX|WORK))/.test(key),
  ),
);
const run = async (cwd, command, ...args) =>
  (await promisify(execFile)(command, args, { cwd, env, timeout: 4 * MINUTES })).stdout;

// It has work enough to start the threads, and no call to stop them.
const SCRIPT = `
import { configure, lowestEnergies, xxz } from "eigenlattice";
configure({ threads: 2 });
const { hamiltonian, sector } = xxz({ length: 20 });
console.log(lowestEnergies(hamiltonian, sector).energies[0]);
`;

// Both entry points must share one engine, or a state of one would be a stranger to the other.
const FILES_SCRIPT = `
import { lowestStates, overlap, xxz } from "eigenlattice";
import { loadStates, renderSvg, saveStates } from "eigenlattice/node";
const { hamiltonian, sector } = xxz({ length: 6 });
const { states } = lowestStates(hamiltonian, sector);
saveStates("ground.npz", states);
const svg = await renderSvg({ title: "Drawn", panels: [{ x: { label: "x" }, y: { label: "y" }, marks: [] }] });
console.log(overlap(states[0], loadStates("ground.npz", sector).states[0])[0].toFixed(9), svg.includes("Drawn"));
`;

const SWEEP_SCRIPT = `
import { runSweep } from "eigenlattice/node";
const job = { model: { name: "xxz", length: 4 }, task: { kind: "lowest" }, sweep: { samples: 1 } };
await runSweep(job, { onSample: ({ result }) => console.log(result.energies[0].toFixed(9)) });
`;

// The wrong job shows that the inferred types have not decayed to `any`.
const TYPED_SCRIPT = `
import { type Job, runJob } from "eigenlattice";
export * as node from "eigenlattice/node";
export * as sce from "eigenlattice/sce";
export * as web from "eigenlattice/web";
const job: Job = { model: { name: "xxz", length: 4 }, task: { kind: "lowest" } };
runJob(job);
// @ts-expect-error
export const wrong: Job = { ...job, task: { kind: "lowest", count: "two" } };
`;

async function install(name, ...source) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}");
  writeFileSync(join(project, "script.mjs"), SCRIPT);
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...source);
  return project;
}

async function expectUsable(project) {
  const example = "node_modules/eigenlattice/examples/heisenberg-square.toml";
  const result = JSON.parse(await run(project, "node_modules/.bin/eigenlattice", "run", example, "--json"));
  expect(result.energies[0]).toBeCloseTo(-11.228483, 6);
  expect(Number(await run(project, process.execPath, "script.mjs"))).toBeCloseTo(-8.9043865299, 8);
  writeFileSync(join(project, "files.mjs"), FILES_SCRIPT);
  expect(await run(project, process.execPath, "files.mjs")).toBe("1.000000000 true\n");
  await expectPlayground(join(project, "node_modules/.bin/eigenlattice"));
}

async function expectPlayground(cli) {
  const { url, close } = await startPlayground(cli);
  try {
    for (const name of ["", "main.js", "style.css", "THIRD-PARTY-NOTICES.txt"]) {
      const { status, headers } = await fetch(url + name, { method: "HEAD" });
      expect([status, headers.get("cross-origin-embedder-policy")], name).toEqual([200, "require-corp"]);
    }
  } finally {
    await close();
  }
}

let tarball: string;

beforeAll(async () => {
  // Some versions of npm run `prepare` on pack whatever the flags say. A rebuild would pull dist/ from under the other
  // tests, so a copy without that script is packed.
  const copy = join(folder, "built");
  const manifest = JSON.parse(readFileSync("package.json", "utf8"));
  for (const path of [...manifest.files, "README.md"]) cpSync(path, join(copy, path), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  tarball = join(copy, (await run(copy, "npm", "pack", "--ignore-scripts", "--silent")).trim());
});

test("publint finds nothing wrong in the tarball", async () => {
  const { buffer } = new Uint8Array(readFileSync(tarball));
  expect((await publint({ pack: { tarball: buffer }, level: "warning" })).messages).toEqual([]);
});

describe("from the tarball, with scripts off", () => {
  let project: string;
  beforeAll(async () => {
    project = await install("from tarball", "--ignore-scripts", tarball);
  });

  test("the command and the import work", () => expectUsable(project));

  test("the package and what it installs take at most 14 MB, in blocks of 4 KiB", () => {
    const modules = join(project, "node_modules");
    const sizes = readdirSync(modules, { recursive: true }).map((name) => statSync(join(modules, name)).size);
    expect(sizes.reduce((total, size) => total + 4096 * Math.ceil(size / 4096), 0)).toBeLessThanOrEqual(14e6);
  });

  test.each(["nodenext", "preserve"])("the declarations are whole, with the module setting %s", async (module) => {
    writeFileSync(join(project, "typed.mts"), TYPED_SCRIPT);
    const nodeTypes = ["--typeRoots", resolve("node_modules/@types"), "--types", "node"];
    const tsc = [resolve("node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", module, ...nodeTypes];
    expect(await run(project, process.execPath, ...tsc, "typed.mts").catch((error) => error.stdout || error)).toBe("");
  });

  test("a program that is bundled into one file keeps its threads and the workers of its sweeps", async () => {
    const outfile = join(folder, "bundled.mjs");
    const stdin = { contents: SCRIPT + SWEEP_SCRIPT, resolveDir: project };
    await build({ stdin, outfile, bundle: true, platform: "node", format: "esm", logLevel: "error" });
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [outfile], { env });
    expect(stdout).toMatch(/^-8\.9043865\d+\n-2\.000000000\n$/);
    expect(stderr).toBe("");
  });
});

test("from a git URL, the command and the import work", { timeout: 5 * MINUTES }, async () => {
  // The working tree as it is now, less what .gitignore names, whether or not this checkout is a repository.
  const repository = join(folder, "repository");
  await run(folder, "git", "init", "--quiet", "--bare", repository);
  const git = ["--git-dir", repository, "--work-tree", resolve("."), "-c", "commit.gpgsign=false"];
  await run(".", "git", ...git, "add", "--all");
  await run(".", "git", ...git, "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-qm", "Test");
  await expectUsable(await install("from git", `git+${pathToFileURL(repository)}`));
  expect(existsSync(join(folder, "from git/node_modules/eigenlattice/dist/THIRD-PARTY-NOTICES.txt"))).toBe(true);
});
