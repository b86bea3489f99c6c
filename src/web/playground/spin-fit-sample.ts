// Made-up training data for the spin-model tab, from a Heisenberg model whose constants the fit should find again.

import { toEmbset } from "../../formats/sce/embset.js";
import type { SceFitFiles } from "../../jobs/sce/fit-command.js";
import { range } from "../../math/integers.js";
import { Random } from "../../math/random.js";

/** In eV, for the first three shells of neighbours. */
export const SAMPLE_EXCHANGE = [-0.02, -0.008, 0.003];
/** Their squared distances, in half lattice constants. */
const SHELLS = [3, 4, 8];
const [CELLS, LATTICE_CONSTANT, MOMENT, CONFIGURATIONS] = [3, 2.87, 2.2, 40];
const [ENERGY_NOISE, FIELD_NOISE] = [0.01, 0.001];

/** A body-centred cubic supercell, in half lattice constants. */
const ATOMS = range(2 * CELLS ** 3).map((atom) =>
  range(3).map((axis) => 2 * (Math.floor((atom >> 1) / CELLS ** axis) % CELLS) + (atom & 1)),
);

function exchangeBetween(a: number[], b: number[]): number {
  const steps = a.map((x, axis) => Math.abs(x - b[axis]));
  const square = steps.reduce((total, step) => total + Math.min(step, 2 * CELLS - step) ** 2, 0);
  return SAMPLE_EXCHANGE[SHELLS.indexOf(square)] ?? 0;
}

function inputText(): string {
  const side = CELLS * LATTICE_CONSTANT;
  return `# A body-centred cubic magnet. Its data are made up.
[general]
name = "sample"
nat = ${ATOMS.length}
kd = ["Fe"]

[symmetry]
tolerance = 1e-5

[interaction]
nbody = 2
body1.lmax = { Fe = 0 }

[interaction.body2]
lsum = 2
cutoff."Fe-Fe" = 4.2

[regression]
datafile = "EMBSET"
weight = 0.5

[structure]
lattice = [[${side}, 0, 0], [0, ${side}, 0], [0, 0, ${side}]]
kd_list = [${ATOMS.map(() => 1).join(", ")}]
position = [
${ATOMS.map((atom) => `  [${atom.map((x) => x / (2 * CELLS)).join(", ")}],`).join("\n")}
]
`;
}

/** The same two files on every call. */
export function sampleFiles(): SceFitFiles {
  const random = new Random(1);
  const couplings = ATOMS.map((a) => ATOMS.map((b) => exchangeBetween(a, b)));
  const configurations = range(CONFIGURATIONS).map((n) => {
    // From no order to nearly full order along z.
    const spins = ATOMS.map(() => {
      const vector = [random.normal(), random.normal(), random.normal() + (3 * n) / CONFIGURATIONS];
      return vector.map((x) => x / Math.hypot(...vector));
    });
    const gradients = couplings.flatMap((row) =>
      range(3).map((axis) => row.reduce((total, J, j) => total + J * spins[j][axis], 0)),
    );
    const directions = spins.flat();
    return {
      energy: directions.reduce((total, x, i) => total + (x * gradients[i]) / 2, ENERGY_NOISE * random.normal()),
      moments: Float64Array.from(directions, (x) => MOMENT * x),
      fields: Float64Array.from(gradients, (slope) => -slope / MOMENT + FIELD_NOISE * random.normal()),
    };
  });
  return {
    input: { name: "input.toml", content: inputText() },
    data: { name: "EMBSET", content: toEmbset(configurations) },
  };
}
