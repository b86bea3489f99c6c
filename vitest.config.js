import { defineConfig } from "vitest/config";
import { embedWorkersInTests } from "./scripts/embed-workers.mjs";

/** The tests of the solvers, and of the calls that run them. */
const SOLVERS = [
  "test/solvers/*.test.ts",
  "test/exact/{lowest,interior,evolve,driven,floquet,transfer}.test.ts",
  "test/response/*.test.ts",
  "test/measure/expectation.test.ts",
  "test/checkpoint/resume.test.ts",
];

export default defineConfig({
  plugins: [embedWorkersInTests],
  test: {
    globalSetup: "test/support/current-build.ts",
    // Loading the library and warming it up takes longer than most files do, so the files of a worker share it.
    isolate: false,
    setupFiles: "test/support/fresh-engine.ts",
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: "resident", include: ["test/**/*.test.ts"] } },
      { extends: true, test: { name: "paged", include: SOLVERS, provide: { isPaged: true } } },
    ],
  },
});
