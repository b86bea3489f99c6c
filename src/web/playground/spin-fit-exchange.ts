// The exchange constants of a fitted model. It is loaded after the first fit, since it brings the XML reader.

import { parseSpinModel } from "../../formats/sce/xml-read.js";
import type { PlotDefinition } from "../../plots/definition.js";
import { exchangePlot } from "../../plots/sce.js";
import { exchangeBonds } from "../../sce/exchange.js";

/** The model is read on the page's own thread, which a longer file would hold up. */
const MAX_CHARACTERS = 2 ** 23;

/** @throws {Error} with the reason, if there is nothing to plot or the model is too large. */
export function exchangePlotOf(xml: string): PlotDefinition {
  if (xml.length <= MAX_CHARACTERS) return exchangePlot(exchangeBonds(parseSpinModel(xml)));
  throw new Error("This model is too large to plot its exchange here. Download it for eigenlattice sce exchange.");
}
