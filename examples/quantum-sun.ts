// The Quantum Sun's crossover. As alpha passes 1/√2, the mean gap ratio at mid-spectrum rises from Poisson's 0.386
// towards the 0.531 of random matrices.
import { allEnergies, gapRatio, qsun } from "eigenlattice";

const SAMPLES = 12;

function meanRatio(alpha: number): number {
  let total = 0;
  for (let seed = 0; seed < SAMPLES; seed++) {
    const { hamiltonian, sector } = qsun({ grain: 3, rays: 6, g0: 1, alpha, seed });
    const { energies } = allEnergies(hamiltonian, sector);
    total += gapRatio(energies.subarray(energies.length / 4, (3 * energies.length) / 4));
  }
  return total / SAMPLES;
}

console.log([0.4, 0.6, Math.SQRT1_2, 0.8, 0.95].map((alpha) => meanRatio(alpha).toFixed(2)).join(" ")); // → 0.41 0.45 0.50 0.52 0.52
