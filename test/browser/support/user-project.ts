import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A folder outside the checkout, with the packed package in its node_modules and with `files`. The caller removes it. */
export function userProject(files: Record<string, string>): string {
  const project = mkdtempSync(join(tmpdir(), "eigenlattice-project-"));
  const [copy, installed] = [join(project, ".built"), join(project, "node_modules/eigenlattice")];
  // Some versions of npm rebuild on pack whatever the flags say, so a copy without scripts is packed.
  const manifest = JSON.parse(readFileSync("package.json", "utf8"));
  for (const path of manifest.files) cpSync(path, join(copy, path), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = execFileSync("npm", ["pack", copy, "--ignore-scripts", "--silent"], { cwd: copy, encoding: "utf8" });
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", join(copy, tarball.trim()), "--strip-components=1", "-C", installed]);
  for (const [name, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) {
    writeFileSync(join(project, name), text);
  }
  return project;
}
