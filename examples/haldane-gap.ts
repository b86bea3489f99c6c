// The gap above the singlet ground state of spin-1 rings. It tends to 0.4105 J as they grow.
import { chain, hilbertSpace, lowestEnergies, sector, spin, terms } from "eigenlattice";

const gaps = [6, 8, 10].map((length) => {
  const space = hilbertSpace(chain(length), spin(1));
  const hamiltonian = terms.heisenberg().expand(space);
  const lowest = (sz: number, k: number): number =>
    lowestEnergies(hamiltonian, sector(space, { sz, momentum: [k] })).energies[0];
  return lowest(1, length / 2) - lowest(0, 0);
});
console.log(gaps.map((gap) => gap.toFixed(4)).join(" ")); // → 0.7206 0.5936 0.5248
