import { expect, test } from "vitest";
import { CapacityError, compositeSite, electron, fermion, hilbertSpace, phonon, sector } from "../../src/index.js";

test("a phonon beside a fermion adds nothing to a multipole", () => {
  const space = hilbertSpace(3, compositeSite([fermion(), phonon({ directions: 1, maxOccupation: 1 })]));
  // The fermion sits on the last site, and the three phonons are free.
  expect(sector(space, { particles: 1, multipoles: [{ weights: [1, 2, 3], value: 3 }] }).dimension).toBe(8);
});

test("a pattern on a site of very many states is refused before they are listed", () => {
  const space = hilbertSpace(1, electron({ orbitals: 16 }));
  expect(() => sector(space, { exclude: [{ pattern: [2], on: [[0]] }] })).toThrow(CapacityError);
});
