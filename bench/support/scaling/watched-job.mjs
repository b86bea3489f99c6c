// One job in a process of its own, with the seconds spent in kernels that threads can share. Argument: threads.
import { readFileSync } from "node:fs";
import { configure } from "../../../bindings/engine.js";
import { ThreadPool } from "../../../bindings/thread-pool.js";
import { runJob } from "../../../src/jobs/all-tasks.js";

let parallelSeconds = 0;
const { run } = ThreadPool.prototype;
ThreadPool.prototype.run = function (name, record, count, step, ...rest) {
  const start = performance.now();
  const total = run.call(this, name, record, count, step, ...rest);
  if (count > step) parallelSeconds += (performance.now() - start) / 1000;
  return total;
};

configure({ threads: Number(process.argv[2]) });
const { dimension, energies } = runJob(JSON.parse(readFileSync(0, "utf8")));
console.log(JSON.stringify({ dimension, energy: energies[0], parallelSeconds }));
