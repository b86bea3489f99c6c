// A Wannier90 file of the size of Bi₂Se₃'s, from its text to its bands, beside NumPy. Each side is a whole process.
import { join } from "node:path";
import { range } from "../../src/math/integers.js";
import { hrFile } from "../../test/support/wannier90-files.js";
import { measureJob } from "../support/command.mjs";
import { interleaved, requireAgreement } from "../support/measure.mjs";
import { measurePython, withArrays } from "../support/python.mjs";
import { chosen } from "../support/workloads.mjs";

const [ORBITALS, CELLS] = [30, 547];
const WORKLOADS = { six: 6, path: 500 };

/** Hermitian, falling off with the distance, and with hardly an element that rounds to zero. */
function generatedFile() {
  const box = range(11 ** 3).map((n) => range(3).map((axis) => (Math.floor(n / 11 ** axis) % 11) - 5));
  // The second half of the box holds the opposites of the first.
  const half = box.slice(0, box.length >> 1).sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
  const cells = [[0, 0, 0], ...half.slice(0, CELLS >> 1).flatMap((cell) => [cell, cell.map((x) => 0 - x)])];
  const weights = cells.map((cell) => (Math.hypot(...cell) > 4.5 ? 2 : 1));
  return hrFile(ORBITALS, cells, weights, ([x, y, z], m, n) => {
    const [size, odd] = [Math.exp(-Math.hypot(x, y, z)), 1.1 * x + 2.3 * y + 3.7 * z + m * m - n * n];
    return [size * Math.cos(odd) * Math.cos(m * n), size * Math.sin(1.7 * odd)];
  });
}

function measure(file, count, repeats, threads) {
  const momenta = range(count).map((n) => [0.5, 0.31, 0.17].map((x) => (x * n) / count));
  const centers = range(ORBITALS).map((m) => range(3).map((axis) => Math.sin(m + axis) ** 2));
  const job = { lattice: { kind: "cubic" }, wannier90: { file, centers }, task: { kind: "bands", momenta } };
  const { ours, peer } = interleaved(
    {
      ours: () => measureJob(job, threads),
      peer: () => measurePython("wannier_bands.py", [file, JSON.stringify(momenta)], threads),
    },
    repeats,
  );
  const [found, wanted] = [ours, peer].map(({ result }) => result.bands.flat());
  const difference = wanted.reduce((most, energy, n) => Math.max(most, Math.abs(energy - found[n])), 0);
  requireAgreement("The largest difference of the bands", difference, 0, 1e-10);
  return {
    momenta: count,
    "ours s": ours.seconds,
    "NumPy s": peer.seconds,
    "ours CPU s": ours.cpuSeconds,
    "NumPy CPU s": peer.cpuSeconds,
    "ours MiB": ours.mebibytes,
    "NumPy MiB": peer.mebibytes,
    difference,
  };
}

export function run({ only, repeats, threads }) {
  const names = chosen(WORKLOADS, only);
  if (names.length === 0) return [];
  const rows = withArrays({ "model_hr.dat": generatedFile() }, (folder) =>
    names.map((name) => measure(join(folder, "model_hr.dat"), WORKLOADS[name], repeats, threads)),
  );
  return [{ title: `${ORBITALS} Wannier functions in ${CELLS} cells, ${threads} threads, median of ${repeats}`, rows }];
}
