// One operator, two methods: the half-filled Hubbard model exactly on eight sites, and in mean field.
import { electron, hilbertSpace, lattice, lowestEnergies, meanField, sector, sum, term } from "eigenlattice";

// biome-ignore format: one row of a matrix is not worth a line
const [torus, neelCell] = [[[2, -2], [2, 2]], [[1, -1], [1, 1]]];
const space = hilbertSpace(lattice({ kind: "square", size: torus }), electron());
const hamiltonian = sum(space, [
  ...["cup+ cup", "cdn+ cdn"].map((op) => term(space, op, { value: -1, neighbors: 1, hc: true })),
  term(space, "nup ndn", { value: 4 }),
]);

// A 2 × 2 grid of the two-site cell holds the momenta of that cluster, so its energy per site is an upper bound.
const exact = lowestEnergies(hamiltonian, sector(space, { up: 4, down: 4 })).energies[0] / 8;
const bound = meanField(hamiltonian, { cell: neelCell, grid: 2, chemicalPotential: 2 }).energy;
console.log(exact.toFixed(4), bound.toFixed(4)); // → -0.6650 -0.6391

const { energy, order } = meanField(hamiltonian, { cell: neelCell, grid: 12, chemicalPotential: 2 });
const moment = Math.hypot(...(order.sites[0].moment ?? []));
console.log(energy.toFixed(4), moment.toFixed(6)); // → -0.7970 0.345350
