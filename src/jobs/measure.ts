// The `measure` table of a job. A task that sets `measures` gets a `Measurements`, and feeds it the states it finds.

import * as z from "zod/mini";
import { type Demand, requireDemand } from "../../bindings/demand.js";
import { requireAtMost } from "../checks.js";
import { formatCount, quote } from "../errors.js";
import type { State } from "../exact/state.js";
import type { Matrix } from "../math/arrays.js";
import { groupBy } from "../math/collections.js";
import type { Complex, Scalar } from "../math/complex.js";
import { range } from "../math/integers.js";
import { cutDemand } from "../measure/bipartition.js";
import { Correlator } from "../measure/correlation-matrix.js";
import { entanglementEntropy, entanglementSpectrum, renyiEntropy } from "../measure/entanglement.js";
import { expectations, isHermitian } from "../measure/expectation.js";
import { PARTICIPATION_BASES, participationEntropy } from "../measure/participation.js";
import { reducedDensityMatrix, reducedSize } from "../measure/reduced-state.js";
import { fourierSums } from "../measure/structure-factor.js";
import type { Checkpoint } from "../solvers/checkpoint.js";
import { readSites, type SiteSet } from "../symmetry/site-sets.js";
import { warningsUnder } from "../warnings.js";
import { type KeysOf, numbers, siteSet, table, termsKeys } from "./keys.js";
import type { MeasureResult } from "./reports/measure.js";
import { buildOperator, type System } from "./system.js";
import { described, underKey } from "./validate.js";

/** 1024 rows: a result holds each entry as a list of its own. */
const MAX_PRINTED_BYTES = 2 ** 23;
/** As JSON, these are near the longest string that JavaScript has. */
const MAX_NUMBERS = 2 ** 24;
/** A correlation takes an operator for each pair of sites. */
const MAX_CORRELATIONS = 256;
const MAX_EXPECTATIONS = 2 ** 16;

const order = described(
  z.union([z.number().check(z.gte(0)), z.literal("infinite")]),
  'a number of at least 0, or "infinite"',
);
const op = described(
  z.union([z.string(), z.tuple([z.string(), z.string()])]),
  'two operators, such as "Sz Sz" or ["n", "n"]',
);
const momenta = described(z.array(numbers), "a list of rows, such as [[0.5, 0.5]]");
const correlationKeys = { connected: z.boolean(), sites: siteSet };

export const measureKeys = table(
  {},
  {
    expectations: z.record(z.string(), termsKeys),
    entropy: siteSet,
    renyi: table({ sites: siteSet }, { order }),
    entanglementSpectrum: siteSet,
    entropyProfile: z.union([z.boolean(), table({}, { order })]),
    reducedDensityMatrix: siteSet,
    participation: z.union([z.boolean(), table({}, { order, basis: z.literal(PARTICIPATION_BASES) })]),
    correlations: z.record(z.string(), table({ op }, correlationKeys)),
    structureFactor: z.record(z.string(), table({ op, momenta }, correlationKeys)),
  },
);
type MeasureKeys = KeysOf<typeof measureKeys>;

/** One value for each of some states. */
type Measure = (states: readonly State[]) => unknown[];

interface Probe {
  readonly key: keyof MeasureKeys;
  /** Within a key that holds several. */
  readonly name?: string;
  /** The most numbers that it gives for one state. */
  readonly size: number;
  readonly measure: Measure;
}

const each =
  (measure: (state: State) => unknown): Measure =>
  (states) =>
    states.map(measure);
const orderOf = (given: number | "infinite"): number => (given === "infinite" ? Infinity : given);
const scalarOf = (value: Complex, isReal: boolean): Scalar => (isReal ? value[0] : value);
const rowsOf = (matrix: Matrix, isReal: boolean): Scalar[][] =>
  range(matrix.rows).map((i) => range(matrix.columns).map((j) => scalarOf(matrix.at(i, j), isReal)));

function operatorProbes({ space }: System, keys: MeasureKeys): Probe[] {
  const named = <T>(
    key: Probe["key"],
    entries: Record<string, T> = {},
    build: (entry: T, path: string) => Pick<Probe, "size" | "measure">,
  ): Probe[] => {
    const listed = Object.entries(entries);
    requireAtMost(`measure.${key}`, listed.length, key === "expectations" ? MAX_EXPECTATIONS : MAX_CORRELATIONS);
    return listed.map(([name, entry]) => ({ key, name, ...build(entry, `measure.${key}.${quote(name)}`) }));
  };
  return [
    ...named("expectations", keys.expectations, (terms, path) => {
      const operator = buildOperator(space, terms, path);
      const isReal = underKey(path, () => isHermitian(operator));
      const measure: Measure = (states) => expectations(operator, states).map((value) => scalarOf(value, isReal));
      return { size: isReal ? 1 : 2, measure };
    }),
    ...named("correlations", keys.correlations, ({ op, ...options }, path) => {
      const correlator = underKey(path, () => new Correlator(space, op, options));
      const { isReal } = correlator;
      const measure: Measure = (states) => correlator.matrices(states).map((matrix) => rowsOf(matrix, isReal));
      return { size: (isReal ? 1 : 2) * correlator.sites.length ** 2, measure };
    }),
    ...named("structureFactor", keys.structureFactor, ({ op, momenta, ...options }, path) => {
      const correlator = underKey(path, () => new Correlator(space, op, options));
      const sums = underKey(path, () => warningsUnder(path, () => fourierSums(correlator, momenta)));
      const isReal = correlator.isHermitian;
      const measure: Measure = (states) =>
        correlator.matrices(states).map((matrix) => sums(matrix).map((x) => scalarOf(x, isReal)));
      return { size: (isReal ? 1 : 2) * momenta.length, measure };
    }),
  ];
}

