// The files that a job names, such as Wannier90 hoppings. A page reads only those that it is handed.
import { CapacityError, formatBytes } from "../../errors.js";
import type { JobFileContents } from "../index.js";
import { byId } from "./dom.js";

const MAX_BYTES = 256 * 2 ** 20;

async function read(files: readonly File[]): Promise<JobFileContents> {
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  if (bytes > MAX_BYTES) {
    throw new CapacityError(
      `The files hold ${formatBytes(bytes)}, but the page takes at most ${formatBytes(MAX_BYTES)}.`,
    );
  }
  return Object.fromEntries(
    await Promise.all(files.map(async (file) => [file.name, new Uint8Array(await file.arrayBuffer())])),
  );
}

export function mountJobFiles(onFiles: (files: JobFileContents) => void, onError: (error: unknown) => void): void {
  const input = byId<HTMLInputElement>("job-files");
  input.addEventListener("change", () => read([...(input.files ?? [])]).then(onFiles, onError));
}

/** The field shows only for a job that can use it. */
export function offerJobFiles(text: string): void {
  byId("job-files-field").hidden = !/\b(wannier90|spinModel)\b/.test(text);
}
