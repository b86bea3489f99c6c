// Writes bindings/generated/, which is all that the sources need in order to run.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "fflate";
import { FOR_BROWSERS } from "./bundling.mjs";
import { bundleScript } from "./embed-workers.mjs";

const FOLDER = "bindings/generated";
const KERNEL_DIGEST = "kernels.sha256";
const COMPILER = ["asconfig.json", "scripts/compile-kernels.mjs", "node_modules/assemblyscript/package.json"];

const holds = (name, text) => existsSync(join(FOLDER, name)) && readFileSync(join(FOLDER, name), "utf8") === text;
const constant = (name, text) => `export const ${name}: string = ${JSON.stringify(text)};\n`;

/** A file appears whole, since tests may be reading the folder. */
function write(name, text) {
  if (holds(name, text)) return;
  const path = join(FOLDER, name);
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}

/** Compiling takes seconds, so it is done only after a change to the kernels or their compiler. */
async function generateKernels() {
  const sources = readdirSync("assembly", { recursive: true }).filter((name) => name.endsWith(".ts"));
  const hash = createHash("sha256");
  for (const path of [...COMPILER, ...sources.sort().map((name) => join("assembly", name))]) {
    hash.update(path).update(readFileSync(path));
  }
  const digest = hash.digest("hex");
  if (holds(KERNEL_DIGEST, digest)) return;
  // Were this to stop halfway, no digest may vouch for what it leaves.
  write(KERNEL_DIGEST, "");
  const { compileKernels } = await import("./compile-kernels.mjs");
  for (const [name, text] of Object.entries(await compileKernels())) write(name, text);
  write(KERNEL_DIGEST, digest);
}

/** Returns the files that went into the scripts of the compute threads. */
export async function generate() {
  mkdirSync(FOLDER, { recursive: true });
  await generateKernels();

  // These only serve the job board, in a few kilobytes. As plain modules they let any tool bundle the solvers' sources.
  const node = await bundleScript("bindings/platform/node-worker.ts");
  const browser = await bundleScript("bindings/platform/browser-worker.ts", { ...FOR_BROWSERS, format: "iife" });
  write("threads.ts", constant("NODE_THREAD", node.text) + constant("BROWSER_THREAD", browser.text));

  // Embedded, so that no bundler or server has to be told about a .wasm file. The package holds it three times, and
  // deflating saves 0.6 MB in each. Unlike Node's zlib, fflate gives the same bytes in every version of Node.
  const moyo = readFileSync("node_modules/@spglib/moyo-wasm/moyo_wasm_bg.wasm");
  write("moyo.ts", constant("MOYO_DEFLATED", Buffer.from(deflateSync(moyo)).toString("base64")));
  return [...node.inputs, ...browser.inputs];
}
