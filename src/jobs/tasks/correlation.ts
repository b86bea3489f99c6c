import { formatCount } from "../../errors.js";
import { correlationDemands, correlation as solve, type TimeCorrelation } from "../../response/correlation.js";
import { anisotropyControl, control } from "../families/examples.js";
import { partOf, pick } from "../output/columns.js";
import { curve, TIME } from "../output/measured.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { reportTable } from "../reports/table.js";
import { listSeries } from "../series.js";
import { buildOperator } from "../system.js";
import { commonKeys, defineTask, methodKey, taskKeys } from "../task.js";
import { temperatureKey } from "../task-keys.js";

export interface CorrelationTaskResult extends SectorSummary, TimeCorrelation {
  readonly times: readonly number[];
}

export const correlation = defineTask({
  place: 90,
  summary: "⟨O†(t) O(0)⟩ of `operator` at `times`, in the ground level or at a `temperature`",
  keys: taskKeys("correlation", {
    required: commonKeys("operator", "times"),
    optional: {
      temperature: [temperatureKey, 'Default: 0, the ground level. It may be "infinite"'],
      method: methodKey(["exact", "lanczos", "typicality"]),
      ...commonKeys("samples", "exactLevels", "tolerance", "maxSteps", "seed"),
    },
  }),
  randomness: "noise",
  cost: () => ({ passes: 2000 }),
  headlines: { lists: ["values"], over: "times" },

  plan(system, { kind: _, operator, ...options }) {
    const times = listSeries("times", options.times);
    if (options.temperature) system.warnOfPartialEnsemble();
    return system.plan((H, sector) =>
      correlationDemands(H, sector, buildOperator(system.space, operator, "task.operator"), { ...options, times }),
    );
  },

  run(system, { kind: _, operator, ...options }, { onProgress }): CorrelationTaskResult {
    const times = listSeries("times", options.times);
    if (options.temperature) system.warnOfPartialEnsemble();
    const { hamiltonian, sector } = system.problem();
    const probe = buildOperator(system.space, operator, "task.operator");
    const found = solve(hamiltonian, sector, probe, { ...options, times, onProgress });
    return { ...summarizeSector(sector), times: times.slice(0, found.values.length), ...found };
  },

  report(result) {
    const { method, samples, degeneracy, times, values, errors } = result;
    const series = reportTable({
      time: times,
      real: values.map(([re]) => re),
      "± real": errors?.map(([re]) => re),
      imaginary: values.map(([, im]) => im),
      "± imaginary": errors?.map(([, im]) => im),
    });
    return {
      facts: [
        ...sectorFacts(result),
        ["method", samples ? `${method}, ${formatCount(samples)} samples` : method],
        ...(degeneracy === undefined ? [] : [["ground states", formatCount(degeneracy)] as const]),
      ],
      tables: [series],
    };
  },

  table: (result) => pick(result, "times", "values", "errors"),
  plot({ times, values, errors }) {
    const marks = ([0, 1] as const).flatMap((part) =>
      curve(times, partOf(values, part), ["real", "imaginary"][part], errors && partOf(errors, part)),
    );
    return { title: "Correlation in time", panels: [{ x: TIME, y: { label: "⟨O†(t) O(0)⟩" }, marks }] };
  },

  example: {
    id: "correlation",
    listed: ["Dynamics and heat", 110],
    title: "A spin's memory",
    blurb: "At infinite temperature one spin forgets its direction as the magnetization spreads along the ring.",
    job: `# At delta = 0 an endless chain gives J0(t)^2 / 4.
[model]
name = "xxz"
length = 10
up = 5 # The ensemble keeps to this magnetization
delta = 1.0
disorder = 0.0

[task]
kind = "correlation"
operator = [{ op = "Sz", on = [[0]] }]
times = { from = 0, to = 10, count = 201 }
temperature = "infinite"
`,
    controls: [anisotropyControl, control("Disorder W", "model.disorder", [0, 8], 0.25)],
  },
});
