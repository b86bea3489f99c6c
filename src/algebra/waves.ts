// Whether a wave e^{iq·r} joins up around a cluster. If not, it jumps wherever the numbering of the sites begins.
import { quote } from "../errors.js";
import { dot } from "../lattice/geometry.js";
import type { Lattice } from "../lattice/lattice.js";
import { warn } from "../warnings.js";

/** In turns around the cluster. It lets 0.3333333 pass for a third. */
const SLACK = 1e-5;

/**
 * Warns if one of the `momenta` is none of the cluster's. Under a twist, those depend on how many quanta the operator
 * that the wave multiplies takes away; `losses` gives the numbers that it may be. `nameOf` gives a momentum's key.
 */
export function warnOfForeignMomenta(
  { cluster }: Lattice,
  momenta: readonly (readonly number[])[],
  nameOf: (index: number) => string,
  losses: () => readonly number[],
): void {
  if (!cluster) return;
  const { torus, periodic, twist } = cluster;
  const counts = twist.some(Boolean) ? losses() : [0];
  for (const [index, q] of momenta.entries()) {
    const joinsUp = (j: number): boolean =>
      counts.some((lost) => {
        const turns = dot(q, torus[j]) + (lost * twist[j]) / (2 * Math.PI);
        return Math.abs(turns - Math.round(turns)) <= SLACK;
      });
    const j = periodic.findIndex((isClosed, direction) => isClosed && !joinsUp(direction));
    if (j < 0 || counts.length === 0) continue;
    const turns = Number(dot(q, torus[j]).toPrecision(8));
    const shift =
      twist[j] !== 0 && counts.some(Boolean) ? ", less twist/2π for each particle that the operator removes" : "";
    warn(
      `${nameOf(index)} = ${quote(q)} is not a momentum of the cluster, so the wave jumps at the periodic boundary: along ` +
        `${quote(torus[j])} it makes ${turns} turns. Choose it to make a whole number${shift}, or open that boundary.`,
      nameOf(0),
    );
    return;
  }
}
