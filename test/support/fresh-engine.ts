// Test files share a process, and with it the library's modules. Each still begins with a new engine, no setting and no mock.
import { afterAll, inject, vi } from "vitest";
import { configure } from "../../bindings/engine.js";
import { usePages } from "../../bindings/vectors/index.js";
import { TINY_PAGES } from "./pages.js";

configure({ memoryLimit: 2 ** 20 });
configure({ threads: undefined, memoryLimit: undefined, sharedMemory: undefined });
usePages(inject("isPaged") ? TINY_PAGES : undefined);

afterAll(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
  vi.unstubAllEnvs();
});
