// The dense eigensolver beside LAPACK's quickest driver. Our times of large matrices include building them from H.
import { diagonalizeEach } from "../../bindings/dense/eigensolver.js";
import { engine } from "../../bindings/engine.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { allEnergies, allStates, configure, denseMatrix, xxz } from "../../src/index.js";
import { Random } from "../../src/math/random.js";
import { interleaved, requireAgreement } from "../support/measure.mjs";
import { measurePython, withArrays } from "../support/python.mjs";
import { chosen } from "../support/workloads.mjs";

const BATCH = 16_384;

function ring(length, solve) {
  const { hamiltonian, sector } = xxz({ length, disorder: 3, seed: 1 });
  return {
    size: sector.dimension,
    mode: solve === allStates ? "vectors" : "values",
    matrices: denseMatrix(hamiltonian, sector).data,
    solve: () => solve(hamiltonian, sector).energies,
  };
}

/** Complex matrices with their vectors. As in NumPy, the time includes copying them in and out. */
function batch(size) {
  const random = new Random(size);
  const matrices = new Float64Array(2 * BATCH * size * size);
  for (let first = 0; first < matrices.length; first += 2 * size * size) {
    for (let j = 0; j < size; j++) {
      for (let i = j; i < size; i++) {
        const [re, im] = [random.uniform(-1, 1), i === j ? 0 : random.uniform(-1, 1)];
        matrices.set([re, im], first + 2 * (i + size * j));
        matrices.set([re, -im], first + 2 * (j + size * i));
      }
    }
  }
  const solve = () =>
    withWorkspace((workspace) => {
      const block = workspace.store(matrices);
      const values = diagonalizeEach(workspace, block, BATCH, { size, complex: true, withVectors: true });
      block.view(Float64Array).slice();
      return values;
    });
  return { size, mode: "batch", matrices, solve };
}

const WORKLOADS = {
  values10: { make: () => ring(10, allEnergies) },
  vectors10: { make: () => ring(10, allStates) },
  values12: { make: () => ring(12, allEnergies) },
  vectors12: { make: () => ring(12, allStates) },
  values14: { make: () => ring(14, allEnergies) },
  vectors14: { make: () => ring(14, allStates) },
  batch4: { make: () => batch(4) },
  batch8: { make: () => batch(8) },
  batch32: { make: () => batch(32) },
};

function timed(solve) {
  const start = performance.now();
  const values = solve();
  return { values, seconds: (performance.now() - start) / 1000 };
}

export function run({ only, repeats, threads }) {
  configure({ threads });
  engine().pool.awaitWorkers();
  const rows = chosen(WORKLOADS, only).map((name) => {
    const { size, mode, matrices, solve } = WORKLOADS[name].make();
    const { ours, peer } = withArrays({ matrices }, (folder) =>
      interleaved(
        { ours: () => timed(solve), peer: () => measurePython("lapack.py", [folder, size, mode], threads).result },
        repeats,
      ),
    );
    requireAgreement(`The number of values of ${name}`, ours.values.length, peer.values.length, 0);
    const difference = ours.values.reduce((most, value, i) => Math.max(most, Math.abs(value - peer.values[i])), 0);
    requireAgreement(`The largest difference from LAPACK in ${name}`, difference, 0, 1e-11);
    return {
      workload: name,
      size: size.toLocaleString("en"),
      seconds: ours.seconds,
      "LAPACK, seconds": peer.seconds,
      driver: peer.driver,
      "ours / LAPACK": ours.seconds / peer.seconds,
      "largest difference": difference,
    };
  });
  return [{ title: `Dense eigensolver, ${threads} threads, median of ${repeats}`, rows }];
}
