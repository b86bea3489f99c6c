// Each kernel by itself, beside the machine's memory bandwidth. "Bytes" are those that it cannot avoid moving.
import { configure, engine } from "../../bindings/engine.js";
import { VectorSpace } from "../../bindings/vector-space.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { residentBasis } from "../../src/exact/basis/basis.js";
import { restrictHamiltonian } from "../../src/exact/restriction.js";
import { chain, heisenberg, sector } from "../../src/index.js";
import { streamingBandwidth } from "../support/bandwidth.mjs";
import { secondsOf } from "../support/measure.mjs";

/** A ring of L spins with sz = 0 has on average L² / 2(L − 1) antiparallel bonds. */
function ringProblem(length, options) {
  const hamiltonian = heisenberg(chain(length));
  const chosen = sector(hamiltonian.space, { sz: 0, ...options });
  return {
    hamiltonian,
    chosen,
    states: chosen.dimension,
    entries: (chosen.dimension * length ** 2) / (2 * length - 2),
  };
}

const mapOf = (workspace, { hamiltonian, chosen }, strategy) =>
  restrictHamiltonian(workspace, hamiltonian, chosen, { strategy, purpose: "A benchmark", reserve: () => 0 });

function product(problem, strategy, repeats) {
  return withWorkspace((workspace) => {
    const map = mapOf(workspace, problem, strategy);
    const vectors = new VectorSpace(workspace, map.dimension, map.complex);
    const [x, y] = [vectors.allocate(), vectors.allocate()];
    vectors.fillNoise(x, 1n);
    vectors.fillNoise(y, 2n);
    const seconds = secondsOf(() => map.multiply([x], [y], { a: 1, b: 0, c: -1 }), 3 * repeats);
    const matrixBytes = { split: 0, packed: 4 * problem.entries + 11 * map.dimension, onTheFly: 9 * map.dimension };
    return { ...problem, seconds, bytes: 3 * x.bytes + matrixBytes[strategy] };
  });
}

function building(problem, repeats) {
  const afresh = (build) => () =>
    withWorkspace((workspace) => {
      workspace.evictIdle();
      build(workspace);
    });
  const basis = secondsOf(
    afresh((workspace) => residentBasis(workspace, problem.chosen)),
    repeats,
  );
  const matrix = withWorkspace((outer) => {
    residentBasis(outer, problem.chosen);
    return secondsOf(
      afresh((workspace) => mapOf(workspace, problem, "packed")),
      repeats,
    );
  });
  const { states, entries } = problem;
  return {
    "basis, 30 sites": { states, seconds: basis, bytes: 15 * states },
    "matrix, 30 sites": { states, entries, seconds: matrix, bytes: 4 * entries + 19 * states },
  };
}

function update(repeats) {
  return withWorkspace((workspace) => {
    const vectors = new VectorSpace(workspace, 2 ** 25, false);
    const [x, y] = [vectors.allocate(), vectors.allocate()];
    vectors.fillNoise(x, 1n);
    vectors.fillNoise(y, 2n);
    const seconds = secondsOf(() => vectors.update(y, 0.5, x, 0.5), 3 * repeats);
    return { states: vectors.dimension, seconds, bytes: 3 * x.bytes };
  });
}

export async function run({ repeats, threads }) {
  const symmetric = ringProblem(30, { momentum: [0], reflection: 1, spinInversion: 1 });
  const tables = [];
  for (const count of new Set([1, threads])) {
    const bandwidth = await streamingBandwidth(count);
    configure({ threads: count });
    engine().pool.awaitWorkers();
    const kernels = {
      ...building(symmetric, repeats),
      "packed product, 30 sites": product(symmetric, "packed", repeats),
      "on the fly, 30 sites": product(symmetric, "onTheFly", 1),
      "packed complex, 28 sites": product(ringProblem(28, { momentum: [1] }), "packed", repeats),
      "split product, 24 sites": product(ringProblem(24), "split", repeats),
      "vector update": update(repeats),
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
