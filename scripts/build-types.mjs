// Writes dist/types/: the declarations that the entry points reach. Those of a job are inferred by zod, so zod's own
// declarations go along, in dist/zod/. As a dependency it would take 6 MB, of which nothing is ever loaded.
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { entryPoints } from "./entry-points.mjs";

const [TYPES, ZOD_COPY, ZOD] = [resolve("dist/types"), resolve("dist/zod"), realpathSync("node_modules/zod")];

function tsc(...words) {
  const { status, stdout } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...words]);
  if (status !== 0) throw new Error(`tsc failed:\n${stdout}`);
  return `${stdout}`;
}

const copyOf = (file) => join(ZOD_COPY, relative(ZOD, file));

/** Turns an import such as "zod/mini" into the relative path of its copy. zod declares its types as CommonJS. */
function pointAtCopy(file) {
  const pathTo = (name) => relative(dirname(file), copyOf(createRequire(import.meta.url).resolve(name)));
  const rewritten = (_, name) => `"${pathTo(name).replaceAll(sep, "/")}"`;
  writeFileSync(file, readFileSync(file, "utf8").replace(/"(zod\/[\w/]+)"/g, rewritten));
}

for (const folder of [TYPES, ZOD_COPY]) rmSync(folder, { recursive: true, force: true });
tsc();
const entries = entryPoints().map(({ file }) => file);
const listing = tsc("--ignoreConfig", "--listFilesOnly", "--module", "nodenext", ...entries);
const reached = new Set(listing.split(/\r?\n/).map((file) => resolve(file)));

for (const name of readdirSync(TYPES, { recursive: true }).filter((name) => name.endsWith(".d.ts"))) {
  const file = join(TYPES, name);
  if (reached.has(file)) pointAtCopy(file);
  else rmSync(file);
}
for (const file of reached) if (file.startsWith(ZOD + sep)) cpSync(file, copyOf(file));
