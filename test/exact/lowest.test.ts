import { describe, expect, test } from "vitest";
import {
  CapacityError,
  chain,
  electron,
  fermion,
  hilbertSpace,
  honeycomb,
  lowestEnergies,
  lowestStates,
  SymmetryError,
  sector,
  spin,
  square,
  sum,
  term,
  triangular,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../support/expect.js";

const spins = (lattice) => hilbertSpace(lattice, spin());
const exchange = (space, value = 1) => term(space, "S.S", { neighbors: 1, value });
const levels = (H, options, count = 10_000) => [...lowestEnergies(H, sector(H.space, options), { count }).energies];
const ascending = (values) => values.sort((a, b) => a - b);

describe("the sectors of a group together give the plain spectrum", () => {
  test.each([
    [
      "a tilted square",
      square([
        [3, 1],
        [-1, 3],
      ]),
      range(10).map((m) => [m, 0]),
    ],
    [
      "a honeycomb",
      honeycomb([2, 2]),
      [
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
      ],
    ],
    [
      "a twisted triangular torus",
      triangular([3, 3], { twist: [0.4, -1.1] }),
      range(9).map((m) => [m % 3, Math.floor(m / 3)]),
    ],
  ])("momenta of %s", (_, lattice, momenta) => {
    const space = spins(lattice);
    const H = exchange(space).plus(term(space, "S+ S-", { bonds: [[0, 0, [1, 0]]], value: [0.2, 0.7], hc: true }));
    expectClose(ascending(momenta.flatMap((momentum) => levels(H, { up: 4, momentum }))), levels(H, { up: 4 }));
  });

  test("momenta, reflections and inversions of a ring with no charge", () => {
    const space = spins(chain(8));
    const H = term(space, "Z Z", { neighbors: 1 }).plus(term(space, "X", { value: 0.7 }));
    const parts = range(8).flatMap((k) =>
      (k % 4 ? [undefined] : [1, -1]).flatMap((reflection) =>
        [1, -1].flatMap((spinInversion) => levels(H, { momentum: [k], reflection, spinInversion })),
      ),
    );
    expectClose(ascending(parts), levels(H, {}));
  });
});

describe("known energies", () => {
  test("the sign of momentum", () => {
    const space = spins(chain(4));
    const H = term(space, "X Y", { neighbors: 1 }).minus(term(space, "Y X", { neighbors: 1 }));
    expectClose(levels(H, { up: 1, momentum: [1] }), [-4]);
  });

  test("Heisenberg and Hubbard rings", () => {
    const symmetric = { sz: 0, momentum: [0], reflection: 1, spinInversion: 1 };
    expectClose(levels(exchange(spins(chain(12))), symmetric, 1), [-5.3873909174]);
    const space = hilbertSpace(chain(6), electron());
    const hopping = ["cup+ cup", "cdn+ cdn"].map((op) => term(space, op, { value: -1, neighbors: 1, hc: true }));
    const H = sum(space, [...hopping, term(space, "nup ndn", { value: 4 })]);
    expectClose(levels(H, { up: 3, down: 3, momentum: [0] }, 1), [-3.6687061789]);
  });

  test.each([0, 0.9])("three free fermions on 64 sites, twisted by %d, at each of two momenta", (twist) => {
    const space = hilbertSpace(chain(64, { twist }), fermion());
    const H = term(space, "c+ c", { value: [-1, 0.3], neighbors: 1, hc: true });
    const band = (m) => [(2 * Math.PI * m + twist) / 64].map((k) => -2 * Math.cos(k) - 0.6 * Math.sin(k))[0];
    const triples = range(64).flatMap((a) => range(a).flatMap((b) => range(b).map((c) => [a, b, c])));
    for (const m of [7, 32]) {
      const wanted = triples
        .filter(([a, b, c]) => (a + b + c) % 64 === m)
        .map(([a, b, c]) => band(a) + band(b) + band(c));
      expectClose(levels(H, { particles: 3, momentum: [m] }, 3), ascending(wanted).slice(0, 3), 1e-8);
    }
  });

  test("a twisted state of one momentum is a plane wave", () => {
    const space = spins(chain(5, { twist: 0.8 }));
    const [state] = lowestStates(exchange(space), sector(space, { up: 1, momentum: [2] })).states;
    const angle = (site) => ((4 * Math.PI + 0.8) * site) / 5;
    const wave = range(5).map((site) => [Math.cos(angle(site)), Math.sin(angle(site))]);
    const amplitudes = range(5).map((site) => state.amplitude(2 ** site));
    const [re, im] = amplitudes[0];
    expectClose(
      amplitudes,
      wave.map(([a, b]) => [a * re - b * im, a * im + b * re]),
    );
  });

  test("a string of 40 Pauli matrices costs one entry", () => {
    const space = spins(40);
    const H = term(space, range(40).fill("Z").join(" "), { on: [range(40)], value: 3 });
    expectClose(levels(H, { up: 1 }, 1), [-3]);
  });
});

describe("checks of the Hamiltonian", () => {
  const space = spins(chain(8));
  const solve = (H, options) => () => lowestEnergies(H, sector(space, options));

  test("see through any spelling", () => {
    const cartesian = ["Sx Sx", "Sy Sy", "Sz Sz"].map((op) => term(space, op, { on: [[0, 1]] }));
    const pauli = ["X X", "Y Y", "Z Z"].map((op) => term(space, op, { on: [[2, 1]], value: 0.25 }));
    const rest = term(space, "S.S", { on: range(6).map((i) => [i + 2, (i + 3) % 8]) });
    // S⁺S⁻ − Sᶻ is a half, and S⁺Sᶻ + SᶻS⁺ is zero.
    const hidden = [
      ["S+ S-", 1],
      ["Sz", -1],
      ["S+ Sz", 2],
      ["Sz S+", 2],
    ].map(([op, value]) => term(space, op, { on: [op.split(" ").map(() => 3)], value }));
    const H = sum(space, [...cartesian, ...pauli, rest, ...hidden]).minus(0.5);
    expectClose(solve(H, { sz: 0, momentum: [0], reflection: 1, spinInversion: 1 })().energies, [-3.6510934089]);
  });

  test.each([
    [
      term(space, "S+ S-", { on: [[2, 5]], value: 0.25 }),
      {},
      /not Hermitian.*0\.25 S\+\(2\) S-\(5\).*0 rather than 0\.25/,
    ],
    [term(space, "Sz", { on: [[2]], value: [0, 1] }), {}, /not Hermitian.*1i Sz\(2\)/],
    [term(space, "X", { on: [[4]], value: 1e-9 }), { sz: 0 }, /sz = 0.*1e-9 X\(4\)/],
    [
      term(space, "Sz", { on: [[7]], value: 0.3 }),
      { momentum: [0] },
      /momentum = \[0\].*0\.3 Sz\(7\).*Sz\(0\).*0 rather than 0\.3/,
    ],
    [
      term(space, "Sz", { value: 0.3 }),
      { spinInversion: 1 },
      /spinInversion = 1.*0\.3 Sz\(0\).*-0\.3 rather than 0\.3/,
    ],
    [term(space, "Sz", { on: [[1]], value: 1e-7 }).plus(1e9), { reflection: 1 }, /reflection/],
  ])("name the term at fault: %s", (extra, options, message) => {
    expect(solve(exchange(space).plus(extra), options)).toThrow(SymmetryError);
    expect(solve(exchange(space).plus(extra), options)).toThrow(message);
  });

  test("refuse another space, and what cannot fit", () => {
    expect(solve(exchange(spins(chain(8, { boundary: "open" }))), {})).toThrow(/different spaces/);
    const large = spins(chain(44));
    expect(() => lowestEnergies(exchange(large), sector(large, { sz: 0, momentum: [0] }))).toThrow(CapacityError);
  });
});
