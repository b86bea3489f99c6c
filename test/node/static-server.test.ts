import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { type StaticServer, startStaticServer } from "../../src/node/static-server.js";

const parent = mkdtempSync(join(tmpdir(), "eigenlattice-server-"));
const site = join(parent, "site");
let server: StaticServer;

beforeAll(async () => {
  mkdirSync(join(site, "inner"), { recursive: true });
  mkdirSync(join(parent, "site-private"));
  for (const name of ["index.html", "a.js", "a.css", "a.wasm", "a.bin", "é b.txt", "inner/index.html"]) {
    writeFileSync(join(site, name), `content of ${name}`);
  }
  writeFileSync(join(site, "large.bin"), new Uint8Array(2 ** 24));
  for (const name of ["outside.txt", "site-private/outside.txt"]) writeFileSync(join(parent, name), "private");
  symlinkSync(join(parent, "outside.txt"), join(site, "link.txt"));
  symlinkSync(join(parent, "site-private"), join(site, "sibling"));
  symlinkSync(join(site, "a.js"), join(site, "alias.js"));
  // Package managers such as pnpm install a package behind a link.
  symlinkSync(site, join(parent, "linked"));
  server = await startStaticServer(join(parent, "linked"), { headers: { "X-Extra": "yes" } });
});

afterAll(async () => {
  await server.close();
  rmSync(parent, { recursive: true });
});

/** Sends the path as it is written, where `fetch` would tidy it first. */
const ask = (path, options = {}) =>
  new Promise((resolve, reject) => {
    request(server.url, { path, ...options }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, body });
    })
      .on("error", reject)
      .end();
  });

test.each([
  ["/", "index.html", "text/html; charset=utf-8"],
  ["/?from=../x", "index.html", "text/html; charset=utf-8"],
  ["/inner/", "inner/index.html", "text/html; charset=utf-8"],
  ["/a.js", "a.js", "text/javascript; charset=utf-8"],
  ["/alias.js", "a.js", "text/javascript; charset=utf-8"],
  ["/a.css", "a.css", "text/css; charset=utf-8"],
  ["/a.wasm", "a.wasm", "application/wasm"],
  ["/a.bin", "a.bin", "application/octet-stream"],
  ["/%C3%A9%20b.txt", "é b.txt", "text/plain; charset=utf-8"],
])("%s is %s", async (path, name, type) => {
  const headers = { "content-type": type, "x-content-type-options": "nosniff", "x-extra": "yes" };
  expect(await ask(path)).toMatchObject({ status: 200, headers, body: `content of ${name}` });
});

test("HEAD gives the length alone, and other methods are refused", async () => {
  const head = await ask("/a.js", { method: "HEAD" });
  expect(head).toMatchObject({ status: 200, headers: { "content-length": "15" }, body: "" });
  for (const method of ["POST", "PUT", "DELETE", "OPTIONS"]) {
    expect(await ask("/a.js", { method })).toMatchObject({ status: 405, headers: { allow: "GET, HEAD" } });
  }
});

test.each([
  "/../outside.txt",
  "/inner/../../outside.txt",
  "/%2e%2e/outside.txt",
  "/..%2foutside.txt",
  "/..%5coutside.txt",
  "/..\\outside.txt",
  "/inner%2Findex.html",
  "/./a.js",
  "/a.js%00.html",
  "/a.js::$DATA",
  "/%E0%A4%A",
  `/${join(parent, "outside.txt")}`,
  "*",
])("path %# is malformed", async (path) => {
  expect(await ask(path)).toMatchObject({ status: 400, body: "Bad Request\n" });
});

test.each(["/missing", "/inner", "/a.js/", "/link.txt", "/sibling/outside.txt", "/%252e%252e/outside.txt"])(
  "%s is no file of the folder",
  async (path) => {
    expect(await ask(path)).toMatchObject({ status: 404, headers: { "x-extra": "yes" }, body: "Not Found\n" });
  },
);

test.each([
  ["localhost:9000", 200],
  ["127.0.0.1", 200],
  ["site.invalid", 403],
  ["localhost.site.invalid", 403],
  ["127.0.0.1.site.invalid:80", 403],
])("the Host header %s gets %i", async (host, status) => {
  expect((await ask("/", { headers: { host } })).status).toBe(status);
});

test("a reader that leaves halfway does no harm", async () => {
  await (await fetch(`${server.url}large.bin`)).body.cancel();
  expect((await ask("/a.js")).status).toBe(200);
});

test("a port in use or out of range, and a missing folder, are refused", async () => {
  const port = Number(new URL(server.url).port);
  await expect(startStaticServer(site, { port })).rejects.toThrow(`Port ${port} of 127.0.0.1 is in use.`);
  await expect(startStaticServer(site, { port: 65_536 })).rejects.toThrow(InputError);
  await expect(startStaticServer(join(parent, "none"))).rejects.toThrow("There is no such folder.");
});
