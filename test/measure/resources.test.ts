import { afterEach, expect, test } from "vitest";
import {
  boson,
  CapacityError,
  compositeSite,
  configure,
  entanglementEntropy,
  entanglementSpectrum,
  entropyProfile,
  fermion,
  reducedDensityMatrix,
  sector,
  spin,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { BruteForce } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";
import { ring } from "../support/sectors.js";
import { entriesOf, randomState, tracedOut } from "../support/states.js";

afterEach(() => configure({ threads: 1, memoryLimit: 2 ** 30 }));

test("the entanglement spectrum has the same bits on any number of threads", () => {
  const [one, three] = [1, 3].map((threads) => {
    configure({ threads });
    const state = randomState(sector(ring(18, fermion()), { particles: 9, momentum: [2] }), 1);
    return [[3], [0, 2, 3, 5, 8, 9, 13, 17]].map((sites) => entanglementSpectrum(state, sites).probabilities);
  });
  expect(three).toEqual(one);
});

test("a profile evicts the tables of earlier cuts, and a cut that cannot fit is refused", () => {
  const state = randomState(sector(ring(16), { sz: 0, momentum: [0] }), 1, false);
  const wanted = entropyProfile(state);
  const large = randomState(sector(ring(22), { sz: 0, momentum: [0] }), 1, false);
  configure({ memoryLimit: 2 ** 21 });
  expect(entropyProfile(state)).toEqual(wanted);
  expect(() => entanglementEntropy(large, range(11))).toThrow(CapacityError);
});

test("a site made of a fermion, a boson and a spin is cut out whole", () => {
  const site = compositeSite([fermion(), boson(2), spin()]);
  const state = randomState(sector(ring(3, site), { momentum: [1] }), 1);
  const whole = new BruteForce(new Array(3).fill({ odd: range(12).map((digit) => digit % 2) }));
  expectClose(entriesOf(reducedDensityMatrix(state, [2, 1])), entriesOf(tracedOut(state, whole, [2, 1])));
});
