// The Chern number of the lower band of the Haldane model, against the phase φ of the second-neighbour hopping and the
// sublattice energy M. The lobes are bounded by M = ±3√3 t₂ sin φ.
import { chernNumber, fermion, hilbertSpace, lattice, term } from "eigenlattice";

const t2 = 0.1;
const vectors = [
  [1, 0],
  [0.5, Math.sqrt(3) / 2],
];
const space = hilbertSpace(
  lattice({
    vectors,
    positions: [
      [1 / 3, 1 / 3],
      [2 / 3, 2 / 3],
    ],
  }),
  fermion(),
);
const secondNeighbors = [
  [1, 0],
  [-1, 1],
  [0, -1],
];

function lowerBand(mass: number, phi: number): number {
  let H = term(space, "c+ c", { value: -1, neighbors: 1, hc: true });
  for (const [site, sign] of [1, -1].entries()) {
    const bonds = secondNeighbors.map((cell): [number, number, number[]] => [site, site, cell]);
    H = H.plus(term(space, "n", { value: -sign * mass, sublattices: [site] }));
    H = H.plus(term(space, "c+ c", { value: [t2 * Math.cos(phi), sign * t2 * Math.sin(phi)], bonds, hc: true }));
  }
  return chernNumber(H, { grid: 12, bands: [0] }).chern;
}

// φ runs from −π to π along each line.
const phases = Array.from({ length: 24 }, (_, i) => ((i + 0.5) / 12 - 1) * Math.PI);
for (const mass of [0.6, 0.45, 0.3, 0.15, 0, -0.15, -0.3, -0.45, -0.6]) {
  console.log(mass.toFixed(2).padStart(5), phases.map((phi) => "-.+"[lowerBand(mass, phi) + 1]).join(""));
}
// → 0.60 ........................
// → 0.45 ....++++........----....
// → 0.30 ..++++++++....--------..
// → 0.15 .++++++++++..----------.
// → 0.00 ++++++++++++------------
