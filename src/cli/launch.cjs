#!/usr/bin/env node
// The build copies this to dist/cli.cjs. Slurm scripts name that path, so it stays.

// With no listener, SIGUSR1 opens Node's debugger to every user of the machine. This one is never removed.
// Node's flag --disable-sigusr1 is of no use here, since it keeps the signal from listeners too.
process.on("SIGUSR1", () => undefined);

/** A signal may have come while Node itself was starting. A debugger that a flag asked for stays. */
function closeDebugger() {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  if (!/--inspect(-brk|-wait)?(=| |$)/.test(flags)) process._debugEnd?.();
}
closeDebugger();

// From 22.8 on, Node can keep what it compiles for the next start. It must be asked before the command is loaded.
require("node:module").enableCompileCache?.();
import("./command.js").then(({ launch }) => {
  // Node acts on the signal by way of another thread, which may have been late.
  closeDebugger();
  return launch(process.argv.slice(2));
});
