// Small crystals with random models, for the tests of exchange constants and quantum operators.
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { buildBasis, SpinModel } from "../../src/sce.js";

export function supercell(vectors, atoms, counts) {
  const cells = range(counts[0] * counts[1] * counts[2]).map((n) => [
    n % counts[0],
    Math.floor(n / counts[0]) % counts[1],
    Math.floor(n / counts[0] / counts[1]),
  ]);
  return {
    vectors: vectors.map((row, i) => row.map((x) => x * counts[i])),
    positions: cells.flatMap((cell) => atoms.map(([, ...x]) => x.map((part, i) => (part + cell[i]) / counts[i]))),
    species: cells.flatMap(() => atoms.map(([name]) => name)),
    periodic: [true, true, true],
  };
}

// biome-ignore format: a cell a line
export const box = (a, b, c) => [[a, 0, 0], [0, b, 0], [0, 0, c]];
// biome-ignore format: a cell a line
const HEXAGONAL = [[2.7, 0, 0], [-1.35, 1.35 * Math.sqrt(3), 0], [0, 0, 11]];
// biome-ignore format: a cell a line
const OBLIQUE = [[2.5, 0, 0], [0.3, 2.9, 0], [0.2, 0.4, 3.3]];

export const ring = (length) => supercell(box(2.5, 9, 10), [["Fe", 0, 0, 0]], [length, 1, 1]);
export const triangular = (length) => supercell(HEXAGONAL, [["Fe", 0, 0, 0]], [length, length, 1]);
// biome-ignore format: a crystal a line
export const bcc = (counts) => supercell(box(2.8, 2.8, 2.8), [["Fe", 0, 0, 0], ["Fe", 0.5, 0.5, 0.5]], counts);
// biome-ignore format: a crystal a line
export const polar = (counts) => supercell(OBLIQUE, [["Fe", 0.1, 0, 0.9], ["Pt", 0.47, 0.38, 0.31]], counts);

/** `bodies` has [lsum, cutoff] for pairs, then for triples. */
export const basisOf = (structure, { lmax = 0, isotropy = false, bodies }) =>
  buildBasis(structure, {
    tolerance: 1e-3,
    isotropy,
    lmax: { "*": lmax },
    bodies: bodies.map(([lsum, cutoff]) => ({ lsum, cutoff: { "*-*": cutoff } })),
  });

export function randomModel(structure, settings) {
  const [basis, random] = [basisOf(structure, settings), new Random(5)];
  return new SpinModel(
    basis,
    -7.5,
    basis.functions.map(() => 0.01 * random.normal()),
  );
}

export function randomDirections(count, random) {
  return range(count).map(() => {
    const vector = range(3).map(() => random.normal());
    return vector.map((x) => x / Math.hypot(...vector));
  });
}
