import { checkHamiltonian } from "../../exact/restriction.js";
import { latticeTables } from "../families/examples.js";
import { oneRow } from "../output/columns.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { defineTask, taskKeys } from "../task.js";

export const dimension = defineTask({
  place: 10,
  summary: "the number of states in the sector",
  keys: taskKeys("dimension"),
  randomness: "none",
  cost: () => ({ passes: 0 }),
  headlines: { numbers: ["dimension"] },

  plan(system) {
    const sector = system.sector();
    if (system.hamiltonian) checkHamiltonian(system.hamiltonian, sector);
    return { sector, demands: [] };
  },

  run(system): SectorSummary {
    const sector = system.sector();
    if (system.hamiltonian) checkHamiltonian(system.hamiltonian, sector);
    return summarizeSector(sector);
  },

  report: (result) => ({ facts: sectorFacts(result), tables: [] }),

  table: ({ dimension }) => oneRow({ dimension }),
  plot: null,

  example: {
    id: "dimension",
    listed: ["Levels", 80],
    title: "Counting a sector",
    blurb: "Symmetries cut the 69 billion states of 36 spins to 16 million, and counting them lists none.",
    job: `${latticeTables("square", "spin", "[6, 6]")}

[[terms]]
op = "S.S"
neighbors = 1

[sector] # Delete a line to see what it saves.
sz = 0
momentum = [0, 0]
irrep = "A1"
spinInversion = 1

[task]
kind = "dimension"
`,
    controls: [],
  },
});
