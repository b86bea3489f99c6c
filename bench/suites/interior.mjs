// 100 mid-spectrum levels of the disordered XXZ ring at half filling, beside SciPy's shift-invert, as whole processes.
import { sparseMatrix, xxz } from "../../src/index.js";
import { measureJob } from "../support/command.mjs";
import { interleaved, requireAgreement } from "../support/measure.mjs";
import { measurePython, withArrays } from "../support/python.mjs";
import { chosen, interiorJob } from "../support/workloads.mjs";

// The factors of 18 sites would take SciPy many minutes and several GiB.
const WORKLOADS = { xxz16: { length: 16, hasPeer: true }, xxz18: { length: 18, hasPeer: false } };

function measure(name, repeats, threads) {
  const { length, hasPeer } = WORKLOADS[name];
  const job = interiorJob(length);
  const { count, target } = job.task;
  const { hamiltonian, sector } = xxz({ length, disorder: job.model.disorder });
  const { rowStarts, columnIndices, data } = sparseMatrix(hamiltonian, sector);
  const { ours, peer } = withArrays({ rowStarts, columnIndices, data }, (folder) => {
    const shiftInvert = () => measurePython("shift_invert.py", [folder, count, target], threads);
    return interleaved({ ours: () => measureJob(job, threads), peer: hasPeer && shiftInvert }, hasPeer ? repeats : 1);
  });
  const { energies, residuals, dimension, polfed, products } = ours.result;
  requireAgreement(`The number of levels of ${name}`, energies.length, count, 0);
  requireAgreement(`The largest residual of ${name}`, Math.max(...residuals), 0, 1e-8);
  for (const [i, energy] of peer?.result.energies.entries() ?? []) {
    requireAgreement(`Level ${i} of ${name}`, energies[i], energy, 1e-8);
  }
  return {
    workload: name,
    dimension: dimension.toLocaleString("en"),
    order: polfed.order.toLocaleString("en"),
    products: products.toLocaleString("en"),
    seconds: ours.seconds,
    MiB: ours.mebibytes,
    "SciPy, seconds": peer?.seconds,
    "SciPy, MiB": peer?.mebibytes,
    "time, ours / SciPy": peer && ours.seconds / peer.seconds,
    "memory, ours / SciPy": peer && ours.mebibytes / peer.mebibytes,
  };
}

export function run({ only, repeats, threads }) {
  const rows = chosen(WORKLOADS, only).map((name) => measure(name, repeats, threads));
  return [{ title: `100 mid-spectrum levels beside shift-invert, whole process, ${threads} threads`, rows }];
}
