import { expect, test } from "vitest";
import { CRYSTAL_LAWS } from "./jobs/crystal-laws.js";
import { drawn } from "./jobs/dice.js";
import { LAWS } from "./jobs/laws.js";
import { SCALE_LAWS } from "./jobs/scale-laws.js";
import { fuzz } from "./support.js";

test.each(Object.keys(LAWS))("%s", (name) => {
  const { draw, check } = LAWS[name];
  const { results, refusals } = fuzz(drawn(draw), check, { runs: 20 });
  expect(results).toBeGreaterThan(2 * refusals);
});

test.each(Object.entries({ ...SCALE_LAWS, ...CRYSTAL_LAWS }))("%s", (_, { draw, check }) => {
  const { results, refusals } = fuzz(drawn(draw), check, { runs: 10, allValid: true });
  expect(results).toBeGreaterThan(refusals);
});
