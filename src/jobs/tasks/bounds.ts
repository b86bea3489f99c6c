import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import { boundsDemand, energyBounds } from "../../exact/density.js";
import { columnFormat } from "../../formats/report.js";
import { largestMagnitude } from "../../math/arrays.js";
import { control, latticeTables } from "../families/examples.js";
import { oneRow } from "../output/columns.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { commonKeys, defineTask, taskKeys } from "../task.js";

export interface BoundsTaskResult extends SectorSummary {
  /** All four are null if the sector has no state. */
  readonly min: number | null;
  readonly max: number | null;
  readonly safeMin: number | null;
  readonly safeMax: number | null;
  readonly products: number;
}

export const bounds = defineTask({
  place: 50,
  summary: "the lowest and the highest energy of the sector",
  keys: taskKeys("bounds", {
    optional: { rough: [z.boolean(), "Stops early, with wider safe bounds"], ...commonKeys("seed") },
  }),
  randomness: "start",
  cost: () => ({ passes: 100 }),
  headlines: { numbers: ["min", "max"] },

  plan: (system, keys) => system.plan((H, sector) => [boundsDemand(H, sector, keys)]),

  run(system, { rough, seed }, { onProgress }): BoundsTaskResult {
    const { hamiltonian, sector } = system.problem();
    const found = energyBounds(hamiltonian, sector, { rough, seed, onProgress });
    const none = { min: null, max: null, safeMin: null, safeMax: null };
    return { ...summarizeSector(sector), ...found, ...(sector.dimension === 0 ? none : {}) };
  },

  report(result) {
    const ends = [result.min, result.safeMin, result.max, result.safeMax].filter((end) => end !== null);
    const texts = ends.map(columnFormat(largestMagnitude(ends)));
    const rows =
      ends.length === 0 ? [] : ["lowest", "highest"].map((end, i) => [end, ...texts.slice(2 * i, 2 * i + 2)]);
    return {
      facts: [...sectorFacts(result), ["products", formatCount(result.products)]],
      tables: [{ columns: ["end", "energy", "safe bound"], rows }],
    };
  },

  table: ({ min, max, safeMin, safeMax }) => oneRow({ min, max, safeMin, safeMax }),
  plot: null,

  example: {
    id: "bounds",
    listed: ["Levels", 70],
    title: "The ends of a kagome spectrum",
    blurb: "The ferromagnet tops the spectrum at 1/4 per bond, while frustration holds the bottom near −0.45 per site.",
    job: `${latticeTables("kagome", "spin", "[3, 2]")}

[[terms]]
op = "S.S"
neighbors = 1

[sector] # The top is 9, for 36 bonds.
sz = 0

[task]
kind = "bounds"
`,
    controls: [control("Magnetization Sᶻ", "sector.sz", [0, 9], 1)],
  },
});
