// A thread that does batches, with an engine and a memory of its own. The build embeds it as text.
import { parentPort, workerData } from "node:worker_threads";
import { configure } from "../../../bindings/engine.js";
import type { Entry, ItemSolver } from "../../sweep/plan.js";
import { SOLVERS, solveItem } from "../../sweep/solvers.js";
import { SaveRequest } from "../save-request.js";
import { watchTemporaries } from "../write.js";
import { BatchCheckpoint } from "./batch-checkpoint.js";
import type { WorkerOrder, WorkerSetup } from "./batch-worker.js";
import { readersOf } from "./inputs.js";
import type { BatchOutput } from "./store.js";

const { kind, job, files, settings, finished, requestWords }: WorkerSetup = workerData;
const request = new SaveRequest(requestWords);

function solveBatch(solver: ItemSolver, { batch, first, count, checkpoint }: WorkerOrder): BatchOutput {
  const saving =
    checkpoint && new BatchCheckpoint(solver, checkpoint, (note) => parentPort?.postMessage(note), request);
  const lines = saving?.lines ?? [];
  let [failed, isRetried] = [0, false];
  const tally = (entry: Entry): void => {
    if (entry.failure !== undefined) failed++;
    if (entry.isRetried) isRetried = true;
    Atomics.add(finished, 0, 1);
  };
  for (const line of lines) tally(JSON.parse(line));
  while (lines.length < count) {
    const entry = solveItem(saving ?? solver, first + lines.length);
    lines.push(JSON.stringify(entry));
    tally(entry);
  }
  return { batch, lines, failed, isRetried };
}

configure(settings);
watchTemporaries((...temporary) => parentPort?.postMessage({ temporary }));
void readersOf(files).then((readers) => {
  const solver = SOLVERS[kind](job, readers);
  parentPort?.on("message", (order: WorkerOrder) => parentPort?.postMessage(solveBatch(solver, order)));
});
