import { combine, dot } from "../../lattice/geometry.js";
import { aboutCentre, isTranslation, type SpaceOperation, spaceOperations } from "../../lattice/space-operations.js";
import { groupBy } from "../../math/collections.js";
import { clusterShifts, shiftedSites } from "../generators.js";
import { siteKinds } from "../search/fingerprint.js";
import type { Problem } from "../search/problem.js";

/** The operations of the lattice that keep a problem's cluster, H and filter. */
export interface SpaceGroup {
  /** By whole cells. */
  readonly translations: readonly SpaceOperation[];
  /** Those that fix the centre. */
  readonly centred: readonly SpaceOperation[];
  /** A glide or a screw for each rotation that has no operation about the centre. */
  readonly gliding: readonly SpaceOperation[];
}

export function spaceGroup(problem: Problem): SpaceGroup {
  const { space, products } = problem;
  const { lattice } = space;
  const cluster = lattice.requireCluster("A point group");
  const shifts = clusterShifts(cluster).map((shift) => ({ shift, sites: shiftedSites(cluster, shift) }));
  const angle = (cell: readonly number[]): number => dot(cluster.twist, cluster.torusCoordinates(cell));
  // Where there is an H, it shows by itself what the twist allows.
  const keepsTwist = ({ rotation }: SpaceOperation): boolean =>
    products !== undefined ||
    cluster.torus.every((edge) => Math.abs(angle(combine(edge, rotation)) - angle(edge)) < 1e-9);
  const operations = problem.symmetriesAmong(spaceOperations(lattice, siteKinds(space), shifts).filter(keepsTwist));
  const centred = aboutCentre(lattice, operations);
  const sliding = operations.filter(isTranslation);
  const translations = sliding
    .filter(({ sites }) => shifts.some((whole) => whole.sites[0] === sites[0]))
    .map((operation) => ({ ...operation, shift: operation.shift.map(Math.round) }));
  // In a cell that is not primitive, a rotation does not settle its glide.
  const families = sliding.length > translations.length ? [] : groupBy(operations, ({ rotation }) => rotation).values();
  const gliding = [...families]
    .map(([first]) => first)
    .filter(({ rotation }) => !centred.some((operation) => operation.rotation === rotation));
  return { translations, centred, gliding };
}
