import type { MeanFieldSummary } from "../../meanfield/mean-field.js";
import { pick } from "./columns.js";
import type { TaskOutput } from "./output.js";

/** A logarithmic axis has no place for a residual of zero. */
const LEAST_RESIDUAL = 1e-17;

export const meanField: TaskOutput<MeanFieldSummary> = {
  isSeeded: true,
  columns: (result) => pick(result, "residuals"),
  plot({ residuals }) {
    const x = residuals.map((_, at) => at + 1);
    const y = residuals.map((residual) => Math.max(residual, LEAST_RESIDUAL));
    return {
      title: "Convergence of the mean field",
      panels: [
        {
          x: { label: "iteration" },
          y: { label: "residual", scale: "log" },
          marks: [{ kind: x.length > 1 ? "line" : "points", x, y }],
        },
      ],
    };
  },
};
