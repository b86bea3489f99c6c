import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { CLI } from "../support/command.js";
import { startPlayground } from "../support/playground.js";

const folder = mkdtempSync(join(tmpdir(), "eigenlattice-playground-"));
afterAll(() => rmSync(folder, { recursive: true }));

const playground = (...flags) =>
  spawnSync(process.execPath, [CLI, "playground", ...flags], { encoding: "utf8", timeout: 60_000 });

function expectRefusal(flags, message) {
  const { status, stdout, stderr } = playground(...flags);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(message);
}

test("it serves the page with its headers, keeps its port, and stops on Ctrl-C", async () => {
  const { url, close } = await startPlayground();
  onTestFinished(close);
  const page = await fetch(url);
  expect(await page.text()).toBe(readFileSync("dist/browser/index.html", "utf8"));
  expect(Object.fromEntries(page.headers)).toMatchObject({
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-embedder-policy": "require-corp",
    "content-security-policy": expect.stringContaining("'none'; script-src 'self' blob: 'wasm-unsafe-eval';"),
  });
  expect((await fetch(`${url}cli.cjs`)).status).toBe(404);
  expectRefusal(["--port", new URL(url).port], "is in use");
  expect(await close()).toBe(0);
});

test.each(["65536", "-1", "80.5", "http", ""])("--port '%s' is refused", (port) => {
  expectRefusal(["--port", port], "from 0 to 65535");
});

test("flags that make no sense together are refused", () => {
  expectRefusal(["--port", "0", "--out", folder], "cannot be used with");
  expectRefusal(["--port", "0", "--overwrite"], "--overwrite needs --out");
  expectRefusal(["--out", ""], "--out needs");
});

test("--out copies the folder, and replaces a different file only on request", () => {
  const site = join(folder, "my site", "lattice");
  expect(playground("--out", site).status).toBe(0);
  expect(readdirSync(site).sort()).toEqual([...readdirSync("dist/browser"), "_headers"].sort());
  expect(readFileSync(join(site, "_headers"), "utf8")).toContain("/*\n  Cross-Origin-Opener-Policy: same-origin\n");
  expect(playground("--out", site).status).toBe(0);

  const index = join(site, "index.html");
  writeFileSync(index, "mine");
  expectRefusal(["--out", site], "--overwrite");
  expect(readFileSync(index, "utf8")).toBe("mine");
  expect(playground("--out", site, "--overwrite").status).toBe(0);
  expect(readFileSync(index, "utf8")).toBe(readFileSync("dist/browser/index.html", "utf8"));
});

test("the folder carries the licences of what it bundles", () => {
  const notices = readFileSync("dist/browser/THIRD-PARTY-NOTICES.txt", "utf8");
  for (const name of ["@codemirror/view", "@observablehq/plot", "@spglib/moyo-wasm", "comlink", "smol-toml", "zod"]) {
    expect(notices).toMatch(new RegExp(`^${name} \\d`, "m"));
  }
});
