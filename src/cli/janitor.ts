// Most signals end the process at once, since a handler would have to wait for the synchronous work. So it falls to
// another process to remove a half-written file: it waits until our end of a pipe closes, however we end.
import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { join } from "node:path";
import { watchTemporaries } from "../node/write.js";

/** Reads how the paths of our temporary files start, one to a line. */
const SCRIPT = `while IFS= read -r start; do set -- "$@" "$start"; done
for start; do rm -f -- "$start"*.tmp; done`;

/**
 * Starts a shell script whose input ends when this process does, and returns the pipe to it.
 * Gives nothing if no process can be started. A signal may then leave something behind, and nothing worse.
 */
export function startWatcher(script: string, ...words: string[]): Socket | undefined {
  try {
    // Detached, so that the terminal's Ctrl-C does not reach it. Slurm signals every process of a job.
    const child = spawn("/bin/sh", ["-c", `trap '' HUP INT TERM USR1 USR2\n${script}`, "sh", ...words], {
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    child.on("error", () => undefined).unref();
    const pipe = (child.stdin as Socket).on("error", () => undefined).unref();
    process.once("beforeExit", () => {
      child.ref();
      pipe.end();
    });
    return pipe;
  } catch {
    return undefined;
  }
}

/** From here on, no temporary file outlives the process, whatever ends it. The first such file starts the janitor. */
export function cleanUpAfterSignals(): void {
  if (process.platform === "win32") return;
  const known = new Set<string>();
  let pipe: Socket | undefined;
  watchTemporaries((folder, start) => {
    const path = join(folder, start);
    // The janitor would take a path with a line break for two, and the first of them for the start of other names.
    if (known.has(path) || path.includes("\n")) return;
    if (known.size === 0) pipe = startWatcher(SCRIPT);
    known.add(path);
    pipe?.write(`${path}\n`);
  });
}
