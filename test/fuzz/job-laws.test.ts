import { expect, test } from "vitest";
import { drawn } from "./jobs/dice.js";
import { LAWS as PLAIN_LAWS } from "./jobs/laws.js";
import { SCALE_LAWS } from "./jobs/scale-laws.js";
import { fuzz } from "./support.js";

const LAWS = { ...PLAIN_LAWS, ...SCALE_LAWS };

test.each(Object.keys(LAWS))("%s", (name) => {
  const { draw, check } = LAWS[name];
  const { results, refusals } = fuzz(drawn(draw), check, { runs: 20 });
  expect(results).toBeGreaterThan(2 * refusals);
});
