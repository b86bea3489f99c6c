// S(q, ω) of the Heisenberg ring. Its weight lies between the edges (π/2)·|sin q| and π·sin(q/2) of the two-spinon
// continuum, most of it in the lowest pole.
import { chain, hilbertSpace, sector, spectralFunction, spin, sum, term } from "eigenlattice";

const length = 16;
const space = hilbertSpace(chain(length), spin());
const hamiltonian = term(space, "S.S", { neighbors: 1 });
const ground = sector(space, { sz: 0, momentum: [0], spinInversion: 1 });
const frequencies = Array.from({ length: 72 }, (_, i) => 0.05 * i);
const SHADES = " .:-=+*#%@";

for (let k = 1; k <= length / 2; k++) {
  const q = (2 * Math.PI * k) / length;
  const wave = Array.from({ length }, (_, x) =>
    term(space, "Sz", { on: [[x]], value: [Math.cos(q * x), Math.sin(q * x)] }),
  );
  const operator = sum(space, wave).times(1 / Math.sqrt(length));
  const { values, poles, totalWeight } = spectralFunction(hamiltonian, ground, operator, {
    frequencies,
    broadening: 0.05,
  });
  const peak = Math.max(...values);
  const row = Array.from(values, (value) => SHADES[Math.floor(9 * Math.sqrt(value / peak))]).join("");
  console.log(`q = ${(q / Math.PI).toFixed(3)}π |${row}| S(q) = ${totalWeight.toFixed(4)}`);
  if (k === length / 2) console.log(`gap ${poles[0].toFixed(6)}`); // → gap 0.270190
}
