import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"];

export function findChromium(): string {
  const chosen = process.env.EIGENLATTICE_CHROMIUM;
  if (chosen) {
    if (existsSync(chosen)) return chosen;
    throw new Error(`EIGENLATTICE_CHROMIUM names ${chosen}, and there is no such file.`);
  }
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = [...onPath, MAC_CHROME, chromium.executablePath()].find((path) => existsSync(path));
  if (found) return found;
  throw new Error(
    "The browser tests need Chromium or Chrome. Install one with `sudo apt-get install chromium` or " +
      "`npx playwright-core install chromium`, or set EIGENLATTICE_CHROMIUM to the path of yours.",
  );
}

/** A headless Chromium that makes no request of its own. The caller closes it. */
export const openBrowser = (): Promise<Browser> => chromium.launch({ executablePath: findChromium(), args: OFFLINE });
