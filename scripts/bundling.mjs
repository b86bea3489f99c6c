// The options of esbuild that every bundle shares.
import { execFileSync } from "node:child_process";
import { build } from "esbuild";

const COMMON = { bundle: true, format: "esm", target: "es2023", metafile: true, logLevel: "warning" };

export const FOR_NODE = {
  ...COMMON,
  platform: "node",
  mainFields: ["module", "main"],
  // linkedom would use this native package if the user had it, and needs none here.
  external: ["canvas"],
};

// The licences of what goes in are in THIRD-PARTY-NOTICES.txt.
export const FOR_BROWSERS = { ...COMMON, platform: "browser", minify: true, legalComments: "none" };

/** The JSON of `expression`, which begins with the name of an export of `module`. */
export async function jsonOf(module, expression) {
  const contents = `import * as source from "${module}"; console.log(JSON.stringify(source.${expression}));`;
  const { outputFiles } = await build({ ...FOR_NODE, stdin: { contents, resolveDir: "." }, write: false });
  return execFileSync(process.execPath, ["--input-type=module"], { input: outputFiles[0].text });
}
