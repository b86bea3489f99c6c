import { formatCount } from "../../errors.js";
import { lowestDemand, lowestEnergies, lowestStates } from "../../exact/lowest.js";
import { columnFormat } from "../../formats/report.js";
import { largestMagnitude } from "../../math/arrays.js";
import { control, latticeTables } from "../families/examples.js";
import { energyPanels, ladder, levelColumns } from "../families/spectra.js";
import { positiveNumber } from "../keys.js";
import { type MeasureResult, measuredTables } from "../reports/measure.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { commonKeys, defineTask, taskKeys } from "../task.js";

export interface LowestTaskResult extends SectorSummary, MeasureResult {
  readonly energies: readonly number[];
  readonly residuals: readonly number[];
  readonly products: number;
  readonly strategy: string;
}

export const lowest = defineTask({
  place: 20,
  summary: "the lowest `count` energies of the sector",
  keys: taskKeys("lowest", {
    optional: {
      ...commonKeys("count"),
      tolerance: [positiveNumber, "The residual, relative to the norm of H (default 1e-10)"],
      ...commonKeys("seed"),
    },
  }),
  randomness: "start",
  measures: ({ count = 1 }) => ({ levels: count }),
  checkpoints: true,
  cost: () => ({ passes: 100 }),
  headlines: { numbers: ["energies.0", "energies.1"], measuresFirstState: true },

  plan: (system, keys, withStates) => system.plan((H, sector) => [lowestDemand(H, sector, keys, withStates)]),

  run(system, { count, tolerance, seed }, { onProgress, checkpoint }, measurements): LowestTaskResult {
    const { hamiltonian, sector } = system.problem();
    const options = { count, tolerance, seed, onProgress, checkpoint };
    const found = measurements.wantsStates
      ? lowestStates(hamiltonian, sector, options)
      : { ...lowestEnergies(hamiltonian, sector, options), states: [] };
    measurements.add(found.states);
    return {
      ...summarizeSector(sector),
      energies: [...found.energies],
      residuals: [...found.residuals],
      products: found.products,
      strategy: found.strategy,
      ...measurements.result(),
    };
  },

  report(result) {
    const { energies, residuals, products, strategy } = result;
    const format = columnFormat(largestMagnitude(energies));
    const rows = energies.map((energy, level) => [
      `${level}`,
      format(energy),
      format(energy - energies[0]),
      residuals[level].toExponential(1),
    ]);
    return {
      facts: [...sectorFacts(result), ["strategy", strategy], ["products", formatCount(products)]],
      tables: measuredTables({ columns: ["level", "energy", "above lowest", "residual"], rows }, result),
    };
  },

  table: levelColumns,
  plot: (result) => ({ title: "Lowest levels", panels: [ladder(result.energies), ...energyPanels(result)] }),

  example: {
    id: "heisenberg",
    listed: ["Levels", 10],
    title: "Heisenberg antiferromagnet",
    blurb:
      "Neighbouring spins on a 4 × 4 torus point against each other, until a diagonal coupling J₂ frustrates them.",
    job: `# Spins 1/2 on a 4 × 4 torus.
${latticeTables("square", "spin", "[4, 4]")}

[[terms]] # J1, between neighbours
op = "S.S"
value = 1.0
neighbors = 1

[[terms]] # J2, across the diagonals
op = "S.S"
value = 0.0
neighbors = 2

[sector]
sz = 0
momentum = [0, 0]

[task]
kind = "lowest"
count = 4

[measure] # These colour the bonds.
correlations.spin = { op = "S.S" }
`,
    controls: [control("Frustration J₂", "terms.1.value", [0, 1], 0.05), control("Levels", "task.count", [1, 12], 1)],
  },
  furtherExamples: [
    {
      id: "dimers",
      listed: ["Levels", 20],
      title: "Dimers on an open chain",
      blurb: "At J₂ = J₁/2 the ground state is a row of singlets, with ⟨S·S⟩ = −3/4 within each and 0 between them.",
      job: `# The Majumdar-Ghosh chain has the energy -3/8 per site.
[model]
name = "j1j2"
length = 12
J2 = 0.5
boundary = "open"

[task]
kind = "lowest"

[measure]
correlations.spin = { op = "S.S" }
entropyProfile = true
`,
      controls: [control("J₂", "model.J2", [0, 1], 0.05), control("Sites", "model.length", [4, 20], 2)],
    },
  ],
});
