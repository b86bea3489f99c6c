import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { ISOLATION_HEADERS, type StaticServer, startStaticServer } from "../../../src/node/static-server.js";

export { openBrowser } from "./chromium.js";

/** Serves `folder` on a free port of 127.0.0.1, with the COOP and COEP headers unless `isolated` is false. */
export const serveFolder = (folder: string, { isolated = true } = {}): Promise<StaticServer> =>
  startStaticServer(folder, { headers: isolated ? ISOLATION_HEADERS : {} });

/** Saves the whole page as `name`.png in EIGENLATTICE_SCREENSHOTS, or else in a temporary folder. Returns the path. */
export async function screenshot(page: Page, name: string): Promise<string> {
  const folder = process.env.EIGENLATTICE_SCREENSHOTS ?? join(tmpdir(), "eigenlattice-screenshots");
  const path = join(folder, `${name}.png`);
  await page.screenshot({ path, fullPage: true });
  return path;
}

/** A list that grows by each console error, uncaught exception, and request to an origin other than that of `url`. */
export function watchFaults(page: Page, url: string): string[] {
  const faults: string[] = [];
  page.on("console", (message) => {
    if (message.type() === "error") faults.push(`console: ${message.text()} (${message.location().url})`);
  });
  page.on("pageerror", (error) => faults.push(`uncaught: ${error.stack ?? error.message}`));
  page.context().on("request", (request) => {
    const { protocol, origin } = new URL(request.url());
    if (protocol !== "data:" && origin !== new URL(url).origin) faults.push(`request: ${request.url()}`);
  });
  return faults;
}
