// Runs before the tests, however they are started, so that none passes on what an earlier build left behind.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../../scripts/generate.mjs";

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

export async function setup() {
  await generate();
  const builtAt = changedAt("dist/THIRD-PARTY-NOTICES.txt");
  const sources = ["src", "bindings"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const newer = sources.find((path) => changedAt(path) > builtAt);
  if (newer) console.warn(`${newer} is newer than dist/. Tests of the command and the package need \`npm run build\`.`);
}
