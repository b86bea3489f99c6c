// The kernels that the suite times. Each gives its seconds, and the work that it cannot avoid.
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { multiplyInto } from "../../bindings/multiply.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { buildSystem } from "../../src/jobs/system.js";
import { ringProblem, timeBasis, timeMatrix, timeProduct, timeUpdate } from "../../src/web/benchmark-kernels.js";
import { secondsOf } from "./measure.mjs";
import { WORKLOADS } from "./workloads.mjs";

/** At half filling, each spin has as many hops as a Heisenberg ring has antiparallel bonds. */
function hubbardRing() {
  const system = buildSystem(WORKLOADS.hubbard14.job);
  const [chosen, length] = [system.sector(), system.space.layout.sites.length];
  const states = chosen.dimension;
  return { hamiltonian: system.requireHamiltonian(), chosen, states, entries: (states * length ** 2) / (length - 1) };
}

/** An entry is a gather from the vector, a multiplication and an addition. A split product takes whole rows instead. */
function product(problem, strategy, timer) {
  const timing = timeProduct(problem, strategy, timer);
  const doubles = problem.chosen.group.isComplex ? 2 : 1;
  const flops = 2 * doubles ** 2 * (timing.entries + timing.states);
  if (strategy === "split") return { ...timing, flops };
  return { ...timing, flops, gatheredBytes: 8 * doubles * timing.states };
}

/** An entry's column is looked up among the basis states. */
const matrix = (ring, timer) => ({
  ...timeMatrix(ring, timer),
  gatheredBytes: 8 * ring.states,
});

function denseProduct(size, complex, timer) {
  return withWorkspace((workspace) => {
    const [target, a, b] = [0, 1, 2].map(() => DenseMatrix.allocate(workspace, size, size, complex));
    for (const { block } of [a, b]) block.view(Float64Array).fill(0.5);
    const seconds = timer(() => multiplyInto(target, a, b));
    return { seconds, bytes: 3 * a.block.bytes, flops: (complex ? 8 : 2) * size ** 3 };
  });
}

export function kernelList(repeats) {
  const [slow, quick] = [repeats, 3 * repeats].map((count) => (work) => secondsOf(work, count));
  const symmetric = ringProblem(30, { momentum: [0], reflection: 1, spinInversion: 1 });
  return {
    "basis, 30 spins": () => timeBasis(symmetric, slow),
    "matrix, 30 spins": () => matrix(symmetric, slow),
    "packed product, 30 spins": () => product(symmetric, "packed", quick),
    "on the fly, 30 spins": () => product(symmetric, "onTheFly", slow),
    "packed complex, 28 spins": () => product(ringProblem(28, { momentum: [1] }), "packed", quick),
    "split product, 24 spins": () => product(ringProblem(24), "split", quick),
    "split product, 14 electrons": () => product(hubbardRing(), "split", quick),
    "vector update": () => timeUpdate(2 ** 25, quick),
    "dense product, 1024 real": () => denseProduct(1024, false, slow),
    "dense product, 512 complex": () => denseProduct(512, true, slow),
  };
}
