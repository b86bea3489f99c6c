// Each kernel by itself, beside the machine's memory bandwidth. "Bytes" are those that it cannot avoid moving.
import { configure, engine } from "../../bindings/engine.js";
import { ringProblem, timeBasis, timeMatrix, timeProduct, timeUpdate } from "../../src/web/benchmark-kernels.js";
import { streamingBandwidth } from "../support/bandwidth.mjs";
import { secondsOf } from "../support/measure.mjs";

const timer = (repeats) => (work) => secondsOf(work, repeats);

export async function run({ repeats, threads }) {
  const symmetric = ringProblem(30, { momentum: [0], reflection: 1, spinInversion: 1 });
  const tables = [];
  for (const count of new Set([1, threads])) {
    const bandwidth = await streamingBandwidth(count);
    configure({ threads: count });
    engine().pool.awaitWorkers();
    const kernels = {
      "basis, 30 sites": timeBasis(symmetric, timer(repeats)),
      "matrix, 30 sites": timeMatrix(symmetric, timer(repeats)),
      "packed product, 30 sites": timeProduct(symmetric, "packed", timer(3 * repeats)),
      "on the fly, 30 sites": timeProduct(symmetric, "onTheFly", timer(3)),
      "packed complex, 28 sites": timeProduct(ringProblem(28, { momentum: [1] }), "packed", timer(3 * repeats)),
      "split product, 24 sites": timeProduct(ringProblem(24), "split", timer(3 * repeats)),
      "vector update": timeUpdate(2 ** 25, timer(3 * repeats)),
    };
    const rows = Object.entries(kernels).map(([kernel, { states, entries, bytes, seconds }]) => ({
      kernel,
      ms: 1000 * seconds,
      "M states/s": states / seconds / 1e6,
      "M entries/s": entries && entries / seconds / 1e6,
      "GB/s": bytes / seconds / 1e9,
      "of bandwidth": bytes / seconds / bandwidth,
    }));
    const title = `Kernels on ${count} of ${threads} threads; copying memory runs at ${(bandwidth / 1e9).toFixed(1)} GB/s`;
    tables.push({ title, rows });
  }
  configure({ threads: undefined });
  return tables;
}
