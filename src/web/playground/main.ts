// The playground's entry point.
import { startEngine, type WebEngine } from "../index.js";
import { byId, element, messageOf, showText } from "./dom.js";
import { SolveTab } from "./solve-tab.js";
import { mountTabs } from "./tabs.js";
import { mountThemeToggle } from "./theme.js";

type Mount = (container: HTMLElement, engine: WebEngine) => void;

/** By the id of their panel. Each is fetched when its tab is first chosen. */
const TOOLS: Readonly<Record<string, () => Promise<Mount>>> = {
  fit: async () => (await import("./spin-fit-view.js")).mountSpinFit,
  benchmark: async () => (await import("./benchmark-view.js")).mountBenchmark,
};

function showThreads({ threads, notice }: WebEngine): void {
  showText(byId("threads"), threads === 1 ? "1 thread" : `${threads} threads`);
  byId("threads").title = notice ?? "";
  showText(byId("notice"), notice);
}

const engine = startEngine();
mountThemeToggle(byId("theme"));
new SolveTab(engine);
mountTabs(byId("tabs"), async (panel) => {
  try {
    (await TOOLS[panel.id]?.())?.(panel, await engine);
  } catch (error) {
    panel.replaceChildren(element("p", { class: "error", role: "alert" }, messageOf(error)));
  }
});
// The Solve tab reports a failure to start.
engine.then(showThreads, () => undefined);
