// The stock terms of phonons. v is value × amplitude.
import type { LocatedBond } from "./bonds.js";
import { type Coupling, coupling } from "./coupling.js";
import { bondDirection } from "./directions.js";
import { type CoupledSettings, termKind } from "./kinds.js";
import { matrixCoupling } from "./matrix-coupling.js";

/** v Σ p², so that v = 1/2m. */
export const kinetic = termKind("kinetic", [], () => ({ points: 1, coupling: coupling({ kind: "phonon", tag: "p" }) }));

function spring({ vector }: LocatedBond): Coupling {
  const unit = bondDirection(vector).slice(0, vector.length);
  const matrix = unit.map((a) => unit.map((b) => a * b));
  const between = (first: number, second: number): Coupling =>
    matrixCoupling({ kind: "phonon", matrix, point: [first, second] });
  return between(0, 0).minus(between(0, 1)).minus(between(1, 0)).plus(between(1, 1));
}

/** v [ê · (u₁ − u₂)]² with ê along the bond, so that v = k/2. The phonons need as many directions as the lattice has. */
export const hooke = termKind("hooke", [], () => ({ points: 2, coupling: spring }));

/** v × `coupling`, averaged over both directions of the bond. The default coupling is u₁ · u₂. */
export const elastic = termKind<CoupledSettings>("elastic", ["coupling"], () => ({
  directions: "mean",
  coupling: matrixCoupling({ kind: "phonon" }),
}));
