// Bundling other people's code obliges us to pass on their licences and notices.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const read = (path) => readFileSync(path, "utf8");

/**
 * What is compiled into a package's WebAssembly, with no licence file in that package. For moyo these are the crates
 * that the Cargo.lock of its release reaches from moyo-wasm, less macros and tests, and Rust's own library.
 */
const COMPILED_IN = JSON.parse(read("scripts/compiled-in.json"));

/** The standard texts, from packages that have them with no holder's name in the terms. */
const TERMS = {
  "Apache-2.0": read("node_modules/assemblyscript/LICENSE"),
  MIT: read("node_modules/fflate/LICENSE").match(/Permission is hereby granted.*/s)[0],
};

/** The kernels take `expm1` and `log1p` from AssemblyScript's library, which has them from musl, and musl from Sun. */
const [SUN_NOTICE] = read("node_modules/assemblyscript/std/assembly/math.ts").match(
  /\/\/ Copyright \(C\) \d+ by Sun Microsystems.*?preserved\./s,
);

function partNotice({ names, license, holder }) {
  const link = Object.keys(TERMS).some((id) => license.includes(id)) ? "" : `\n  https://spdx.org/licenses/${license}`;
  return `${names.join(", ")} (${license})\n  Copyright (c) ${holder}${link}`;
}

function packageNotice(folder) {
  const { name, version, license } = JSON.parse(read(join(folder, "package.json")));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0 && !license.includes("Apache-2.0")) {
    throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  }
  const texts = files.map((file) => read(join(folder, file)));
  if (COMPILED_IN[name]) texts.push("Compiled in:", ...COMPILED_IN[name].parts.map(partNotice));
  if (name === "assemblyscript") texts.push(SUN_NOTICE);
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** The notices of each package that has a file among `inputs`, and of the kernels' compiler. */
export function licenseNotices(inputs) {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  const packages = [...new Set([...folders, "node_modules/assemblyscript"])].sort().map(packageNotice);
  const terms = Object.entries(TERMS).map(([id, text]) => `The terms of ${id}, wherever it is named above\n\n${text}`);
  return [...packages, ...terms].join(`\n${"-".repeat(80)}\n\n`);
}
