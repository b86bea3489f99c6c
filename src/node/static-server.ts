// Serves the files of one folder to this machine alone.
import { createReadStream } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { requireInteger } from "../checks.js";
import { InputError } from "../errors.js";

export interface StaticServerOptions {
  /** Default: 0, which picks a free port. */
  readonly port?: number;
  /** Sent with every answer. */
  readonly headers?: Readonly<Record<string, string>>;
}

export interface StaticServer {
  /** Ends in a slash. */
  readonly url: string;
  /** Also ends the connections that browsers keep open. */
  close(): Promise<void>;
}

/** A page gets shared memory, and so threads, only with these. */
export const ISOLATION_HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
} as const;

const ADDRESS = "127.0.0.1";
// Another name means that a foreign site has pointed its own at this machine. A tunnel may change the port.
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

const MEDIA_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".mjs": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

const LISTEN_CAUSES: Record<string, string> = {
  EADDRINUSE: "is in use",
  EACCES: "needs a permission that you do not have",
};

/** The names along a request's path, or nothing if one of them could lead elsewhere than it seems to. */
function namesIn(target: string): string[] | undefined {
  const [path] = target.split("?");
  if (!path.startsWith("/")) return undefined;
  try {
    const names = (path.endsWith("/") ? `${path}index.html` : path).slice(1).split("/").map(decodeURIComponent);
    return names.some((name) => /^\.{0,2}$|[/\\:\0]/.test(name)) ? undefined : names;
  } catch {
    return undefined;
  }
}

async function fileWithin(root: string, names: string[]): Promise<{ path: string; size: number } | undefined> {
  try {
    const path = await realpath(join(root, ...names));
    if (!path.startsWith(root + sep)) return undefined;
    const found = await stat(path);
    return found.isFile() ? { path, size: found.size } : undefined;
  } catch {
    return undefined;
  }
}

async function answer(root: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const refuse = (status: number): void => {
    response.writeHead(status, { "Content-Type": MEDIA_TYPES[".txt"], Allow: "GET, HEAD" });
    response.end(`${STATUS_CODES[status]}\n`);
  };
  if (!OWN_HOST.test(request.headers.host ?? "")) return refuse(403);
  if (request.method !== "GET" && request.method !== "HEAD") return refuse(405);
  const names = namesIn(request.url ?? "");
  if (!names) return refuse(400);
  const file = await fileWithin(root, names);
  if (!file) return refuse(404);
  const type = MEDIA_TYPES[extname(file.path).toLowerCase()] ?? "application/octet-stream";
  response.writeHead(200, { "Content-Type": type, "Content-Length": file.size });
  if (request.method === "HEAD") response.end();
  else await pipeline(createReadStream(file.path), response);
}

/**
 * Answers GET and HEAD on 127.0.0.1 with the regular files inside `folder`; a path that ends in a slash means its
 * index.html. It lists no folder and follows no link that leads outside.
 * @throws {InputError} if the folder is missing, or the port is out of range or cannot be had.
 */
export async function startStaticServer(folder: string, options: StaticServerOptions = {}): Promise<StaticServer> {
  const { port = 0, headers } = options;
  requireInteger("The port", port, 0, 65_535);
  const root = await realpath(folder).catch(() => {
    throw new InputError(`${folder}: There is no such folder.`);
  });
  const shared = Object.entries({ "X-Content-Type-Options": "nosniff", "Cache-Control": "no-cache", ...headers });
  const server = createServer((request, response) => {
    for (const [name, value] of shared) response.setHeader(name, value);
    answer(root, request, response).catch(() => response.destroy());
  });
  await new Promise<void>((resolve, reject) => {
    server.listen(port, ADDRESS, resolve).once("error", ({ code = "", message }: NodeJS.ErrnoException) => {
      const cause = LISTEN_CAUSES[code] ?? `cannot be opened (${message})`;
      reject(new InputError(`Port ${port} of ${ADDRESS} ${cause}. Choose another port, or 0 for any free one.`));
    });
  });
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
