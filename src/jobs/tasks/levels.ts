import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import { largestSectors, sectorLevelsDemand } from "../../exact/levels/demand.js";
import {
  combineLevels,
  levels as findLevels,
  type Levels,
  type SectorLevels,
  sectorLevels,
} from "../../exact/levels/levels.js";
import { type SectorLabels, sectorsToSolve } from "../../exact/levels/sectors.js";
import type { Sector } from "../../exact/sector.js";
import { columnFormat, type Table } from "../../formats/report.js";
import { compareCells } from "../../lattice/geometry.js";
import { largestMagnitude } from "../../math/arrays.js";
import type { PlotAxis, PlotMark, PlotPanel } from "../../plots/definition.js";
import { lowestSettings } from "../../solvers/lowest-options.js";
import { control } from "../families/examples.js";
import { positiveInteger } from "../keys.js";
import type { Column } from "../output/columns.js";
import { ENERGY, panel } from "../output/measured.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { commonKeys, defineTask, type SectorSplit, taskKeys } from "../task.js";

interface PlainLevels {
  readonly energies: readonly number[];
  readonly totalSpins?: readonly (number | null)[];
}

interface SectorResult extends PlainLevels {
  readonly labels: SectorLabels;
  readonly dimension: number;
  readonly multiplicity: number;
}

export interface LevelsTaskResult extends SectorSummary, PlainLevels {
  readonly sectors: readonly SectorResult[];
  readonly permutationCount: number;
  readonly notes: readonly string[];
}

const plainLevels = ({ energies, totalSpins }: SectorLevels): PlainLevels => ({
  energies: [...energies],
  ...(totalSpins && { totalSpins }),
});

function levelsResult(sector: Sector, found: Levels): LevelsTaskResult {
  return {
    ...summarizeSector(sector),
    ...plainLevels(found),
    sectors: found.sectors.map((part) => ({
      labels: part.labels,
      dimension: part.dimension,
      multiplicity: part.multiplicity,
      ...plainLevels(part),
    })),
    permutationCount: found.permutationCount,
    notes: found.notes,
  };
}

/** One row for each level of each sector, ascending. No cell is blank or holds a space, so that a plot can read it. */
function levelTable({ sectors, energies: [ground], totalSpins }: LevelsTaskResult): Table {
  const names = labelNames(sectors);
  const format = columnFormat(largestMagnitude(sectors.flatMap(({ energies }) => energies)));
  const rows = sectors
    .flatMap((sector) => sector.energies.map((energy, i) => ({ sector, energy, spin: sector.totalSpins?.[i] })))
    .sort((a, b) => Number(format(a.energy)) - Number(format(b.energy)))
    .map(({ sector, energy, spin }) => [
      format(energy),
      format(energy - ground),
      ...(totalSpins ? [`${spin ?? "?"}`] : []),
      ...names.map((name) => `${sector.labels[name] ?? "-"}`),
      `${sector.multiplicity}`,
      `${sector.dimension}`,
    ]);
  const columns = ["energy", "above lowest", ...(totalSpins ? ["S"] : []), ...names, "multiplicity", "dimension"];
  return { columns, rows };
}

interface Level {
  readonly sector: SectorResult;
  readonly energy: number;
  readonly spin: number | null;
}

/** More series than this cannot be told apart. */
const MOST_SERIES = 10;

const levelsOf = ({ sectors }: LevelsTaskResult): Level[] =>
  sectors
    .flatMap((sector) => sector.energies.map((energy, i) => ({ sector, energy, spin: sector.totalSpins?.[i] ?? null })))
    .sort((a, b) => a.energy - b.energy);

const labelNames = (sectors: readonly SectorResult[]): (keyof SectorLabels)[] =>
  [...new Set(sectors.flatMap(({ labels }) => Object.keys(labels)))] as (keyof SectorLabels)[];

const halves = (value: number): string => (value % 1 === 0 || (2 * value) % 1 !== 0 ? `${value}` : `${2 * value}/2`);

