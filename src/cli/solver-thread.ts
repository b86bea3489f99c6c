// The thread on which `run --checkpoint` solves and writes. The main thread prints, and stays free to hear signals.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { configure } from "../../bindings/engine.js";
import { underKey } from "../jobs/validate.js";
import { CheckpointFile } from "../node/checkpoint.js";
import { JobWriter } from "../node/job-writer.js";
import { SaveRequest } from "../node/save-request.js";
import { watchTemporaries } from "../node/write.js";
import { packError, packValue } from "../web/parcel.js";
import { jobReaders } from "./job-readers.js";
import type { SolverMessage, SolverSetup, SolverStep } from "./threaded-writer.js";

const { job, jobPath, files, checkpoint: path, interval, settings, words }: SolverSetup = workerData;
const port = parentPort as MessagePort;
const post = (message: SolverMessage): void => port.postMessage(message);

let writer: JobWriter;
let solved: ReturnType<JobWriter["solve"]>;

const STEPS: Record<SolverStep, (isWatched: boolean) => unknown> = {
  async prepare() {
    configure(settings);
    const options = {
      interval,
      onWarning: (message: string) => post({ line: `warning: ${message}` }),
      onResume: () => post({ line: `Resuming from ${path}.` }),
    };
    const asked = { request: new SaveRequest(words), onSaved: () => post({ line: `Saved ${path}.` }) };
    const checkpoint = underKey("--checkpoint", () => new CheckpointFile(path, options, asked));
    writer = new JobWriter(job, files, (key) => `--${key}`, { ...(await jobReaders(job, jobPath)), checkpoint });
  },
  solve(isWatched) {
    solved = writer.solve(isWatched ? (progress) => post({ progress }) : undefined);
    return solved.result;
  },
  write: () => writer.write(solved),
  removeCheckpoint: () => writer.removeCheckpoint(),
};

watchTemporaries((...temporary) => post({ temporary }));
port.on("message", async ([step, isWatched]: [SolverStep, boolean]) => {
  try {
    post(packValue(await STEPS[step](isWatched)).parcel);
  } catch (error) {
    post(packError(error));
  }
});
