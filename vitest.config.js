import { defineConfig } from "vitest/config";
import { embedWorkersInTests } from "./scripts/embed-workers.mjs";

export default defineConfig({
  plugins: [embedWorkersInTests],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/current-build.ts",
    // Loading the library and warming it up takes longer than most files do, so the files of a worker share it.
    isolate: false,
    setupFiles: "test/support/fresh-engine.ts",
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
