import * as z from "zod/mini";
import type { BlochModel } from "../../bands/bloch-model.js";
import { bandsPlan, requireMomenta } from "../../bands/solve.js";
import { formatCount, InputError } from "../../errors.js";
import { combine, norm, type Rows } from "../../lattice/geometry.js";
import type { Lattice } from "../../lattice/lattice.js";
import { type MomentumPath, momentumPath, reciprocalVectors } from "../../lattice/momenta.js";
import type { PlotAxis } from "../../plots/definition.js";
import * as bandwise from "../families/bands.js";
import { blochCost, blochKeys, blochPlan, jobBlochModel, momentaKey } from "../families/bloch.js";
import { attractionControl, control, GRAPHENE, hubbard, offsetControl } from "../families/examples.js";
import { numbers, positiveInteger } from "../keys.js";
import { listColumn, pick } from "../output/columns.js";
import { ENERGY } from "../output/measured.js";
import { defineTask, taskKeys } from "../task.js";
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

const bandsKeys = taskKeys("bands", {
  optional: {
    momenta: momentaKey,
    path: [
      described(z.array(z.union([z.string(), numbers])), 'a list of points, such as ["G", "K", [0.5, 0]]'),
      'Named points such as "G", or rows of coordinates',
    ],
    points: [positiveInteger, "Momenta on each segment of the path (default 64)"],
    units: [z.literal(["reduced", "cartesian"]), "Those of the rows in path"],
    ...blochKeys,
  },
});

function routeOf({ lattice, orbitals }: BlochModel, keys: z.infer<typeof bandsKeys>): MomentumPath {
  const { momenta, path, points, units } = keys;
  if (momenta && (path || points || units)) {
    throw new InputError("Give either momenta, or a path with its points and units, not both.");
  }
  const route = momenta ? through(lattice, momenta) : momentumPath(lattice, path, { points, units });
  bandwise.requireListable(route.momenta.length, orbitals.length);
  requireMomenta(route.momenta, lattice.dimension);
  return route;
}

export const bands = defineTask({
  place: 130,
  summary: "the bands of free fermions, at given momenta or along a path",
  keys: bandsKeys,
  randomness: "none",
  onInfiniteLattice: true,
  cost: blochCost(2),
  headlines: { lists: ["bands"], over: "distances", hasManyLines: true },

  plan: (system, keys) => blochPlan(system, keys, (model) => bandsPlan(model, routeOf(model, keys).momenta.length)),

  run(system, keys, options): BandsResult {
    const model = jobBlochModel(system, keys, options);
    const route = routeOf(model, keys);
    const energies = model.bands(route.momenta, { onProgress: options.onProgress });
    return { bands: bandwise.plainRows(energies), ...route, nambu: model.isNambu };
  },

  report({ bands, momenta, distances, ticks, nambu }) {
    const stops = ticks.map(({ label, distance }) => {
      const place = bandwise.momentumText(momenta[distances.indexOf(distance)]);
      return label.startsWith("(") ? place : `${label} ${place}`;
    });
    return {
      facts: [
        ["bands", `${formatCount(bands[0].length)}${nambu ? ", of particles and holes" : ""}`],
        ["momenta", formatCount(momenta.length)],
        ...(stops.length > 0 ? [["path", stops.join(" – ")] as const] : []),
      ],
      tables: [bandwise.bandTable(momenta, bands)],
    };
  },

  table: (result) => [
    ...pick(result, "distances"),
    listColumn("momenta", result.momenta),
    listColumn("bands", result.bands),
  ],
  plot({ bands, momenta, distances, ticks, nambu }) {
    const title = nambu ? "Quasiparticle bands" : "Bands";
    if (ticks.length === 0 && momenta.length <= bandwise.MOST_LABELLED) {
      return {
        title,
        panels: [{ x: bandwise.labelledMomenta(momenta), y: ENERGY, marks: bandwise.bandLevels(bands) }],
      };
    }
    const named = ticks.map(({ label, distance }) => ({ at: distance, label }));
    const length = distances[distances.length - 1];
    const x: PlotAxis = {
      ...(named.length > 0 ? { label: "momentum", ticks: named } : { label: "distance along the momenta" }),
      ...(length > 0 && { domain: [0, length] }),
    };
    return { title, panels: [{ x, y: ENERGY, marks: bandwise.bandCurves(distances, bands) }] };
  },

  example: {
    id: "bands",
    listed: ["Bands and topology", 140],
    title: "The bands of graphene",
    blurb: "Two bands touch in a Dirac cone at K, and part as soon as the two sublattices differ.",
    job: `${GRAPHENE}

[task]
kind = "bands"
path = ["G", "K", "M", "G"]
`,
    controls: [offsetControl],
  },
  furtherExamples: [
    {
      id: "superconducting-gap",
      listed: ["Mean fields", 210],
      title: "A superconducting gap",
      blurb: "An attraction pairs the electrons, and opens a gap in the quasiparticle bands at the Fermi surface.",
      job: `${hubbard("-3")}

[task]
kind = "bands"
path = ["G", "X", "M", "G"]

[task.meanField] # Solved first; the bands are its quasiparticles.
grid = [32, 32]
chemicalPotential = -1.0
channels = ["pairing"]
`,
      controls: [attractionControl, control("Chemical potential", "task.meanField.chemicalPotential", [-3, 0], 0.1)],
    },
  ],
});
