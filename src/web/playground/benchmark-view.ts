// The benchmark tab.
import { formatCount } from "../../errors.js";
import type { DeviceBenchmark } from "../benchmark.js";
import type { WebEngine } from "../types.js";
import { button, element } from "./dom.js";
import { factList } from "./report-view.js";
import { RunPanel } from "./run-panel.js";

const GRID_STYLE = "display: grid; grid-template-columns: repeat(auto-fill, minmax(17rem, 1fr)); gap: var(--gap)";

const rounded = (value: number): string => Number(value.toPrecision(3)).toLocaleString("en-US");

function kernelCard({ name, states, entries, bytes, seconds }: DeviceBenchmark["kernels"][number]): HTMLElement {
  const [count, unit] = entries ? [entries, "entries"] : [states, "states"];
  return element(
    "section",
    { class: "card" },
    element("h3", { class: "heading" }, name),
    element(
      "p",
      {},
      element("strong", { style: "font-size: 1.75rem" }, rounded(count / seconds / 1e6)),
      ` million ${unit}/s`,
    ),
    factList([
      ["one call", `${rounded(1000 * seconds)} ms`],
      ["states", formatCount(states)],
      ["memory traffic", `${rounded(bytes / seconds / 1e9)} GB/s`],
    ]),
  );
}

export function mountBenchmark(container: HTMLElement, engine: WebEngine): void {
  const results = element("div", { style: GRID_STYLE, "data-testid": "benchmark-result" });
  const footnote = element("p", { class: "hint" });
  const measure = (): Promise<void> =>
    panel.run(async (options) => {
      results.replaceChildren();
      footnote.replaceChildren();
      const { threads, kernels } = (await engine.benchmark(options)) as DeviceBenchmark;
      results.replaceChildren(...kernels.map(kernelCard));
      footnote.textContent =
        `Measured on ${threads === 1 ? "one thread" : `${threads} threads`}. Entries are those of the matrix, off its ` +
        "diagonal. Traffic counts only the bytes that a kernel cannot avoid moving, and a cache may supply them.";
    });
  const panel = new RunPanel("benchmark", button("Measure", measure, { class: "primary" }));
  const about =
    "Nearly all the time of a large job goes into applying the Hamiltonian to a vector. This times each way of doing " +
    "so on Heisenberg rings, and the steps around it. It takes a few seconds; close other busy tabs first.";
  const heading = element("h2", {}, "How fast is this device?");
  container.replaceChildren(
    element("section", { class: "card" }, heading, element("p", { class: "blurb" }, about), panel.element),
    results,
    footnote,
  );
}