function entropyProbes(system: System, keys: MeasureKeys, demands: Demand[]): Probe[] {
  const { space } = system;
  const probes: Probe[] = [];
  const cut = (key: string, given: SiteSet): readonly number[] => {
    const [sites, sector] = [readSites(`measure.${key}`, space, given), system.sector()];
    const demand = cutDemand(sector, sites);
    underKey(`measure.${key}`, () => requireDemand(demand));
    demands.push(demand);
    return sites;
  };
  if (keys.entropy) {
    const sites = cut("entropy", keys.entropy);
    probes.push({ key: "entropy", size: 1, measure: each((state) => entanglementEntropy(state, sites)) });
  }
  if (keys.renyi) {
    const [sites, order] = [cut("renyi.sites", keys.renyi.sites), orderOf(keys.renyi.order ?? 2)];
    probes.push({ key: "renyi", size: 1, measure: each((state) => renyiEntropy(state, sites, order)) });
  }
  if (keys.entanglementSpectrum) {
    const sites = cut("entanglementSpectrum", keys.entanglementSpectrum);
    const measure = each((state) =>
      entanglementSpectrum(state, sites).blocks.map((block) => ({ ...block, probabilities: [...block.probabilities] })),
    );
    const inside = sites.reduce((states, site) => states * space.siteType(site).dimension, 1);
    const size = Math.min(inside, Number(space.layout.size) / inside, Number(system.sector().filter.automaton.count));
    probes.push({ key: "entanglementSpectrum", size, measure });
  }
  if (keys.entropyProfile) {
    const { order = 1 } = keys.entropyProfile === true ? {} : keys.entropyProfile;
    cut("entropyProfile", [0]);
    // Cut by cut, so that each cut's tables serve all the states.
    const measure: Measure = (states) => {
      const cuts = range(space.siteCount + 1).map((end) =>
        states.map((state) => renyiEntropy(state, range(end), orderOf(order))),
      );
      return states.map((_, n) => cuts.map((entropies) => entropies[n]));
    };
    probes.push({ key: "entropyProfile", size: space.siteCount + 1, measure });
  }
  if (keys.reducedDensityMatrix) {
    const sites = cut("reducedDensityMatrix", keys.reducedDensityMatrix);
    const rows = underKey("measure.reducedDensityMatrix", () => reducedSize(space, sites, MAX_PRINTED_BYTES));
    probes.push({
      key: "reducedDensityMatrix",
      size: 2 * rows ** 2,
      measure: each((state) => rowsOf(reducedDensityMatrix(state, sites), false)),
    });
  }
  if (keys.participation) {
    const { order = 1, basis } = keys.participation === true ? { basis: undefined } : keys.participation;
    probes.push({
      key: "participation",
      size: 1,
      measure: each((state) => participationEntropy(state, { order: orderOf(order), basis })),
    });
  }
  return probes;
}

/** One state for each of some times, or as many levels as the sector has of these; by default, all its levels. */
export interface MeasuredStates {
  readonly times?: number;
  readonly levels?: number;
  /** Whether they are complex in a real sector too. */
  readonly areComplex?: boolean;
}

export class Measurements {
  /** Of the cuts, each of which has been found to fit. */
  readonly demands: Demand[] = [];
  private readonly probes: readonly Probe[];
  private readonly values: readonly unknown[][];

  /** Builds and checks all that the table names, so that a mistake shows before the solve. */
  constructor(
    private readonly system: System,
    keys: MeasureKeys = {},
  ) {
    // The sector refuses a cluster that is too large to list its pairs of sites.
    if (Object.keys(keys).length > 0) system.sector();
    this.probes = [...operatorProbes(system, keys), ...entropyProbes(system, keys, this.demands)];
    this.values = this.probes.map(() => []);
  }

  /** If not, the task need not compute any state. */
  get wantsStates(): boolean {
    return this.probes.length > 0;
  }

  /** @throws {CapacityError} if a result could not hold the measurements of so many states. */
  requireRoom({ times, levels = Infinity }: MeasuredStates = {}): void {
    const size = this.probes.reduce((total, probe) => total + probe.size, 0);
    if (size * (times ?? levels) <= MAX_NUMBERS || size === 0) return;
    const states = times ?? Math.min(levels, this.system.sector().dimension);
    requireAtMost(`measure is too large: for ${formatCount(states)} states it`, size * states, MAX_NUMBERS, "numbers");
  }

  /** Measures normalised states of one sector, and keeps none of them. Many in one call cost less than one at a time. */
  add(states: readonly State[]): void {
    for (const [p, { key, measure }] of this.probes.entries()) {
      for (const value of underKey(`measure.${key}`, () => measure(states))) this.values[p].push(value);
    }
  }

  /** Begins a part of the checkpoint that holds what has been measured, and takes that back if the task is resumed. */
  keepIn(checkpoint: Checkpoint): Checkpoint {
    const order = this.probes.map(({ key, name }) => [key, name]);
    const part = checkpoint.part("measured", () => this.values, order);
    for (const [p, values] of part.saved?.entries() ?? []) Object.assign(this.values[p], values);
    return part;
  }

  /** To be spread into the task's result. Entry i belongs to state `order[i]`; by default, to the i-th that was added. */
  result(order?: readonly number[]): MeasureResult {
    const lists = this.probes.map(({ key, name }, p) => ({
      key,
      name,
      list: order?.map((i) => this.values[p][i]) ?? this.values[p],
    }));
    const tables = [...groupBy(lists, ({ key }) => key)].map(([key, parts]) => [
      key,
      parts[0].name === undefined ? parts[0].list : Object.fromEntries(parts.map(({ name, list }) => [name, list])),
    ]);
    return Object.fromEntries(tables);
  }
}
