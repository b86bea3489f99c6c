import type { Cluster } from "../../lattice/cluster.js";
import { compareCells, dot } from "../../lattice/geometry.js";
import type { Cell } from "../../lattice/lattice.js";
import { gcd, modulo, range } from "../../math/integers.js";

export interface Momentum {
  /** As the sector option takes it. */
  readonly label: readonly number[];
  /** The eigenvalue of each shift is e^{−2πi · steps / cellCount}. */
  readonly steps: readonly number[];
}

/** The momenta that some translations tell apart, each under its smallest label, and those ascending. */
export function distinctMomenta(cluster: Cluster, shifts: readonly Cell[]): Momentum[] {
  const { cellCount } = cluster;
  const coordinates = shifts.map((shift) => cluster.torusCoordinates(shift));
  const periods = cluster.torus.map((_, j) => cellCount / coordinates.reduce((d, n) => gcd(d, n[j]), cellCount));
  const size = (label: readonly number[]): number => label.reduce((sum, m) => sum + m, 0);
  const labels = periods
    .reduce<number[][]>((lists, period) => lists.flatMap((list) => range(period).map((m) => [...list, m])), [[]])
    .sort((a, b) => size(a) - size(b) || compareCells(a, b));
  const momenta = new Map<string, Momentum>();
  for (const label of labels) {
    const steps = coordinates.map((n) => modulo(dot(n, label), cellCount));
    if (!momenta.has(`${steps}`)) momenta.set(`${steps}`, { label, steps });
  }
  return [...momenta.values()];
}