/** One way to sort levels into classes. */
interface Classes {
  readonly label: string;
  /** In their natural order. */
  readonly names: readonly string[];
  nameOf(level: Level): string;
}

function classify(levels: readonly Level[], label: string, read: (level: Level) => unknown): Classes {
  const text = (value: unknown): string => {
    if (Array.isArray(value)) return value.length > 1 ? `(${value.join(", ")})` : `${value}`;
    return typeof value === "number" ? halves(value) : `${value ?? "?"}`;
  };
  const rank = (value: unknown): number[] => [value ?? Number.MAX_VALUE].flat().map((part) => Number(part) || 0);
  const values = levels.map(read).sort((a, b) => compareCells(rank(a), rank(b)) || (`${a}` < `${b}` ? -1 : 1));
  return { label, names: [...new Set(values.map(text))], nameOf: (level) => text(read(level)) };
}

/** `place` gets a level and the share, from −1/2 to 1/2, by which its series stands aside. */
function series(
  levels: readonly Level[],
  by: Classes | undefined,
  place: (level: Level, aside: number) => number,
): PlotMark[] {
  return (by?.names ?? [""]).map((name, i, { length }) => {
    const members = levels.filter((level) => !by || by.nameOf(level) === name);
    return {
      kind: "points",
      ...(by && { name: `${by.label} = ${name}` }),
      x: members.map((level) => place(level, (i + 0.5) / length - 0.5)),
      y: members.map(({ energy }) => energy),
    };
  });
}

/** A column of levels for each class: with momenta, the dispersion. */
function diagram(levels: readonly Level[], across: Classes, by: Classes | undefined): PlotPanel {
  const { label, names, nameOf } = across;
  const ticks = names.map((name, at) => ({ at, label: name }));
  const title = label === "k" ? "momentum k, in units of 2π/L" : label;
  const x: PlotAxis = { label: title, domain: [-0.4, names.length - 0.6], ticks };
  const places = new Map(names.map((name, at) => [name, at]));
  const column = (level: Level): number => places.get(nameOf(level)) as number;
  const marks = series(levels, by, (level, aside) => column(level) + 0.3 * aside);
  return { x, y: ENERGY, marks: marks.map((mark) => (by ? mark : ({ ...mark, kind: "levels" } as PlotMark))) };
}

/** Energy against S(S + 1), on which the levels of a magnet with order fall on a line. */
function tower(levels: readonly Level[], by: Classes | undefined): PlotPanel {
  const known = levels.filter(({ spin }) => spin !== null);
  const square = (spin: number): number => spin * (spin + 1);
  const spins = [...new Set(known.map(({ spin }) => spin as number))].sort((a, b) => a - b);
  const spread = Math.min(1, square(spins[spins.length - 1]) / 15);
  const ticks = spins.map((spin) => ({ at: square(spin), label: halves(spin) }));
  const marks = series(known, by, ({ spin }, aside) => square(spin as number) + spread * aside);
  return panel({ label: "total spin S, placed at S(S + 1)", ticks }, ENERGY, marks);
}

