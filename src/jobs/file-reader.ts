/** The content of a file that a job names. It may refuse one of more than `maxBytes` without reading it. */
export type FileReader = (path: string, maxBytes: number) => string | Uint8Array;

/** A reader that knows which files there are, so that one which cannot be read is not taken for absent. */
export type FolderReader = FileReader & { readonly holds: (path: string) => boolean };

function isSame(a: string | Uint8Array, b: string | Uint8Array): boolean {
  if (typeof a === "string" || typeof b === "string") return a === b;
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/**
 * A file that may lie beside the one whose content is `main`. A caller's reader need not expect the question: if it
 * throws, gives nothing, or gives `main` again, there is no such file.
 */
export function readBeside(
  readFile: FileReader | FolderReader,
  path: string,
  maxBytes: number,
  main: string | Uint8Array,
): string | Uint8Array | undefined {
  if ("holds" in readFile) return readFile.holds(path) ? readFile(path, maxBytes) : undefined;
  try {
    const content = readFile(path, maxBytes);
    return content.length > 0 && !isSame(content, main) ? content : undefined;
  } catch {
    return undefined;
  }
}
