import type { Platform } from "./platform.js";

// A synchronous call never returns to the event loop, which a browser needs in order to start a worker.
export const platform: Platform = {
  defaultThreads: () => 1,
  physicalMemory: () => Infinity,
};
