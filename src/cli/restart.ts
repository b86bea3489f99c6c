// Under a tight `ulimit -v`, the command runs in a second Node, which has the flag that lets its memories fit.
// The first one stands in for it: it passes signals on, and ends as the second does.
import { type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { availableParallelism, constants } from "node:os";
import {
  addressLimit,
  canDropGuards,
  GUARD_BYTES,
  hasGuards,
  NO_GUARDS,
} from "../../bindings/platform/node-addresses.js";
import { startWatcher } from "./janitor.js";
import { endBy } from "./signals.js";

const MARK = "EIGENLATTICE_RESTARTED";
const PASSED_ON = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR2", "SIGXCPU"] as const;
/** For Node, and the states that are copied out of the working memory. */
const OTHER_BYTES = 6 * 2 ** 30;

/** Without guards the kernels are slower, so a limit that has room for them changes nothing. */
export function needsRestart([command]: readonly string[]): boolean {
  if (addressLimit() === Infinity || !hasGuards() || !canDropGuards()) return false;
  // Each worker of a sweep has a memory, and so has the search for a space group.
  const memories = 1 + (command === "sweep" || command === "array-task" ? availableParallelism() : 1);
  return addressLimit() < memories * GUARD_BYTES + OTHER_BYTES;
}

/** The standard streams, the files that the words name by descriptor, as after `<(…)`, and a channel for messages. */
function descriptorsFor(words: readonly string[]): StdioOptions {
  const named = words
    .map((word) => Number(word.match(/\/(?:dev|proc\/self)\/fd\/(\d+)$/)?.[1]))
    .filter((descriptor) => existsSync(`/dev/fd/${descriptor}`));
  const passed = [0, 1, 2, ...named];
  return [...Array.from({ length: Math.max(...passed) + 1 }, (_, i) => (passed.includes(i) ? i : "ignore")), "ipc"];
}

export async function restart(words: readonly string[]): Promise<void> {
  // They stand before the second process does, so that no signal can end only the first.
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  const child = spawn(process.execPath, [NO_GUARDS, ...process.execArgv, process.argv[1], ...words], {
    stdio: descriptorsFor(words),
    // By default, malloc reserves 64 MiB for each thread.
    env: { MALLOC_ARENA_MAX: "2", ...process.env, [MARK]: "1" },
  });
  // Until the second process has its listener, this signal would open its debugger. It has nothing to save by then.
  child.once("message", () => process.on("SIGUSR1", () => child.kill("SIGUSR1")));
  // SIGKILL cannot be passed on. The watcher gets its line only if this process outlives the second.
  const watcher = startWatcher('read -r line || kill -KILL "$1"', `${child.pid}`);
  const [status, signal]: (number | NodeJS.Signals | null)[] = await once(child, "exit");
  watcher?.write("\n");
  if (typeof signal !== "string") process.exitCode = status as number;
  else {
    process.exitCode = 128 + constants.signals[signal];
    endBy(signal);
  }
}

/** In the second process, tells the first that it listens for signals. */
export function reportStarted(): void {
  if (process.env[MARK]) process.send?.("started", () => process.connected && process.disconnect());
}
