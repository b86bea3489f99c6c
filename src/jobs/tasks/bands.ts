import * as z from "zod/mini";
import type { BlochModel } from "../../bands/bloch-model.js";
import { bandsPlan, requireMomenta } from "../../bands/solve.js";
import { formatCount, InputError } from "../../errors.js";
import { combine, norm, type Rows } from "../../lattice/geometry.js";
import type { Lattice } from "../../lattice/lattice.js";
import { type MomentumPath, momentumPath, reciprocalVectors } from "../../lattice/momenta.js";
import { blochKeys, blochPlan, jobBlochModel } from "../bloch.js";
import { numbers, positiveInteger, rows, table } from "../keys.js";
import { bandTable, momentumText, plainRows, requireListable } from "../reports/bands.js";
import { defineTask } from "../task.js";
import { described } from "../validate.js";

export interface BandsResult extends MomentumPath {
  /** Ascending, for each momentum. */
  readonly bands: Rows;
  /** Whether these are the quasiparticles of a pairing Hamiltonian, each at E and at −E. */
  readonly nambu: boolean;
}

/** Momenta that are given one by one have no named points between them. */
function through(lattice: Lattice, momenta: number[][]): MomentumPath {
  requireMomenta(momenta, lattice.dimension);
  if (momenta.length === 0) throw new InputError("momenta must list at least one momentum.");
  const reciprocal = reciprocalVectors(lattice);
  const distances = [0];
  for (let i = 1; i < momenta.length; i++) {
    const step = momenta[i].map((x, axis) => x - momenta[i - 1][axis]);
    distances.push(distances[i - 1] + norm(combine(step, reciprocal)));
  }
  return { momenta, distances, ticks: [] };
}

const bandsKeys = table(
  { kind: z.literal("bands") },
  {
    momenta: rows,
    path: described(z.array(z.union([z.string(), numbers])), 'a list of points, such as ["G", "K", [0.5, 0]]'),
    points: positiveInteger,
    units: z.literal(["reduced", "cartesian"]),
    ...blochKeys,
  },
);

function routeOf({ lattice, orbitals }: BlochModel, keys: z.infer<typeof bandsKeys>): MomentumPath {
  const { momenta, path, points, units } = keys;
  if (momenta && (path || points || units)) {
    throw new InputError("Give either momenta, or a path with its points and units, not both.");
  }
  const route = momenta ? through(lattice, momenta) : momentumPath(lattice, path, { points, units });
  requireListable(route.momenta.length, orbitals.length);
  requireMomenta(route.momenta, lattice.dimension);
  return route;
}

export const bands = defineTask({
  keys: bandsKeys,
  summary: "the bands of free fermions, at given momenta or along a path",

  plan: (system, keys) => blochPlan(system, keys, (model) => bandsPlan(model, routeOf(model, keys).momenta.length)),

  run(system, keys, options): BandsResult {
    const model = jobBlochModel(system, keys, options);
    const route = routeOf(model, keys);
    const energies = model.bands(route.momenta, { onProgress: options.onProgress });
    return { bands: plainRows(energies), ...route, nambu: model.isNambu };
  },

  report({ bands, momenta, distances, ticks, nambu }) {
    const stops = ticks.map(({ label, distance }) => {
      const place = momentumText(momenta[distances.indexOf(distance)]);
      return label.startsWith("(") ? place : `${label} ${place}`;
    });
    return {
      facts: [
        ["bands", `${formatCount(bands[0].length)}${nambu ? ", of particles and holes" : ""}`],
        ["momenta", formatCount(momenta.length)],
        ...(stops.length > 0 ? [["path", stops.join(" – ")] as const] : []),
      ],
      tables: [bandTable(momenta, bands)],
    };
  },
});
