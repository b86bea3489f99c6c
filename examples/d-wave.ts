// Repulsion on a site and attraction between neighbours: the gap that opens at Tc is a singlet of d-wave form.
import { criticalTemperature, electron, hilbertSpace, lattice, sum, term } from "eigenlattice";

const space = hilbertSpace(lattice({ kind: "square" }), electron());
const hamiltonian = sum(space, [
  ...["cup+ cup", "cdn+ cdn"].map((op) => term(space, op, { value: -1, neighbors: 1, hc: true })),
  term(space, "nup ndn", { value: 2 }),
  ...["nup ndn", "ndn nup"].map((op) => term(space, op, { value: -1.5, neighbors: 1 })),
]);

const { temperature, kernel } = criticalTemperature(hamiltonian, { grid: 20, chemicalPotential: -2.1 });
console.log(temperature?.toFixed(6), kernel.singletWeights?.[0].toFixed(2)); // → 0.208918 1.00

const gapAlong = (axis: number): number =>
  kernel.eigenvectors[0][kernel.slots.findIndex(({ cell }) => cell[axis] === 1)][0];
console.log((gapAlong(1) / gapAlong(0)).toFixed(6)); // → -1.000000
