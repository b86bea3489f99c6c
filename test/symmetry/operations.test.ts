import { describe, expect, test } from "vitest";
import {
  boson,
  CapacityError,
  chain,
  checkHamiltonian,
  electron,
  fermion,
  hilbertSpace,
  honeycomb,
  InputError,
  SymmetryError,
  sector,
  spin,
  square,
  term,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Transformation } from "../../src/symmetry/transformation.js";
import { BruteForce, bosonSite, Dense, electronSite, fermionSite, spinSite } from "../support/brute-force.js";
import { around, eigenprojector, expectDense, listed, ring, shifted } from "../support/sectors.js";

const copies = (count, site) => new BruteForce(range(count).map(() => site));

/** C c†…c†|empty⟩ = (s c)…(s c)|full⟩, from the matrices of the operators. */
function particleHole(whole, names, signs) {
  const modes = signs.flatMap((sign, site) => names.map((name) => whole.factor(name, site).scaled(sign)));
  const full = range(whole.size).map((i) => [Number(i === whole.size - 1), 0]);
  const columns = range(whole.size).map((word) =>
    modes.reduceRight((vector, c, mode) => ((word >> mode) & 1 ? c.apply(vector) : vector), full),
  );
  return Dense.of(whole.size, (i, j) => columns[j][i]);
}

describe("particle-hole", () => {
  const staggered = (length) => range(length).map((i) => (-1) ** i);
  const openChain = (length, op, value) => ({ op, value, on: range(length - 1).map((i) => [i, i + 1]), hc: true });

  function expectBoth(space, whole, names, signs, terms, others = {}) {
    const C = particleHole(whole, names, signs);
    const [square] = C.times(C).at(0, 0);
    const kept = whole.projector(others);
    const dimensions = [1, -1].map((value) => {
      const chosen = sector(space, { ...others, particleHole: { value, signs } });
      return expectDense(chosen, whole, terms, eigenprojector(C, square > 0 ? [value, 0] : [0, value], 4).times(kept));
    });
    expect(dimensions[0] + dimensions[1]).toBe(Math.round(kept.trace));
    return square;
  }

  test("of spinless fermions, whether it squares to 1 or to −1", () => {
    const squares = [2, 3, 4, 5].flatMap((length) => {
      const [space, whole] = [hilbertSpace(length, fermion()), copies(length, fermionSite())];
      return [
        expectBoth(space, whole, ["c"], staggered(length), [
          openChain(length, "c+ c", -1),
          openChain(length, "c c", 0.3),
        ]),
        expectBoth(space, whole, ["c"], range(length).fill(1), [openChain(length, "c+ c", [0, 1])]),
      ];
    });
    expect(new Set(squares)).toEqual(new Set([1, -1]));
  });

  test.each([0, 1, 3])("with momentum %i at half filling", (k) => {
    const terms = [around(6, "c+ c", -1), around(6, "n n", 0.7), around(6, "n", -0.7)];
    const others = { particles: 3, permutations: [{ map: shifted(6), k }] };
    expectBoth(ring(6, fermion()), copies(6, fermionSite()), ["c"], staggered(6), terms, others);
  });

  test.each([{}, { particles: 3 }, { spinInversion: 1 }])("of electrons with %j", (others) => {
    const terms = [
      openChain(3, "cup+ cup", -1),
      openChain(3, "cdn+ cdn", -1),
      around(3, "nup ndn", 2, [0, 0]),
      around(3, "n", -1),
    ];
    const run = () =>
      expectBoth(hilbertSpace(3, electron()), copies(3, electronSite()), ["cdn", "cup"], staggered(3), terms, others);
    // On an odd number of sites it anticommutes with the inversion of spins.
    if (others.spinInversion) expect(run).toThrow(SymmetryError);
    else run();
  });

  test("staggers its signs over the bonds of any bipartite lattice", () => {
    for (const lattice of [square([4, 2]), honeycomb([2, 2])]) {
      const space = hilbertSpace(lattice, fermion());
      const chosen = sector(space, { particles: 4, particleHole: 1 });
      checkHamiltonian(term(space, "c+ c", { neighbors: 1, hc: true }), chosen);
      expect(() => checkHamiltonian(term(space, "n n", { neighbors: 1 }), chosen)).toThrow(
        /breaks the symmetry particleHole/,
      );
    }
  });
});

