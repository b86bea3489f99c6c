import { expect, test } from "vitest";
import { formatResult, runJob } from "../../src/index.js";
import { expectClose } from "../support/expect.js";

const dimer = {
  lattice: { kind: "chain", size: [2], boundary: "open" },
  sites: { kind: "spin" },
  terms: [{ op: "S.S", neighbors: 1 }],
  sector: { sz: 0 },
  task: { kind: "lowest", count: 2 },
};
const measure = {
  expectations: { xx: [{ op: "X X", on: [[0, 1]] }], hop: [{ op: "S+ S-", value: [0, 1], on: [[0, 1]] }] },
  entropy: [0],
  renyi: { sites: "odd", order: "infinite" },
  entanglementSpectrum: [1],
  entropyProfile: true,
  reducedDensityMatrix: [0],
  participation: { order: 2 },
  correlations: { zz: { op: "Z Z" }, flip: { op: "S+ S-" } },
  structureFactor: { flip: { op: "S+ S-", momenta: [[0], [0.5]] } },
};
const { LN2 } = Math;

test("a job measures the singlet and the triplet of two spins", () => {
  const result = runJob({ ...dimer, measure });
  expect(JSON.stringify(result)).not.toMatch(/null|"0":/);
  expectClose([result.expectations.xx, result.expectations.hop], [-1, 1, 0, -0.5, 0, 0.5]);
  expectClose([result.entropy, result.renyi, result.participation], new Array(6).fill(LN2));
  expectClose(result.entropyProfile, [0, LN2, 0, 0, LN2, 0]);
  expect(result.entanglementSpectrum[0].map(({ charges }) => charges)).toEqual([{ sz: -0.5 }, { sz: 0.5 }]);
  expectClose(result.reducedDensityMatrix[1], [0.5, 0, 0, 0, 0, 0, 0.5, 0]);
  expectClose(result.correlations.zz[0], [1, -1, -1, 1]);
  expectClose(result.correlations.flip[0], [0.5, 0, -0.5, 0, -0.5, 0, 0.5, 0]);
  expectClose(result.structureFactor.flip, [0, 1, 1, 0]);
  const text = formatResult(result);
  expect(text).toMatch(/residual +xx +Re hop +Im hop +entropy +renyi +participation\n/);
  expect(text).toMatch(/level +sz +probability\n +0 +-0.5 +0.50*\n/);
});

test("an empty sector gives empty lists", () => {
  const result = runJob({ ...dimer, sector: { sz: 3 }, measure });
  expect(result).toMatchObject({ expectations: { xx: [] }, entropy: [], entropyProfile: [], correlations: { zz: [] } });
  expect(formatResult(result)).toMatch(/dimension +0/);
});

test.each([
  [{ entropy: [2] }, /measure.entropy\[0\] must be an integer from 0 to 1/],
  [{ entropie: [0] }, /Did you mean "entropy"/],
  [{ expectations: { a: [{ op: "n" }] } }, /measure.expectations."a"\[0\]/],
  [{ renyi: { sites: [0], order: -1 } }, /measure.renyi.order must be a number of at least 0/],
  [{ correlations: { a: { op: "Sz" } } }, /measure.correlations."a": op must name two/],
  [{ structureFactor: { a: { op: "S.S", momenta: [[0, 0]] } } }, /momenta\[0\] must have 1 entry/],
])("%j is refused before the solve", (wrong, message) => {
  // The solver would refuse this H.
  expect(() => runJob({ ...dimer, terms: [{ op: "S+" }], measure: wrong })).toThrow(message);
});

test("what cannot fit, or cannot be measured by the task, is refused", () => {
  const large = { ...dimer, lattice: { kind: "chain", size: [34] }, sector: { sz: 0, momentum: [0], reflection: 1 } };
  expect(() => runJob({ ...large, measure: { entropy: [0, 1] } })).toThrow(/measure.entropy: .* needs .* of memory/);
  expect(() => runJob({ ...dimer, task: { kind: "dimension" }, measure })).toThrow(/measure cannot go with .* lowest/);
});
