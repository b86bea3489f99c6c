import { element } from "./dom.js";

const KEEP_MILLISECONDS = 60_000;

/** Hands `content` to the browser as a file to save. */
export function download(name: string, type: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}