test.each([1, -1])("spin inversion %i of electrons has a minus sign for each full site", (spinInversion) => {
  const terms = [around(3, "cup+ cup", -1), around(3, "cdn+ cdn", -1), around(3, "nup ndn", 2, [0, 0])];
  const [whole, options] = [copies(3, electronSite()), { up: 1, down: 1, spinInversion }];
  expect(expectDense(sector(ring(3, electron()), options), whole, terms, whole.projector(options))).toBe(
    spinInversion > 0 ? 3 : 6,
  );
});

describe("own generators", () => {
  test.each([0, 1, 2])("a cyclic relabelling, k = %i, as data and as a callback", (k) => {
    const whole = copies(3, bosonSite(2));
    const turn = (digits) => digits.map((digit) => (digit + 1) % 3);
    // b/√n and b†²/√2 together step down cyclically, and b n is another multiple of b on each state.
    const [x, y] = [2 - Math.SQRT1_2, Math.SQRT1_2 - 1];
    const terms = [around(3, "b", x), around(3, "b n", y, [0, 0]), around(3, "b+ b+", Math.SQRT1_2, [0, 0])];
    const eigenvalue = [Math.cos((2 * Math.PI * k) / 3), -Math.sin((2 * Math.PI * k) / 3)];
    const chosen = sector(ring(3, boson(2)), { generators: [{ relabel: [1, 2, 0], k }] });
    expect(
      expectDense(
        chosen,
        whole,
        terms,
        eigenprojector(
          whole.action((digits) => [turn(digits), 1]),
          eigenvalue,
          3,
        ),
      ),
    ).toBe(9);
    expect(sector(chosen.space, { generators: [{ action: turn, eigenvalue }] }).equals(chosen)).toBe(true);
  });

  test.each([
    [0.5, 5, [0, 1]],
    [0.5, 4, [-1, 0]],
    [1, 3, [1, 0]],
    [1.5, 3, [0, -1]],
  ])("a rotation by π about y of spins %d", (S, length, eigenvalue) => {
    const whole = copies(length, spinSite(S));
    const act = (digits) => [digits.map((d) => 2 * S - d), (-1) ** digits.reduce((a, b) => a + b)];
    const terms = [around(length, "Sx Sz", 1), around(length, "Sy", 0.4), around(length, "Sz Sz", 0.3)];
    const stated = { relabel: range(2 * S + 1).reverse(), signs: range(length).fill(-1), eigenvalue };
    const chosen = sector(ring(length, spin(S)), { generators: [stated] });
    expect(expectDense(chosen, whole, terms, eigenprojector(whole.action(act), eigenvalue, 4))).toBeGreaterThan(0);
    // A constant phase of the action moves into the eigenvalue.
    const action = (digits) => ({ digits: act(digits)[0], phase: [0, act(digits)[1]] });
    const turned = sector(chosen.space, { generators: [{ action, eigenvalue: [-eigenvalue[1], eigenvalue[0]] }] });
    expect(turned.equals(chosen)).toBe(true);
  });

  test("restate the stock symmetries, fermion signs included", () => {
    const space = ring(8, electron());
    const same = (generators, options) => sector(space, { generators }).equals(sector(space, options));
    const step = (digits) => [digits.at(-1), ...digits.slice(0, -1)];
    expect(same([{ action: step, k: 3 }], { momentum: [3] })).toBe(true);
    expect(same([{ action: step, k: 3 }], { momentum: [5] })).toBe(false);
    expect(
      same(
        range(8).map((r) => ({ map: shifted(8, r), eigenvalue: (-1) ** r })),
        { momentum: [4] },
      ),
    ).toBe(true);
    expect(same([{ relabel: [0, 2, 1, 3], k: 1 }], { spinInversion: -1 })).toBe(true);
    expect(same([{ relabel: [3, 2, 1, 0], k: 0 }], { particleHole: { value: 1, signs: "uniform" } })).toBe(true);
    expect(() => same([{ action: (digits) => ({ digits: step(digits), phase: 1 }), k: 0 }], {})).toThrow(
      /not supported/,
    );
  });

  test("hundreds of relabellings are told apart", () => {
    const space = ring(1, boson(5));
    const generators = [
      { relabel: shifted(6), k: 0 },
      { relabel: [1, 0, 2, 3, 4, 5], k: 0 },
    ];
    expect(sector(space, { generators }).groupOrder).toBe(720);
    expect(listed(sector(space, { generators }))).toEqual([0]);
    expect(Transformation.identity(space.layout).isDiagonal).toBe(true);
  });
});