export const levels = defineTask({
  place: 30,
  summary: "finds the symmetries of H, and the lowest `count` energies of every sector",
  keys: taskKeys("levels", {
    optional: {
      count: [positiveInteger, "The number of levels in each sector (default 1)"],
      ...commonKeys("tolerance", "seed"),
      totalSpin: [z.boolean(), "false skips the total spins, which cost the most"],
    },
  }),
  randomness: "start",
  checkpoints: true,
  cost: () => ({ passes: 2000 }),
  headlines: { numbers: ["energies.0", "energies.1"] },

  plan: (system, keys) =>
    system.plan((H, whole) => {
      lowestSettings(keys);
      const sectors = sectorsToSolve(H, whole).sectors.map(({ sector }) => sector);
      return largestSectors(sectors).map((sector) => sectorLevelsDemand(H, sector, keys));
    }),

  split(system, { kind: _, ...options }): SectorSplit<LevelsTaskResult, PlainLevels> {
    const { count } = lowestSettings(options);
    const hamiltonian = system.requireHamiltonian();
    const list = sectorsToSolve(hamiltonian, system.sector());
    const { sectors } = list;
    return {
      sectors,
      demand: (index) => sectorLevelsDemand(hamiltonian, sectors[index].sector, options),
      solve: (index, checkpoint) =>
        plainLevels(sectorLevels(hamiltonian, sectors[index].sector, { ...options, checkpoint })),
      combine(solved) {
        const parts = solved.map((part) => ({ ...part, energies: Float64Array.from(part.energies) }));
        return levelsResult(system.sector(), combineLevels(list, parts, count));
      },
    };
  },

  run(system, { count, tolerance, seed, totalSpin }, { onProgress, checkpoint }): LevelsTaskResult {
    const { hamiltonian, sector } = system.problem();
    const found = findLevels(hamiltonian, { sector, count, tolerance, seed, totalSpin, onProgress, checkpoint });
    return levelsResult(sector, found);
  },

  report: (result) => ({
    facts: [
      ...sectorFacts(result),
      ["site permutations", formatCount(result.permutationCount)],
      ["sectors", formatCount(result.sectors.length)],
      ...result.notes.map((note) => ["note", note] as const),
    ],
    tables: [levelTable(result)],
  }),

  table(result) {
    const rows = levelsOf(result);
    const labelled = labelNames(result.sectors).flatMap((name): Column | Column[] => {
      const values = rows.map(({ sector }) => sector.labels[name] ?? null);
      if (name !== "momentum") return { name, values: values as (number | string | null)[] };
      const momenta = values as (readonly number[] | null)[];
      return (momenta.find(Boolean) ?? []).map((_, j) => ({
        name: `momentum.${j}`,
        values: momenta.map((k) => k?.[j] ?? null),
      }));
    });
    return [
      { name: "energies", values: rows.map(({ energy }) => energy) },
      ...(result.totalSpins ? [{ name: "totalSpins", values: rows.map(({ spin }) => spin) }] : []),
      ...labelled,
      { name: "multiplicity", values: rows.map(({ sector }) => sector.multiplicity) },
      { name: "dimension", values: rows.map(({ sector }) => sector.dimension) },
    ];
  },
  plot(result) {
    const all = levelsOf(result);
    const byLabel = labelNames(result.sectors)
      .sort((a, b) => Number(b === "momentum") - Number(a === "momentum"))
      .map((name) => classify(all, name === "momentum" ? "k" : name, ({ sector }) => sector.labels[name]))
      .filter(({ names }) => names.length > 1);
    const bySpin = classify(all, "S", ({ spin }) => spin);
    const [across = classify(all, "sector", () => "all"), ...others] = byLabel;
    const fitting = (choices: Classes[]): Classes | undefined =>
      choices.find(({ names }) => names.length > 1 && names.length <= MOST_SERIES);
    const first = diagram(all, across, fitting([bySpin, ...others]));
    const title = across.label === "k" ? "Dispersion" : "Levels by sector";
    if (bySpin.names.length < 2) return { title, panels: [first] };
    return { title: `${title} and tower of states`, panels: [first, tower(all, fitting(byLabel))] };
  },

  example: {
    id: "levels",
    listed: ["Levels", 30],
    title: "Levels by momentum",
    blurb:
      "The lowest triplets of the Heisenberg ring trace the lower edge of the two-spinon continuum, (π/2) |sin k|.",
    job: `[model]
name = "j1j2"
length = 16
J2 = 0.0

[task] # It finds the symmetries, and solves every sector.
kind = "levels"
count = 1
`,
    controls: [control("Sites", "model.length", [6, 18], 2), control("J₂", "model.J2", [0, 1], 0.05)],
  },
});
