// The results of the commands as people read them.
import { formatCount } from "../../errors.js";
import { printable, type Report, type Table } from "../../formats/report.js";
import { groupBy } from "../../math/collections.js";
import type { SpinBasis } from "../../sce/basis.js";
import type { ExchangeBond, SingleIonAnisotropy } from "../../sce/exchange.js";

export type Facts = Report["facts"];

export interface BasisSummary {
  readonly atoms: number;
  readonly spaceGroupNumber: number;
  readonly spaceGroupSymbol: string;
  readonly symmetryOperations: number;
  readonly basisFunctions: number;
  readonly functionCounts: readonly FunctionCount[];
}

const MEV = 1000;

export const fixed = (value: number, decimals: number): string => value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
export const millis = (value: number): string => `${Number((MEV * value).toPrecision(6))} meV`;

export function basisFacts({ structure }: SpinBasis, summary: BasisSummary): Facts {
  const formula = Array.from(groupBy(structure.species, printable), ([name, atoms]) => `${atoms.length} ${name}`);
  return [
    ["atoms", formula.join(", ")],
    ["space group", `${summary.spaceGroupSymbol} (${summary.spaceGroupNumber})`],
    ["symmetry operations", formatCount(summary.symmetryOperations)],
    ["basis functions", formatCount(summary.basisFunctions)],
  ];
}

export interface FunctionCount {
  readonly body: number;
  readonly Lf: number;
  readonly count: number;
}

export const functionCounts = ({ functions }: SpinBasis): FunctionCount[] =>
  Array.from(groupBy(functions, ({ body, Lf }) => `${body} ${Lf}`).values(), (group) => ({
    body: group[0].body,
    Lf: group[0].Lf,
    count: group.length,
  })).sort((a, b) => a.body - b.body || a.Lf - b.Lf);

export const countTable = (counts: readonly FunctionCount[]): Table => ({
  columns: ["atoms in cluster", "Lf", "functions"],
  rows: counts.map(({ body, Lf, count }) => [body, Lf, count].map(String)),
});

export const energyTable = (observed: readonly number[], predicted: readonly number[]): Table => ({
  columns: ["configuration", "observed (eV)", "predicted (eV)", "error (meV)"],
  rows: observed.map((energy, i) => [
    `${i + 1}`,
    fixed(energy, 8),
    fixed(predicted[i], 8),
    fixed(MEV * (predicted[i] - energy), 5),
  ]),
});

const size = (values: readonly number[]): string => fixed(MEV * Math.hypot(...values), 5);

/** Bonds that agree in all that is shown, as those related by symmetry do, share a row. */
export function bondTable(bonds: readonly ExchangeBond[]): Table {
  const cells = ({ species, distance, multiplicity, J, D, gamma }: ExchangeBond): string[] => [
    printable(species.toSorted().join("-")),
    fixed(distance, 4),
    `${multiplicity}`,
    fixed(MEV * J, 5),
    size(D),
    size(gamma.flat()),
  ];
  const shells = groupBy(bonds, (bond) => JSON.stringify(cells(bond)));
  return {
    columns: ["atoms", "bonds", "species", "distance (Å)", "images", "J (meV)", "|D| (meV)", "|Γ| (meV)"],
    rows: Array.from(shells.values(), (shell) => [shell[0].atoms.join("-"), `${shell.length}`, ...cells(shell[0])]),
  };
}

export const SYMMETRIC_ENTRIES = ["xx", "yy", "zz", "yz", "zx", "xy"];
export const symmetricEntries = (matrix: ExchangeBond["gamma"]): number[] =>
  SYMMETRIC_ENTRIES.map((axes) => matrix["xyz".indexOf(axes[0])]["xyz".indexOf(axes[1])]);

export const anisotropyTable = (ions: readonly SingleIonAnisotropy[]): Table => ({
  columns: ["atom", "species", ...SYMMETRIC_ENTRIES.map((axes) => `A${axes} (meV)`)],
  rows: ions.map(({ atom, species, matrix }) => [
    `${atom}`,
    printable(species),
    ...symmetricEntries(matrix).map((value) => fixed(MEV * value, 5)),
  ]),
});
