// SIGUSR1 saves the checkpoints and goes on. SIGTERM saves them if that is quick, and ends.
// A listener runs only while the main thread is idle. So a solve with a checkpoint runs on another thread, and SIGTERM
// has a listener only as long as there is such a solve. At all other times it ends the process at once, as Ctrl-C does.
import { type SaveRequest, watchSaveRequests } from "../node/save-request.js";

/** In milliseconds. By default, Slurm sends SIGKILL 30 s after SIGTERM. */
const PATIENCE = { toBegin: 2000, toEnd: 20_000 };

/** Ends the process as the signal does by default, so that whoever started it sees the cause. */
export function endBy(signal: NodeJS.Signals): void {
  // Removing the last listener restores the default.
  process.removeAllListeners(signal).kill(process.pid, signal);
}

export function saveOnSignals(): void {
  let requests: readonly SaveRequest[] = [];
  const askAll = (): void => {
    for (const request of requests) request.ask();
  };
  const saveAndEnd = async (): Promise<void> => {
    askAll();
    await Promise.all(requests.map((request) => request.answer(PATIENCE)));
    endBy("SIGTERM");
  };
  process.on("SIGUSR1", askAll);
  watchSaveRequests((current) => {
    if (requests.length === 0) process.on("SIGTERM", saveAndEnd);
    if (current.length === 0) process.off("SIGTERM", saveAndEnd);
    requests = current;
  });
}
