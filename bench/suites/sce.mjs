// Spin cluster expansions from input text to a fitted model, beside NumPy's least squares on the same torques.
// EIGENLATTICE_SCE_DATA may name a folder with Magesty.jl's cases, each a folder with input.toml and EMBSET.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { configure } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import {
  buildBasis,
  designMatrices,
  observedTorques,
  parseEmbset,
  parseSceInput,
  SpinModel,
  spinConfiguration,
  toEmbset,
} from "../../src/sce.js";
import { interleaved, measureNode, requireAgreement, secondsOf } from "../support/measure.mjs";
import { measurePython, withArrays } from "../support/python.mjs";
import { chosen } from "../support/workloads.mjs";

/** In eV, on each generated energy and torque component. */
const NOISE = 1e-4;

/** The Wyckoff position 4a of P2₁3. */
const wyckoff = (u) => [
  [u, u, u],
  [0.5 - u, 1 - u, 0.5 + u],
  [1 - u, 0.5 + u, 0.5 - u],
  [0.5 + u, 0.5 - u, 1 - u],
];
const B20 = { edge: 4.689, repeats: 2, sites: { Fe: wyckoff(0.135), Ge: wyckoff(0.842) } };
const BCC = { edge: 2.83, repeats: 4, sites: { Fe: [0, 0.5].map((x) => [x, x, x]) } };

const NEAR = { lsum: 4, cutoff: { "*-*": 3 } };
const PAIRS = { nbody: 2, body2: { lsum: 2, cutoff: { "Fe-*": -1, "Ge-Ge": 0 } } };
const TRIPLES = { nbody: 3, body1: { lmax: { "*": 2 } }, body2: NEAR, body3: NEAR };

function inputText({ edge, repeats, sites }, interaction) {
  const cells = range(repeats ** 3).map((n) => range(3).map((axis) => Math.floor(n / repeats ** axis) % repeats));
  const atoms = Object.values(sites).flatMap((points, kind) =>
    cells.flatMap((cell) =>
      points.map((point) => [kind + 1, point.map((x, i) => (((x + 1) % 1) + cell[i]) / repeats)]),
    ),
  );
  return stringify({
    general: { name: "generated", nat: atoms.length, kd: Object.keys(sites) },
    symmetry: { tolerance: 1e-5 },
    interaction,
    structure: {
      lattice: range(3).map((i) => range(3).map((j) => (i === j ? edge * repeats : 0))),
      kd_list: atoms.map(([kind]) => kind),
      position: atoms.map(([, position]) => position),
    },
  });
}

/** Random directions, with the energies and torques of a random model and some noise. */
function generated(crystal, interaction, count) {
  const input = inputText(crystal, interaction);
  const { structure, settings } = parseSceInput(input);
  const [basis, random] = [buildBasis(structure, settings), new Random(count)];
  const jphi = basis.functions.map(() => 1e-3 * random.normal());
  const model = new SpinModel(basis, -400, jphi);
  const spins = range(count).map(() => range(3 * structure.species.length).map(() => random.normal()));
  const noisy = (value) => value + NOISE * random.normal();
  const [energies, torques] = [model.energies(spins), model.torques(spins)];
  const configurations = spins.map((moments, i) =>
    spinConfiguration({ energy: noisy(energies[i]), moments, torques: torques[i].map(noisy) }),
  );
  return { basis, configurations, files: { "input.toml": input, EMBSET: toEmbset(configurations) } };
}

function stored(folder) {
  const files = Object.fromEntries(["input.toml", "EMBSET"].map((name) => [name, readFileSync(join(folder, name))]));
  const { structure, settings } = parseSceInput(files["input.toml"]);
  return { basis: buildBasis(structure, settings), configurations: parseEmbset(files.EMBSET), files };
}

const DATA = process.env.EIGENLATTICE_SCE_DATA;
const REAL = DATA ? ["fege_2x2x2", "fege_2x2x2_3body"] : [];
const WORKLOADS = {
  b20: { make: () => generated(B20, PAIRS, 100) },
  b20x10: { make: () => generated(B20, PAIRS, 1000) },
  b20triples: { make: () => generated(B20, TRIPLES, 100) },
  // NumPy would need two copies of a matrix of 1.8 GiB.
  b20triplesx10: { make: () => generated(B20, TRIPLES, 1000), isLarge: true },
  bcc128: { make: () => generated(BCC, { nbody: 2, body2: { lsum: 2, cutoff: { "Fe-Fe": -1 } } }, 100) },
  ...Object.fromEntries(REAL.map((name) => [name, { make: () => stored(join(DATA, name)) }])),
};

function measure(name, repeats, threads) {
  const { make, isLarge } = WORKLOADS[name];
  const { basis, configurations, files } = make();
  const arrays = isLarge
    ? {}
    : {
        matrix: designMatrices(basis, configurations).torque.data,
        target: Float64Array.from(configurations.flatMap((one) => [...observedTorques(one)])),
      };
  const runs = [];
  const { ours, peer } = withArrays({ ...files, ...arrays }, (folder) => {
    const fit = () => {
      const run = measureNode(["bench/support/sce-fit.mjs", folder, threads]);
      runs.push({ ...run, ...JSON.parse(run.output) });
      return runs.at(-1);
    };
    const numpy = () => measurePython("lstsq.py", [folder], threads).result;
    return interleaved({ ours: fit, peer: !isLarge && numpy }, isLarge ? 1 : repeats);
  });
  if (peer) requireAgreement(`The RMSE of ${name}`, ours.rmseTorque, peer.rmse, 1e-9);
  else requireAgreement(`The RMSE of ${name}`, ours.rmseTorque, NOISE * Math.sqrt(2 / 3), 0.05 * NOISE);
  const { stages } = runs.find(({ seconds }) => seconds === ours.seconds);
  return {
    workload: name,
    operations: `${basis.spaceGroup.operations.length}`,
    functions: `${basis.functions.length}`,
    configurations: `${configurations.length}`,
    "process, seconds": ours.seconds,
    read: stages.read,
    basis: stages.basis,
    "fit (design and solve)": stages.fit,
    "design alone": isLarge ? undefined : secondsOf(() => designMatrices(basis, configurations), 1),
    "lstsq (solve alone)": peer?.seconds,
    "peak MiB": ours.mebibytes,
  };
}

export function run({ only, repeats, threads }) {
  configure({ threads });
  const rows = chosen(WORKLOADS, only).map((name) => measure(name, repeats, threads));
  return [{ title: `Spin cluster expansion, ${threads} threads, median of ${repeats} (b20triplesx10: one run)`, rows }];
}
