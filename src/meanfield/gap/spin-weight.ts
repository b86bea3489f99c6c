import { type Hopping, type Orbital, opposite } from "../../bands/fermion-terms.js";
import { type Complex, conjugate, multiply, scale } from "../../math/complex.js";

/**
 * The share of a gap of unit length that is odd under exchanging the two spins, or null unless every orbital has spin ½.
 * The rest is triplet.
 */
export function singletWeight(orbitals: readonly Orbital[], gap: readonly Hopping[]): number | null {
  if (!orbitals.every(({ spin }) => Math.abs(spin ?? 0) === 0.5)) return null;
  const flipped = orbitals.map((own) =>
    orbitals.findIndex(({ site, orbital, spin }) => site === own.site && orbital === own.orbital && spin !== own.spin),
  );
  const values = new Map<string, Complex>();
  for (const { i, j, cell, value } of gap) {
    values.set(`${i} ${j} ${cell}`, value).set(`${j} ${i} ${opposite(cell)}`, scale(value, -1));
  }
  const exchange = gap.reduce((sum, { i, j, cell, value }) => {
    const [first, second] = orbitals[i].spin === orbitals[j].spin ? [i, j] : [flipped[i], flipped[j]];
    return sum + multiply(conjugate(value), values.get(`${first} ${second} ${cell}`) ?? [0, 0])[0];
  }, 0);
  return Math.min(1, Math.max(0, (1 - exchange) / 2));
}
