import { resolve } from "node:path";

/** The built command. */
export const CLI = resolve("dist/cli.cjs");
