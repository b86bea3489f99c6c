import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

// The plain text of the Apache License, for a package that offers it but ships no licence file.
const APACHE = "node_modules/assemblyscript/LICENSE";

/** The licence of each package that has a file among `inputs`. Bundling its code obliges us to pass that on. */
export function licenseNotices(inputs) {
  const folders = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    const path = file ? join(folder, file) : /Apache-2\.0/.test(license) && APACHE;
    return `${name} ${version} (${license})\n\n${path ? readFileSync(path, "utf8") : ""}`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}
