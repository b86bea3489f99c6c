// Builds the package. With --kernels it stops after bindings/generated/, which is all that the sources need.
import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { FOR_BROWSERS, FOR_NODE, jsonOf } from "./bundling.mjs";
import { embedWorkers } from "./embed-workers.mjs";
import { galleryAsData } from "./gallery-as-data.mjs";
import { generate } from "./generate.mjs";
import { licenseNotices } from "./license-notices.mjs";

const PORTABLE_ENTRIES = { index: "src/index.ts", sce: "src/sce.ts" };
const PLAYGROUND = "src/web/playground";
// Some dependencies are CommonJS, and ask for other modules through `require`.
const REQUIRE =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';

const threadInputs = await generate();
if (process.argv.includes("--kernels")) process.exit();

/**
 * Fills a folder with chunks and the notices of what is in them. Its entry points share one engine, and what the
 * sources import on demand is loaded on demand.
 */
async function buildFolder(outdir, { plugins = [], ...options }) {
  const inputs = [...threadInputs];
  const { metafile } = await build({
    ...options,
    outdir,
    splitting: true,
    plugins: [...plugins, embedWorkers(inputs)],
  });
  writeFileSync(`${outdir}/THIRD-PARTY-NOTICES.txt`, licenseNotices([...inputs, ...Object.keys(metafile.inputs)]));
}

rmSync("dist", { recursive: true, force: true });

// Dependencies are bundled: loading their hundreds of files would take longer than a small job does.
await buildFolder("dist", {
  ...FOR_NODE,
  entryPoints: {
    ...PORTABLE_ENTRIES,
    node: "src/node/index.ts",
    command: "src/cli/main.ts",
    "solver-thread": "src/cli/solver-thread.ts",
  },
  banner: { js: REQUIRE },
  // Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
});
copyFileSync("src/cli/launch.cjs", "dist/cli.cjs");

// The playground is built with the library, so that the package holds the kernels and the embedded worker once for both.
await buildFolder("dist/browser", {
  ...FOR_BROWSERS,
  entryPoints: {
    ...PORTABLE_ENTRIES,
    web: "src/web/index.ts",
    // A user's bundler keeps or drops a chunk's top-level statements as a whole. The two halves of the main entry are
    // named so that they get chunks of their own, and a page that runs no job is spared the table of all tasks.
    library: "src/library.ts",
    jobs: "src/jobs/index.ts",
    main: `${PLAYGROUND}/main.ts`,
    style: `${PLAYGROUND}/style.css`,
  },
  plugins: [galleryAsData],
});
copyFileSync(`${PLAYGROUND}/index.html`, "dist/browser/index.html");

// From the keys that the runner itself checks.
writeFileSync("dist/job.schema.json", await jsonOf("./src/jobs/json-schema.js", "jobSchema()"));
await import("./build-types.mjs");
