// The playground's examples: at least one for every task, each small enough for a phone.
import { BAND_EXAMPLES } from "./gallery-bands.js";
import { DYNAMICS_EXAMPLES } from "./gallery-dynamics.js";
import type { Example } from "./gallery-example.js";
import { LEVEL_EXAMPLES } from "./gallery-levels.js";
import { MEAN_FIELD_EXAMPLES } from "./gallery-mean-field.js";

export type { Control, Example } from "./gallery-example.js";

export const GALLERY: readonly Example[] = Object.entries({
  Levels: LEVEL_EXAMPLES,
  "Dynamics and heat": DYNAMICS_EXAMPLES,
  "Bands and topology": BAND_EXAMPLES,
  "Mean fields": MEAN_FIELD_EXAMPLES,
}).flatMap(([group, examples]) => examples.map((example) => ({ ...example, group })));
