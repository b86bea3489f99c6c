// Builds the package. With --kernels it stops after bindings/generated/, which is all that the sources need.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { deflateSync } from "fflate";
import { writeAscii } from "./ascii.mjs";
import { buildCommand } from "./build-command.mjs";
import { buildSchema } from "./build-schema.mjs";
import { compileKernels } from "./compile-kernels.mjs";
import { embedBrowserThread, embedWebWorker, workerInputs } from "./embed-web-worker.mjs";
import { licenseNotices } from "./license-notices.mjs";
import { shortenNames } from "./shorten-names.mjs";
import { versionOnly } from "./version-only.mjs";

const IS_WHOLE = !process.argv.includes("--kernels");
const BUNDLE = { bundle: true, format: "esm", target: "es2023", logLevel: "warning" };
const PORTABLE_ENTRIES = { index: "src/index.ts", sce: "src/sce.ts" };
// Some dependencies are CommonJS, and ask for other modules through `require`.
const REQUIRE =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';

function generate(name, source) {
  const path = join("bindings/generated", name);
  writeFileSync(`${path}.${process.pid}`, source);
  renameSync(`${path}.${process.pid}`, path);
}

mkdirSync("bindings/generated", { recursive: true });
for (const [name, source] of Object.entries(await compileKernels())) generate(name, source);

async function embedNodeWorker(entry, file, name) {
  const { outputFiles } = await build({
    ...BUNDLE,
    entryPoints: [entry],
    format: "cjs",
    platform: "node",
    mainFields: ["module", "main"],
    minify: true,
    write: false,
  });
  generate(file, `export const ${name}: string = ${JSON.stringify(outputFiles[0].text)};\n`);
}

await embedNodeWorker("bindings/platform/node-worker.ts", "worker.ts", "WORKER_SOURCE");

// Embedded, so that no bundler or server has to be told about a .wasm file.
const moyo = readFileSync(createRequire(import.meta.url).resolve("@spglib/moyo-wasm/moyo_wasm_bg.wasm"));
generate("moyo.ts", `export const MOYO_DEFLATED: string = "${Buffer.from(deflateSync(moyo)).toString("base64")}";\n`);

await embedNodeWorker("src/node/sweep/worker.ts", "batch-worker.ts", "BATCH_WORKER_SOURCE");
generate("browser-thread.ts", await embedBrowserThread());
for (const [name, source] of Object.entries(await embedWebWorker(IS_WHOLE && shortenNames))) generate(name, source);

if (IS_WHOLE) {
  rmSync("dist", { recursive: true, force: true });
  // Dependencies are bundled: loading their hundreds of files would take longer than a small job does.
  const library = await build({
    ...BUNDLE,
    entryPoints: { ...PORTABLE_ENTRIES, node: "src/node/index.ts" },
    outdir: "dist",
    platform: "node",
    mainFields: ["module", "main"],
    banner: { js: REQUIRE },
    // The entry points then share one engine, and what draws plots is loaded only on demand.
    splitting: true,
    // linkedom would use this native package if the user had it, and needs none here.
    external: ["canvas"],
    metafile: true,
    write: false,
  });
  mkdirSync("dist");
  writeAscii(library);
  const inputs = [...Object.keys(library.metafile.inputs), ...(await buildCommand()), ...workerInputs()];
  await buildSchema();
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", licenseNotices(inputs));
  const browser = await build({
    ...BUNDLE,
    entryPoints: { ...PORTABLE_ENTRIES, web: "src/web/index.ts" },
    outdir: "dist/browser",
    platform: "browser",
    splitting: true,
    minify: true,
    legalComments: "linked",
    plugins: [versionOnly],
    metafile: true,
    write: false,
  });
  mkdirSync("dist/browser");
  for (const { path, text } of browser.outputFiles) {
    writeFileSync(path, path.endsWith(".js") ? await shortenNames(text) : text);
  }
  const browserInputs = [...Object.keys(browser.metafile.inputs), ...workerInputs()];
  writeFileSync("dist/browser/THIRD-PARTY-NOTICES.txt", licenseNotices(browserInputs));
  await import("./build-playground.mjs");
  const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [join(typescript, "bin/tsc")], { stdio: "inherit" });
}
