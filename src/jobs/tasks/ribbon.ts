import type { BlochModel } from "../../bands/bloch-model.js";
import { type RibbonOptions, ribbonPlan } from "../../bands/ribbon.js";
import { formatCount, InputError } from "../../errors.js";
import type { Rows } from "../../lattice/geometry.js";
import { range } from "../../math/integers.js";
import type { PlotMark } from "../../plots/definition.js";
import * as bandwise from "../families/bands.js";
import { blochCost, blochKeys, blochPlan, jobBlochModel, momentaKey } from "../families/bloch.js";
import { control, fluxControl, HALDANE, offsetControl } from "../families/examples.js";
import { integer, positiveInteger } from "../keys.js";
import { listColumn } from "../output/columns.js";
import { ENERGY } from "../output/measured.js";
import { commonKeys, defineTask, taskKeys } from "../task.js";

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
  bandwise.requireListable(momenta?.length ?? points ?? 1, width * orbitals.length);
}

export const ribbon = defineTask({
  place: 150,
  summary: "the bands of a strip of free fermions, with its edge states",
  keys: taskKeys("ribbon", {
    required: { width: [positiveInteger, "In cells"] },
    optional: {
      open: [integer, "The lattice vector along which the ribbon ends (default: the last)"],
      edge: [positiveInteger, "The cells that count as each edge"],
      momenta: momentaKey,
      ...commonKeys("points"),
      ...blochKeys,
    },
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: blochCost(5),
  headlines: { lists: ["bands"], hasManyLines: true },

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
    const [bands, firstEdge, lastEdge] = [spectrum.bands, spectrum.firstEdge, spectrum.lastEdge].map(
      bandwise.plainRows,
    );
    return { momenta: spectrum.momenta, bands, firstEdge, lastEdge, width, edge: spectrum.edge };
  },

  report({ momenta, bands, firstEdge, lastEdge, width, edge }) {
    const format = bandwise.energyFormat(bands);
    const edgeStates = bands.flatMap((energies, i) =>
      energies.flatMap((energy, band) => {
        const weights = [firstEdge[i][band], lastEdge[i][band]];
        if (!weights.some(bandwise.isOnEdge)) return [];
        return [
          [bandwise.momentumText(momenta[i]), `${band}`, format(energy), ...weights.map((weight) => weight.toFixed(4))],
        ];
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

  table: (result) => [
    { name: "bands", values: result.bands.flat() },
    { name: "band", values: result.bands.flatMap((energies) => range(energies.length)) },
    listColumn(
      "momenta",
      result.bands.flatMap((energies, i) => energies.map(() => result.momenta[i])),
    ),
    { name: "firstEdge", values: result.firstEdge.flat() },
    { name: "lastEdge", values: result.lastEdge.flat() },
  ],
  plot({ momenta, bands, firstEdge, lastEdge, width }) {
    const isFew = momenta.length <= bandwise.MOST_LABELLED;
    const isLine = !isFew && momenta[0].length === 1;
    const x = momenta.map((momentum, i) => (isLine ? momentum[0] : i));
    // The two edges are often degenerate, so they take turns wherever the momenta are dense.
    const onEdge = (name: string, weights: Rows, other: Rows, turn: number): PlotMark => {
      const states = bands.flatMap((energies, i) => {
        const isShared = (energy: number): boolean =>
          energies.some(
            (twin, band) =>
              bandwise.isOnEdge(other[i][band]) &&
              Math.abs(twin - energy) < 1e-3 * (energies[energies.length - 1] - energies[0]),
          );
        return energies
          .filter(
            (energy, band) => bandwise.isOnEdge(weights[i][band]) && (isFew || i % 2 === turn || !isShared(energy)),
          )
          .map((energy) => [x[i], energy]);
      });
      return { kind: "points", name, x: states.map(([at]) => at), y: states.map(([, energy]) => energy) };
    };
    const marks = [
      ...(isFew ? bandwise.bandLevels(bands) : bandwise.bandCurves(x, bands)),
      onEdge("first edge", firstEdge, lastEdge, 0),
      onEdge("last edge", lastEdge, firstEdge, 1),
    ];
    const axis = isFew
      ? bandwise.labelledMomenta(momenta)
      : { label: isLine ? "reduced momentum along the edge" : "number of the momentum" };
    return { title: `Ribbon of ${width} cells`, panels: [{ x: axis, y: ENERGY, marks }] };
  },

  example: {
    id: "edge-states",
    listed: ["Bands and topology", 200],
    title: "Edge states",
    blurb: "On a zigzag ribbon of Haldane's model, one state on each edge crosses the gap.",
    job: `${HALDANE}

[task]
kind = "ribbon"
width = 20
points = 121
`,
    controls: [offsetControl, fluxControl, control("Width", "task.width", [4, 40], 2)],
  },
});