test.each([
  [ring(4), { particleHole: 1 }, InputError, /spin 1\/2 site/],
  [ring(4, electron({ doubleOccupancy: false })), { particleHole: 1 }, InputError, /t-J/],
  [ring(5, fermion()), { particleHole: 1 }, InputError, /odd number of bonds/],
  [ring(4, fermion()), { particleHole: { value: 1, signs: [1, 1, 1, 0] } }, InputError, /signs\[3\]/],
  [ring(4, fermion()), { particles: 1, particleHole: 1 }, SymmetryError, /particles = 1/],
  [ring(8, fermion()), { particles: 4, momentum: [0], particleHole: 1 }, SymmetryError, /same sign on every/],
  [ring(4, electron()), { up: 1, down: 2, spinInversion: 1 }, SymmetryError, /up = 1/],
  [ring(4, boson(2)), { spinInversion: 1 }, InputError, /needs a spin/],
  [ring(6), { shift: { cell: 4, k: 0 } }, InputError, /does not divide/],
  [hilbertSpace(square([2, 2]), spin()), { reversal: { cell: 1, value: 1 } }, InputError, /chains/],
  [ring(4), { flips: [{ sites: "evn", value: 1 }] }, InputError, /"even"/],
  [ring(4), { generators: [{ map: shifted(4) }] }, InputError, /eigenvalue or k/],
  [ring(4), { generators: [{ k: 0 }] }, InputError, /either an action/],
  [ring(4), { generators: [{ map: shifted(4), eigenvalue: 0.5 }] }, InputError, /n = 4/],
  [ring(4), { generators: [{ relabel: [0, 0], k: 0 }] }, InputError, /each digit/],
  [ring(2, electron()), { generators: [{ relabel: [0, 1, 3, 2], k: 0 }] }, InputError, /not supported/],
  [ring(4), { generators: [{ action: ([a, b, c, d]) => [a, a ^ b, c, d], k: 0 }] }, InputError, /not supported/],
  [
    ring(30),
    { generators: [{ action: (d) => ({ digits: d, phase: (-1) ** (d[3] * d[20]) }), k: 0 }] },
    InputError,
    /not supported/,
  ],
  [ring(4), { generators: [{ action: () => undefined, k: 0 }] }, InputError, /digits from generators\[0\].action/],
  [ring(2, spin(1)), { generators: [{ relabel: [1, 2, 0], signs: [-1, 1], k: 0 }] }, InputError, /cannot be combined/],
  [
    ring(1, boson(7)),
    {
      generators: [
        { relabel: shifted(8), k: 0 },
        { relabel: [1, 0, 2, 3, 4, 5, 6, 7], k: 0 },
      ],
    },
    CapacityError,
    /20,000/,
  ],
  [hilbertSpace(chain(33), electron()), {}, CapacityError, /66 bits/],
])("%s refuses %j", (space, options, kind, message) => {
  expect(() => sector(space, options)).toThrow(
    expect.objectContaining({ name: kind.name, message: expect.stringMatching(message) }),
  );
});
