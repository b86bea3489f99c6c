// What a browser downloads of the built package.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import * as vite from "vite";
import { expect, test } from "vitest";
import { partsIn } from "../support/heavy-parts.js";
import { scratchFolders } from "../support/python.js";

const PAGE_BUDGET = 200_000;
const scratch = scratchFolders();
const [, EXAMPLE] = readFileSync("README.md", "utf8").match(/^```ts\n(.*?)^```/ms);

async function withEsbuild(contents) {
  const stdin = { contents, resolveDir: "." };
  const options = { bundle: true, minify: true, format: "esm", write: false, logLevel: "error" };
  return (await build({ ...options, stdin })).outputFiles[0].text;
}

async function withVite(contents) {
  const root = scratch();
  mkdirSync(join(root, "node_modules"));
  symlinkSync(resolve("."), join(root, "node_modules/eigenlattice"), "junction");
  writeFileSync(join(root, "index.html"), `<script type="module">${contents}</script>`);
  const { output } = await vite.build({ root, configFile: false, logLevel: "error", build: { write: false } });
  return output.map(({ code = "" }) => code).join("\n");
}

test.each([
  ["esbuild", withEsbuild],
  ["Vite", withVite],
])("a page with the README's example, bundled by %s, downloads at most 200 kB gzipped", async (_, bundle) => {
  const code = await bundle(EXAMPLE);
  expect(partsIn([code])).toEqual(["kernels"]);
  expect(gzipSync(code).length).toBeLessThanOrEqual(PAGE_BUDGET);
});

/** The heavy parts that load with `entry`, and those that it can load at all. */
async function partsOf(entry, platform) {
  const options = { bundle: true, write: false, format: "esm", external: ["canvas"], logLevel: "error" };
  const { inputs } = (await build({ ...options, entryPoints: [entry], platform, metafile: true })).metafile;
  const atOnce = new Set([entry]);
  for (const file of atOnce) {
    for (const { path, kind } of inputs[file].imports)
      if (kind === "import-statement" && inputs[path]) atOnce.add(path);
  }
  return [[...atOnce], Object.keys(inputs)].map((files) => partsIn(files.map((file) => readFileSync(file, "utf8"))));
}

test.each([
  ["dist/index.js", "node", ["kernels"], ["kernels"]],
  ["dist/node.js", "node", ["kernels"], ["kernels", "plots", "xmlReader"]],
  ["dist/browser/index.js", "browser", ["kernels"], ["kernels"]],
  ["dist/browser/web.js", "browser", [], ["kernels", "spaceGroups", "xmlReader"]],
  ["dist/browser/main.js", "browser", [], ["kernels", "plots", "spaceGroups", "xmlReader"]],
])("%s leaves its heavy parts until they are needed", async (entry, platform, atOnce, inAll) => {
  expect(await partsOf(entry, platform)).toEqual([atOnce, inAll]);
});
