// What a job will need, before it runs.

import { formatBytes, formatCount } from "../../errors.js";
import type { JobInspection } from "../index.js";
import { element } from "./dom.js";
import { factList } from "./report-view.js";

const MATRICES: Readonly<Record<string, string>> = {
  split: "From tables",
  packed: "Sparse",
  dense: "Dense",
  bloch: "One for each momentum",
};

export function planView(plan: JobInspection | undefined): HTMLElement {
  if (!plan)
    return factList([
      ["Dimension", "–"],
      ["Memory", "–"],
    ]);
  const { dimension, memoryBytes, strategy } = plan;
  const facts: [string, string][] = [];
  if (plan.cluster?.infinite) facts.push(["Lattice", "Infinite"]);
  if (dimension !== undefined) facts.push(["Dimension", formatCount(dimension)]);
  if (memoryBytes > 0) facts.push(["Memory", formatBytes(memoryBytes)]);
  if (strategy !== "none") facts.push(["Matrix", MATRICES[strategy]]);
  const notices = (plan.warnings ?? []).map((text) => element("p", { class: "notice" }, text));
  return element("div", {}, factList(facts), ...notices);
}
