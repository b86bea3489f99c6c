// One product with the disordered XXZ ring at half filling, beside SciPy's CSR product with the same matrix.
import { engine } from "../../bindings/engine.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { restrictHamiltonian } from "../../src/exact/restriction.js";
import { configure, sparseMatrix, xxz } from "../../src/index.js";
import { requireAgreement, secondsOf } from "../support/measure.mjs";
import { hasSciPy, measurePython, withArrays } from "../support/python.mjs";

function ours({ hamiltonian, sector }, threads, repeats) {
  configure({ threads });
  engine().pool.awaitWorkers();
  return withWorkspace((workspace) => {
    const map = restrictHamiltonian(workspace, hamiltonian, sector, { purpose: "A benchmark", reserve: () => 0 });
    const vectors = map.space;
    const [x, y] = [vectors.allocate(), vectors.allocate()];
    vectors.fillNoise(x, 1n);
    const multiply = () => map.multiply([x], [y], { a: 1, b: 0, c: 0 });
    return { seconds: secondsOf(multiply, repeats), overlap: multiply()[0], x: vectors.read(x) };
  });
}

export function run({ repeats, threads }) {
  const title = "One product beside SciPy's CSR product, which has one thread";
  if (!hasSciPy()) return [{ title, rows: [], notes: ["Left out: there is no Python with SciPy."] }];
  const rows = [20, 24].map((length) => {
    const model = xxz({ length, disorder: 2 });
    const [one, all] = [1, threads].map((count) => ours(model, count, 5 * repeats));
    const { rowStarts, columnIndices, data } = sparseMatrix(model.hamiltonian, model.sector);
    const { result } = withArrays({ rowStarts, columnIndices, data, x: all.x }, (folder) =>
      measurePython("csr_product.py", [folder, 5 * repeats], threads),
    );
    requireAgreement(`⟨x|Hx⟩ on ${length} sites`, all.overlap, result.overlap, 1e-6);
    return {
      sites: length,
      "SciPy, ms": 1000 * result.seconds,
      "ours on 1 thread, ms": 1000 * one.seconds,
      [`on ${threads}, ms`]: 1000 * all.seconds,
      "SciPy / ours": result.seconds / all.seconds,
    };
  });
  return [{ title, rows }];
}
