import * as z from "zod/mini";
import type { BlochModel } from "../../bands/bloch-model.js";
import { type RibbonOptions, ribbonPlan } from "../../bands/ribbon.js";
import { formatCount, InputError } from "../../errors.js";
import type { Rows } from "../../lattice/geometry.js";
import { blochKeys, blochPlan, jobBlochModel } from "../bloch.js";
import { integer, positiveInteger, rows, table } from "../keys.js";
import { energyFormat, isOnEdge, momentumText, plainRows, requireListable } from "../reports/bands.js";
import { defineTask } from "../task.js";

export interface RibbonResult {
  readonly momenta: Rows;
  /** For each momentum the ascending energies, and each state's weight in the first and in the last `edge` cells. */
  readonly bands: Rows;
  readonly firstEdge: Rows;
  readonly lastEdge: Rows;
  readonly width: number;
  readonly edge: number;
}

function requireSpectrumListable({ orbitals }: BlochModel, { width, momenta, points }: RibbonOptions): void {
  if (momenta?.length === 0) throw new InputError("momenta must list at least one momentum.");
  requireListable(momenta?.length ?? points ?? 1, width * orbitals.length);
}

export const ribbon = defineTask({
  keys: table(
    { kind: z.literal("ribbon"), width: positiveInteger },
    { open: integer, edge: positiveInteger, momenta: rows, points: positiveInteger, ...blochKeys },
  ),
  summary: "the bands of a strip of free fermions, with its edge states",

  plan: (system, { kind: _, meanField, ...request }) =>
    blochPlan(system, { meanField }, (model) => {
      requireSpectrumListable(model, request);
      return ribbonPlan(model, request);
    }),

  run(system, keys, options): RibbonResult {
    const { width, open, edge, momenta, points } = keys;
    const model = jobBlochModel(system, keys, options);
    requireSpectrumListable(model, keys);
    const spectrum = model.ribbon({ width, open, edge, momenta, points, onProgress: options.onProgress });
    const [bands, firstEdge, lastEdge] = [spectrum.bands, spectrum.firstEdge, spectrum.lastEdge].map(plainRows);
    return { momenta: spectrum.momenta, bands, firstEdge, lastEdge, width, edge: spectrum.edge };
  },

  report({ momenta, bands, firstEdge, lastEdge, width, edge }) {
    const format = energyFormat(bands);
    const edgeStates = bands.flatMap((energies, i) =>
      energies.flatMap((energy, band) => {
        const weights = [firstEdge[i][band], lastEdge[i][band]];
        if (!weights.some(isOnEdge)) return [];
        return [[momentumText(momenta[i]), `${band}`, format(energy), ...weights.map((weight) => weight.toFixed(4))]];
      }),
    );
    return {
      facts: [
        ["width", `${formatCount(width)} cells, ${formatCount(edge)} to an edge`],
        ["bands", formatCount(bands[0].length)],
        ["momenta", formatCount(momenta.length)],
        ["edge states", `${formatCount(edgeStates.length)} with more than half their weight on one edge`],
      ],
      tables: [{ columns: ["momentum", "band", "energy", "first edge", "last edge"], rows: edgeStates }],
    };
  },
});
