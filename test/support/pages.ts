import { inject } from "vitest";
import { configure } from "../../bindings/engine.js";
import { usePages } from "../../bindings/vectors/index.js";

/** An odd length, so that pages end within complex numbers and within chunks. Their limit follows `memoryLimit`. */
export const TINY_PAGES = {
  pageDoubles: 251,
  windowBytes: 2 ** 16,
  get limitBytes() {
    return configure().memoryLimit;
  },
};

/** Runs `work` with these pages or, with none, on the resident space. */
export function withPages(paging, work) {
  usePages(paging);
  try {
    return work();
  } finally {
    usePages(inject("isPaged") ? TINY_PAGES : undefined);
  }
}
