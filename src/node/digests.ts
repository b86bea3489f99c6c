// A result file may be replaced by the job that wrote it, but not once its user has changed it. So the record of a folder
// holds the SHA-256 of each file, and its own.
import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "./provenance.js";
import type { Content } from "./write.js";

/** The file of a folder that says where its result comes from. */
export const RECORD = "result.json";

/** It is found in the text, since an edit may have left no valid JSON. */
const DIGESTS = /"digests":\s*(\{[^{}]*\})/g;

function digestOfFile(path: string): string {
  const [hash, file, buffer] = [createHash("sha256"), openSync(path, "r"), new Uint8Array(2 ** 20)];
  try {
    for (let count = readSync(file, buffer); count > 0; count = readSync(file, buffer))
      hash.update(buffer.subarray(0, count));
  } finally {
    closeSync(file);
  }
  return hash.digest("hex");
}

/** What the record of a folder says that its files held. An older record says nothing. */
export class StoredDigests {
  readonly byName: ReadonlyMap<string, string>;
  private readonly text: string;

  constructor(private readonly folder: string) {
    const path = join(folder, RECORD);
    this.text = existsSync(path) ? readFileSync(path, "utf8") : "";
    const table = [...this.text.matchAll(DIGESTS)].at(-1)?.[1] ?? "";
    this.byName = new Map(Array.from(table.matchAll(/"([^"]+)":\s*"(\w{64})"/g), ([, name, digest]) => [name, digest]));
  }

  /** The file must exist. */
  isEdited(name: string): boolean {
    const stored = this.byName.get(name);
    if (stored === undefined) return false;
    return stored !== (name === RECORD ? sha256(this.text.replace(stored, "")) : digestOfFile(join(this.folder, name)));
  }
}

/** Takes the digests of files as their contents pass through. The record must be read after them. */
export class Digests {
  private readonly byName: Map<string, string>;

  /** `kept` are those of files that stay as they are. */
  constructor(kept: Iterable<readonly [string, string]> = []) {
    this.byName = new Map(kept);
  }

  *of(name: string, content: Content): Generator<string | Uint8Array> {
    const hash = createHash("sha256");
    for (const piece of typeof content === "string" || content instanceof Uint8Array ? [content] : content) {
      hash.update(piece);
      yield piece;
    }
    this.byName.set(name, hash.digest("hex"));
  }

  /** Its own digest is that of its text with an empty one. */
  *record(data: object): Generator<string> {
    const textWith = (own: string): string =>
      `${JSON.stringify({ ...data, digests: { ...Object.fromEntries(this.byName), [RECORD]: own } })}\n`;
    yield textWith(sha256(textWith("")));
  }
}
