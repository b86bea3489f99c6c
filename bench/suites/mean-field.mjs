// One whole mean-field iteration at fixed μ, beside NumPy's batched eigensolver on the same Nambu matrices alone.
import { fileURLToPath } from "node:url";
import { engine } from "../../bindings/engine.js";
import {
  configure,
  decouple,
  electron,
  enlarged,
  hilbertSpace,
  lattice,
  MeanFieldSolver,
  momentumGrid,
  sum,
  term,
} from "../../src/index.js";
import { Random } from "../../src/math/random.js";
import { interleaved, measureNode, requireAgreement, secondsOf } from "../support/measure.mjs";
import { measurePython, withArrays } from "../support/python.mjs";
import { chosen } from "../support/workloads.mjs";

const GRID = [128, 128];
const TEN_TIMES = [320, 512];
const [TEMPERATURE, MU] = [0.1, -1];
const WORKLOADS = { orbitals2: [1, 1], orbitals4: [2, 1], orbitals16: [4, 2] };
const ALONE = "--one-grid";

/** The extended Hubbard model in a larger cell, with random complex fields in every slot: no matrix is special. */
function prepare(name, grid, threads) {
  configure({ threads });
  engine().pool.awaitWorkers();
  const space = hilbertSpace(lattice({ kind: "square" }), electron());
  const hamiltonian = sum(space, [
    ...["cup+ cup", "cdn+ cdn"].map((op) => term(space, op, { value: -1, neighbors: 1, hc: true })),
    term(space, "nup ndn", { value: 2 }),
    term(space, "n n", { value: -1, neighbors: 1 }),
  ]);
  const decoupling = decouple(enlarged(hamiltonian, WORKLOADS[name]));
  const random = new Random(1);
  const fields = decoupling.values(() => [random.uniform(-0.3, 0.3), random.uniform(-0.3, 0.3)]);
  const solver = new MeanFieldSolver(decoupling, { grid, temperature: TEMPERATURE, chemicalPotential: MU });
  return { model: decoupling.freeze(fields, MU), iterate: () => solver.step(fields) };
}

/** In a process of its own, so that the memory is that of this grid. */
function alone(name, grid, threads) {
  const run = measureNode([fileURLToPath(import.meta.url), ALONE, JSON.stringify([name, grid, threads])]);
  return { ...run, ...JSON.parse(run.output) };
}

function entropyOf(energies, points) {
  const occupations = energies.map((energy) => 1 / (1 + Math.exp(energy / TEMPERATURE)));
  return occupations.reduce((total, f) => (f > 0 ? total - f * Math.log(f) : total), 0) / points;
}

function compare(name, { repeats, threads }) {
  const { model } = prepare(name, GRID, threads);
  const momenta = momentumGrid(model.lattice, GRID);
  const size = model.orbitals.length;
  const matrices = new Float64Array(2 * size * size * momenta.length);
  for (const [point, k] of momenta.entries()) matrices.set(model.matrix(k).data, 2 * size * size * point);
  const { ours, peer, large } = withArrays({ matrices }, (folder) =>
    interleaved(
      {
        ours: () => alone(name, GRID, threads),
        peer: () => measurePython("lapack.py", [folder, size, "batch"], threads).result,
        large: () => alone(name, TEN_TIMES, threads),
      },
      repeats,
    ),
  );
  requireAgreement(`The entropy of ${name}`, ours.entropy, entropyOf(peer.values, momenta.length), 1e-10);
  return {
    workload: name,
    "iteration, seconds": ours.seconds,
    "eigh, seconds": peer.seconds,
    "ours / eigh": ours.seconds / peer.seconds,
    "resident MiB": ours.mebibytes,
    "10 × points, time ratio": large.seconds / ours.seconds,
    "10 × points, resident MiB": large.mebibytes,
  };
}

export function run(options) {
  const rows = chosen(WORKLOADS, options.only).map((name) => compare(name, options));
  return [
    { title: `Mean field on ${GRID.join(" × ")}, ${options.threads} threads, median of ${options.repeats}`, rows },
  ];
}

if (process.argv[2] === ALONE) {
  const { iterate } = prepare(...JSON.parse(process.argv[3]));
  let entropy;
  const seconds = secondsOf(() => {
    entropy = iterate().entropy;
  }, 1);
  // maxRSS would include the matrices of the parent process. Linear memory never shrinks, so this is near the peak.
  console.log(JSON.stringify({ seconds, entropy, mebibytes: process.memoryUsage.rss() / 2 ** 20 }));
}
