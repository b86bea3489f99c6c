#!/usr/bin/env node
// The build copies this to dist/cli.cjs. Slurm scripts name that path, so it stays.

// From 22.8 on, Node can keep what it compiles for the next start. It must be asked before the command is loaded.
require("node:module").enableCompileCache?.();
import("./command.js").then(({ main }) => main(process.argv.slice(2)));
