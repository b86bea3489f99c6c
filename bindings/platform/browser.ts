import type { Platform } from "./platform.js";

// A synchronous call never returns to the event loop, which a browser needs in order to start a worker.
export const platform: Platform = {
  defaultThreads: () => 1,
  physicalMemory: () => Infinity,
  decodeBase64(text) {
    const binary = atob(text);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    return bytes;
  },
};
