import { configure, engine } from "../../../bindings/engine.js";
import { vectorBytes } from "../../../bindings/vectors/index.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import { restrictHamiltonian } from "../../../src/exact/restriction.js";
import { ringProblem } from "../../../src/web/benchmark-kernels.js";
import { requireAgreement, secondsOf } from "../measure.mjs";

const SHARES = [0.9, 0.75, 0.5, 0.25, 0.1];

/** One product under a memory limit, and the linear memory that it holds with its two vectors. */
function product({ hamiltonian, chosen }, { memoryLimit, strategy }, repeats) {
  configure({ memoryLimit });
  engine().pool.awaitWorkers();
  return withWorkspace((workspace) => {
    workspace.evictIdle();
    const free = workspace.availableBytes;
    const reserve = (dimension, complex) => 2 * vectorBytes(dimension, complex);
    const map = restrictHamiltonian(workspace, hamiltonian, chosen, { strategy, purpose: "A benchmark", reserve });
    const vectors = map.space;
    const [x, y] = [vectors.allocate(), vectors.allocate()];
    vectors.fillNoise(x, 1n);
    const multiply = () => map.multiply([x], [y], { a: 1, b: 0, c: 0 })[0];
    const [overlap, bytes] = [multiply(), free - workspace.availableBytes];
    return { strategy: map.strategy, memoryLimit, overlap, bytes, seconds: secondsOf(multiply, repeats) };
  });
}

/** The cost of a product as the room for its matrix falls from all to none. */
export function* storageCost({ repeats, threads }) {
  configure({ threads });
  const ring = ringProblem(30, { momentum: [0], reflection: 1, spinInversion: 1 });
  const [all, none] = ["packed", "onTheFly"].map((strategy) => product(ring, { strategy }, repeats));
  const matrixBytes = all.bytes - none.bytes;
  const limited = (share) => product(ring, { memoryLimit: Math.ceil(none.bytes + share * matrixBytes) }, repeats);
  const rows = [all, ...SHARES.map(limited), none].map(({ strategy, memoryLimit, overlap, bytes, seconds }) => {
    requireAgreement(`⟨x|Hx⟩ by the strategy ${strategy}`, overlap, all.overlap, 1e-9 * Math.abs(all.overlap));
    return {
      "share in linear memory": (bytes - none.bytes) / matrixBytes,
      "limit, MiB": memoryLimit && memoryLimit / 2 ** 20,
      strategy,
      ms: 1000 * seconds,
      "times all stored": seconds / all.seconds,
    };
  });
  yield { title: `One product on a symmetric ring of 30 spins as memory shrinks, ${threads} threads`, rows };
}
