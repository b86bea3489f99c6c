// The `measure` table of a job. A task that sets `measures` gets a `Measurements`, and feeds it the states it finds.
import * as z from "zod/mini";
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { quote } from "../errors.js";
import type { State } from "../exact/state.js";
import { columnFormat, largestMagnitude, type Table } from "../formats/report.js";
import type { Scalar } from "../math/complex.js";
import { expectations, isHermitian } from "../measure/expectation.js";
import { integers, table, termsKeys } from "./keys.js";
import { buildOperator } from "./system.js";
import { underKey } from "./validate.js";

export const measureKeys = table({}, { expectations: z.record(z.string(), termsKeys), entropy: integers });

/** Each list has one entry for each state or time. */
export interface MeasureResult {
  readonly expectations?: Readonly<Record<string, readonly Scalar[]>>;
  readonly entropy?: readonly number[];
}

interface Probe {
  readonly key: keyof MeasureResult;
  readonly name: string;
  readonly values: unknown[];
  measure(states: readonly State[]): unknown[];
}

export class Measurements {
  private readonly probes: Probe[] = [];

  /** Builds and checks all that the table names, so that a mistake shows before the solve. */
  constructor(space: HilbertSpace, keys: z.infer<typeof measureKeys> = {}) {
    for (const [name, terms] of Object.entries(keys.expectations ?? {})) {
      const path = `measure.expectations.${quote(name)}`;
      const operator = buildOperator(space, terms, path);
      const isReal = underKey(path, () => isHermitian(operator));
      const measure = (states: readonly State[]): Scalar[] =>
        expectations(operator, states).map((value) => (isReal ? value[0] : value));
      this.probes.push({ key: "expectations", name, values: [], measure });
    }
  }

  /** If not, the task need not compute any state. */
  get wantsStates(): boolean {
    return this.probes.length > 0;
  }

  /** Measures normalised states of one sector, and keeps none of them. Many in one call cost less than one at a time. */
  add(states: readonly State[]): void {
    for (const probe of this.probes) for (const value of probe.measure(states)) probe.values.push(value);
  }

  /** To be spread into the task's result. Entry i belongs to state `order[i]`; by default, to the i-th that was added. */
  result(order?: readonly number[]): MeasureResult {
    const entries = this.probes.map(({ name, values }) => [name, order?.map((i) => values[i]) ?? values]);
    return entries.length > 0 ? { expectations: Object.fromEntries(entries) } : {};
  }
}

/** A task's table, whose rows are its states or times, with the measurements as further columns and further tables. */
export function measuredTables(own: Table, result: MeasureResult): Table[] {
  const series = Object.entries(result.expectations ?? {}).flatMap(([name, values]): [string, number[]][] =>
    values.every((value) => typeof value === "number")
      ? [[name, [...values]]]
      : ["Re", "Im"].map((part, i) => [`${part} ${name}`, values.map((value) => [value, 0].flat()[i])]),
  );
  const formats = series.map(([, values]) => columnFormat(Math.max(1, largestMagnitude(values))));
  return [
    {
      columns: [...own.columns, ...series.map(([title]) => title)],
      rows: own.rows.map((row, i) => [...row, ...series.map(([, values], j) => formats[j](values[i]))]),
    },
  ];
}
