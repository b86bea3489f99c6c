import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/slurm/*.slurm.ts"],
    globalSetup: "test/support/current-build.ts",
    // A task runs the command that lies beside the library, so these tests load the built one, as it is.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 180_000,
    expect: { poll: { timeout: 120_000, interval: 200 } },
  },
});
