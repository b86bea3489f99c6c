// Imports that give a worker's code as text. scripts/embed-workers.mjs answers them, in the build and in the tests.

/** The module with all that it imports, as one script for Node. */
declare module "*?script" {
  const script: string;
  export default script;
}

/** The module and the parts that it loads on demand, for browsers, by file name. */
declare module "*?chunks" {
  const chunks: Record<string, { readonly imports: readonly string[]; load(): Promise<{ default: string }> }>;
  export default chunks;
}
