// A plot that follows the theme and the width of its place.
import type { PlotDefinition } from "../../plots/definition.js";
import { element, messageOf } from "./dom.js";
import { currentTheme, onThemeChange } from "./theme.js";

/** Plots are lettered for print, so they are drawn larger than their place and scaled down to the page's text. */
const ENLARGEMENT = 1.25;
const LEAST_WIDTH = 520;

/** Fetched on first use, since it brings Plot and d3. */
export const loadPlotting = (): Promise<typeof import("../../plots/draw.js")> => import("../../plots/draw.js");

/** The file that `--plot` would write, in the page's theme. */
export async function plotFile(definition: PlotDefinition): Promise<string> {
  const { drawPlot } = await loadPlotting();
  return new XMLSerializer().serializeToString(drawPlot(document, definition, { theme: currentTheme() }));
}

export class PlotView {
  readonly element = element("div", { class: "plot", hidden: true });
  private definition?: PlotDefinition;
  private drawnWidth = 0;

  constructor() {
    onThemeChange(() => this.draw());
    new ResizeObserver(() => {
      const width = this.element.clientWidth;
      if (width > 0 && width !== this.drawnWidth) requestAnimationFrame(() => this.draw());
    }).observe(this.element);
  }

  /** Resolves once the plot, or the reason why there is none, is in the page. */
  show(definition: PlotDefinition | undefined): Promise<void> {
    this.definition = definition;
    this.element.hidden = !definition;
    if (!definition) this.element.replaceChildren();
    return this.draw();
  }

  private async draw(): Promise<void> {
    const { definition } = this;
    if (!definition) return;
    this.drawnWidth = this.element.clientWidth;
    const width = Math.max(LEAST_WIDTH, Math.round(ENLARGEMENT * this.drawnWidth));
    try {
      const { drawPlot } = await loadPlotting();
      if (definition !== this.definition) return;
      this.element.replaceChildren(drawPlot(document, definition, { theme: currentTheme(), width }));
    } catch (error) {
      this.element.replaceChildren(element("p", { class: "notice" }, `There is no plot. ${messageOf(error)}`));
    }
  }
}
