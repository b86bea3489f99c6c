// The playground as a web site: the headers that it is sent with, here or on another host.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { ISOLATION_HEADERS, type StaticServer, startStaticServer } from "../node/static-server.js";
import { requireWritable, writeFiles } from "../node/write.js";

const POLICY = [
  "default-src 'none'",
  // The workers' modules are embedded in the page's own, and loaded as blobs.
  "script-src 'self' blob: 'wasm-unsafe-eval'",
  "worker-src blob:",
  // The editor writes its style sheet into the page.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "base-uri 'none'",
  "form-action 'none'",
];

const HEADERS = { ...ISOLATION_HEADERS, "Content-Security-Policy": POLICY.join("; ") };

export const servePlayground = (folder: string, port: number): Promise<StaticServer> =>
  startStaticServer(folder, { port, headers: HEADERS });

/**
 * Copies the files of `folder` to `target`, and adds the headers as `_headers`, which some static hosts read.
 * @throws {InputError} before anything is written, if a file there differs and `overwrite` is false.
 */
export function copyPlayground(folder: string, target: string, overwrite: boolean): void {
  if (target === "") throw new InputError("--out needs the name of a folder.");
  const rules = Object.entries(HEADERS).map(([name, value]) => `  ${name}: ${value}\n`);
  const files = [
    { path: join(target, "_headers"), content: Buffer.from(`/*\n${rules.join("")}`) },
    ...readdirSync(folder).map((name) => ({ path: join(target, name), content: readFileSync(join(folder, name)) })),
  ];
  for (const { path, content } of overwrite ? [] : files) {
    const size = requireWritable(path);
    if (size === undefined || (size === content.length && content.equals(readFileSync(path)))) continue;
    throw new InputError(`${path}: A different file is here already. Pass --overwrite to replace it.`);
  }
  writeFiles(files.map((file) => ({ ...file, overwrite: true })));
}
