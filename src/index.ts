// The entry point eigenlattice. Its halves stay apart in the build, so that a page without jobs downloads none.
export * from "./jobs/index.js";
export * from "./library.js";
