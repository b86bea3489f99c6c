import { expect, test } from "vitest";
import { exchangeBonds, runSceFit } from "../../src/sce.js";
import { benchmark } from "../../src/web/benchmark.js";
import { SAMPLE_EXCHANGE, sampleFiles } from "../../src/web/playground/spin-fit-sample.js";

test.each([0, 1])("a fit of the sample with weight %d finds the constants that made it", (weight) => {
  const { model, warnings } = runSceFit(sampleFiles(), { weight });
  const shells = [Math.sqrt(3) / 2, 1, Math.SQRT2].map((distance) => 2.87 * distance);
  const bonds = exchangeBonds(model);
  for (const [shell, distance] of shells.entries()) {
    expect(bonds.find((bond) => Math.abs(bond.distance - distance) < 1e-6)?.J).toBeCloseTo(SAMPLE_EXCHANGE[shell], 2.7);
  }
  expect(warnings).toEqual([]);
});

test("the benchmark runs each kernel under its timer, and tells of each", () => {
  const stages: string[] = [];
  let calls = 0;
  const { kernels } = benchmark(
    ({ stage }) => stages.push(stage),
    (work) => {
      work();
      return ++calls;
    },
  );
  expect(kernels.map(({ name }) => name)).toEqual(stages);
  expect(kernels.map(({ seconds }) => seconds)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  // C(22, 11) states, and each of the 22 bonds is antiparallel in 2 C(20, 10) of them.
  expect(kernels[0]).toMatchObject({ states: 705_432, entries: 22 * 2 * 184_756 });
});
