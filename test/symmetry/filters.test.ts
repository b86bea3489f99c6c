import { describe, expect, test } from "vitest";
import {
  boson,
  CapacityError,
  checkHamiltonian,
  electron,
  fermion,
  InputError,
  lowestEnergies,
  runJob,
  SymmetryError,
  sector,
  spin,
  targetSector,
  term,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { BruteForce, bosonSite, electronSite, fermionSite, spinSite } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";
import { around, expectDense, listed, ring, shifted } from "../support/sectors.js";

const copies = (count, site) => new BruteForce(range(count).map(() => site));
const total = (list) => list.reduce((a, b) => a + b, 0);
const blockade = [{ pattern: [0.5, 0.5], neighbors: 1 }];
const isSpread = (digits) => digits.every((digit, i) => !(digit && digits.at(i - 1)));

describe.each([undefined, 0, 1])("against the projected dense matrix, with momentum %s", (k) => {
  const hopping = (length) => [around(length, "cup+ cup", [1, 0.2]), around(length, "cdn+ cdn", -1)];
  test.each([
    [
      "fermion parity",
      6,
      fermionSite(),
      { parity: -1 },
      (d) => total(d) % 2 === 1,
      [around(6, "c+ c", 1), around(6, "c c", [0.3, 0.1])],
    ],
    [
      "spin parity",
      6,
      spinSite(0.5),
      { parity: 1 },
      (d) => total(d) % 2 === 0,
      [around(6, "X X", 1), around(6, "Z", 0.3)],
    ],
    [
      "a modulus",
      4,
      bosonSite(2),
      { charges: [{ of: "particles", modulus: 3, value: 1 }] },
      (d) => total(d) % 3 === 1,
      [around(4, "b+ b", 1), around(4, "b b b", 0.3)],
    ],
    [
      "a modulus of half-integers",
      5,
      spinSite(0.5),
      { charges: [{ of: "sz", modulus: 2, value: -0.5 }] },
      (d) => total(d) % 2 === 0,
      [around(5, "X Y", 1)],
    ],
    [
      "digit counts",
      4,
      spinSite(1),
      { counts: [{ state: 0, value: 2 }] },
      (d) => d.filter((x) => x === 1).length === 2,
      [around(4, "S+ S+", 1, [0, 0]), around(4, "Sz Sz", 0.4)],
    ],
    [
      "the blockade",
      7,
      spinSite(0.5),
      { exclude: blockade },
      isSpread,
      [around(7, "X", 1), around(7, "S+ S-", [0.2, 0.5])],
    ],
    [
      "excluded fermions",
      7,
      fermionSite(),
      { particles: 2, exclude: [{ pattern: [1, 1], neighbors: 1 }] },
      (d) => total(d) === 2 && isSpread(d),
      [around(7, "c+ c", [1, 0.3])],
    ],
    ["excluded doubles", 3, electronSite(), { exclude: [{ pattern: ["double"] }] }, (d) => !d.includes(3), hopping(3)],
    [
      "a predicate",
      7,
      spinSite(0.5),
      { where: isSpread },
      isSpread,
      [around(7, "X", 1), around(7, "S+ S-", [0.2, 0.5])],
    ],
    [
      "a predicate on electrons",
      3,
      electronSite(),
      { where: (d) => d.includes(3) && !d.includes(1) },
      (d) => d.includes(3) && !d.includes(1),
      hopping(3),
    ],
  ])("%s", (_, length, site, options, keeps, terms) => {
    const whole = copies(length, site);
    const permutations = k === undefined ? [] : [{ map: shifted(length), k }];
    const projector = whole.projector({ permutations }).times(whole.keeping(keeps));
    expect(
      expectDense(sector(ring(length, site.type), { ...options, permutations }), whole, terms, projector),
    ).toBeGreaterThan(0);
  });
});

test("charges of sublattices", () => {
  const whole = copies(6, spinSite(0.5));
  const charges = [
    { of: "up", sites: "even", value: 2 },
    { of: "sz", sites: [1, 3, 5], value: -0.5 },
  ];
  const keeps = (d) => d[0] + d[2] + d[4] === 2 && d[1] + d[3] + d[5] === 1;
  const projector = whole.projector({ permutations: [{ map: shifted(6, 2), k: 1 }] }).times(whole.keeping(keeps));
  const chosen = sector(ring(6), { charges, shift: { cell: 2, k: 1 } });
  expect(expectDense(chosen, whole, [around(6, "S+ S-", [1, 0.4], [0, 2]), around(6, "Z Z", 1)], projector)).toBe(3);
  expect(() => checkHamiltonian(term(chosen.space, "S.S", { neighbors: 1 }), chosen)).toThrow(/conserve charges\[0\]/);
});

describe("multipoles", () => {
  test("in tensor form keep what lies within the Frobenius distance", () => {
    const [whole, random] = [copies(7, spinSite(1)), new Random(5)];
    const weights = range(7).map(() => [random.uniform(-1, 1), random.uniform(-1, 1)]);
    const moment = (digits) =>
      range(2).map((a) => range(2).map((b) => total(digits.map((d, i) => weights[i][a] * weights[i][b] * (d - 1)))));
    const value = moment(whole.digits(1500));
    const counts = [{}, { atol: 0.3 }, { rtol: 0.4 }, { atol: 0.5, rtol: 0.1 }].map((tolerances) => {
      const { atol = 1e-11, rtol = 0 } = tolerances;
      const wanted = range(whole.size).filter((configuration) => {
        const [found, q] = [moment(whole.digits(configuration)).flat(), value.flat()];
        return (
          Math.hypot(...found.map((x, i) => x - q[i])) <=
          Math.max(atol, rtol * Math.hypot(...found), rtol * Math.hypot(...q))
        );
      });
      expect(listed(sector(ring(7, spin(1)), { multipoles: [{ weights, value, ...tolerances }] }))).toEqual(wanted);
      return wanted.length;
    });
    expect(new Set(counts).size).toBe(4);
  });

  test("a group must keep the norm, and not only each entry", () => {
    const multipoles = (atol) => [
      {
        weights: [
          [1, 0],
          [0, 1],
          [1, 0],
        ],
        value: [0, 0],
        atol,
      },
    ];
    const options = { permutations: [{ map: [2, 1, 0], k: 0 }], multipoles: multipoles(1.2) };
    expect(sector(ring(3, boson(1)), options).dimension).toBe(3);
    const corner = {
      generators: [
        {
          relabel: [
            [1, 0],
            [0, 1],
          ],
          k: 0,
        },
      ],
      multipoles: [
        {
          weights: [
            [1, 0],
            [0, 1],
          ],
          value: [0, 0],
          atol: 1.2,
        },
      ],
    };
    expect(() => sector(ring(2, boson(1)), corner)).toThrow(SymmetryError);
  });

  test("an operator moves a relative window as a whole", () => {
    const source = sector(ring(1, boson(20)), { multipoles: [{ weights: [1], value: 10, rtol: 0.25 }] });
    expect(listed(source)).toEqual([8, 9, 10, 11, 12, 13]);
    expect(listed(targetSector(term(source.space, "b b b b"), source))).toEqual([4, 5, 6, 7, 8, 9]);
  });

  test("sum m or n, and lose no state to rounding or to a large rank", () => {
    const of = (name) => listed(sector(ring(2, electron()), { multipoles: [{ weights: [0, 1], value: 0, of: name }] }));
    expect([of("m"), of("n")]).toEqual([
      [0, 1, 2, 3, 12, 13, 14, 15],
      [0, 1, 2, 3],
    ]);
    expect(listed(sector(ring(3, spin(1)), { multipoles: [{ weights: [0.1, 0.2, 0.3], value: 0 }] }))).toEqual([
      8, 13, 18,
    ]);
    expect(listed(sector(ring(2, fermion()), { multipoles: [{ weights: [1, 100], rank: 7, value: 0 }] }))).toEqual([0]);
  });

  test.each([1, 2, 3])("up to rank %i on 18 spins 1 are counted as by joining two halves", (most) => {
    const half = (first) => {
      const found = new Map();
      for (let word = 0; word < 3 ** 9; word++) {
        const sums = range(most + 1).fill(0);
        for (let i = 0, rest = word; i < 9; i++, rest = Math.floor(rest / 3)) {
          for (let rank = 0; rank <= most; rank++) sums[rank] += (first + i) ** rank * ((rest % 3) - 1);
        }
        found.set(sums.join(), (found.get(sums.join()) ?? 0) + 1);
      }
      return found;
    };
    // Each half's sums come in opposite pairs.
    const [low, high] = [half(0), half(9)];
    const multipoles = range(most).map((rank) => ({ weights: range(18), rank: rank + 1, value: 0 }));
    const chosen = sector(ring(18, spin(1)), { sz: 0, multipoles });
    expect(chosen.states().length).toBe(total([...low].map(([key, count]) => count * (high.get(key) ?? 0))));
  });
});

describe("a predicate", () => {
  test("gives the basis and levels of the exclusion that it restates, past the size at which words are split", () => {
    const space = ring(20);
    const [tested, counted] = [{ where: isSpread }, { exclude: blockade }].map((options) => sector(space, options));
    const bonds = term(space, "X");
    expect(tested.states()).toEqual(counted.states());
    expect(tested.locate(0b10100).index).toBe(counted.locate(0b10100).index);
    expect(tested.locate(0b11)).toBeUndefined();
    expectClose(lowestEnergies(bonds, tested).energies, lowestEnergies(bonds, counted).energies);
    expect(() => lowestEnergies(bonds, tested, { strategy: "split" })).toThrow(InputError);
  });

  test("may spoil its argument and use the library", () => {
    const where = (digits) => sector(ring(4), { momentum: [0] }).dimension === 6 && digits.splice(0).at(0) === 1;
    expect(listed(sector(ring(3), { where }))).toEqual([1, 3, 5, 7]);
  });
});

test("the blockaded ring of 36 sites has a Lucas number of states, shared among its momenta", () => {
  expect(sector(ring(36), { exclude: blockade }).dimension).toBe(33385282);
  const moving = sector(ring(36), { exclude: blockade, momentum: [0], reflection: 1 });
  expect(moving.states().length).toBe(moving.dimension);
  expect(total(range(12).map((k) => sector(ring(12), { exclude: blockade, momentum: [k] }).dimension))).toBe(322);
});

test("all that is data can be stated in a job", () => {
  const dimension = (sites, stated) =>
    runJob({ lattice: { kind: "chain", size: [4] }, sites, sector: stated, task: { kind: "dimension" } }).dimension;
  const [spins, weights] = [
    { kind: "spin" },
    [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ],
  ];
  expect(dimension(spins, { charges: [{ of: "up", sites: "even", value: 2 }], shift: { cell: 2, k: 0 } })).toBe(3);
  expect(dimension(spins, { parity: 1, counts: [{ state: 0.5, value: 2 }], reversal: { cell: 2, value: -1 } })).toBe(2);
  expect(
    dimension(spins, {
      multipoles: [
        {
          weights,
          value: [
            [0, 0],
            [0, 0],
          ],
          atol: 0.1,
        },
      ],
    }),
  ).toBe(4);
  expect(dimension(spins, { generators: [{ name: "glide", map: [1, 2, 3, 0], relabel: [1, 0], k: 0 }] })).toBe(6);
  expect(dimension({ kind: "fermion" }, { particleHole: { value: 1, signs: "uniform" } })).toBe(8);
  expect(() =>
    dimension(spins, {
      multipoles: [
        {
          weights,
          value: [
            [0, "x"],
            [0, 0],
          ],
        },
      ],
    }),
  ).toThrow(InputError);
  expect(() => dimension(spins, { charges: [{ of: "spin", value: 0 }] })).toThrow(InputError);
});

const plane = range(4).map((i) => [i, 1]);
const random = new Random(1);
test.each([
  [ring(4), { charges: [{ of: "up", sites: "even", value: 2 }], momentum: [0] }, SymmetryError, /charges\[0\]/],
  [ring(4), { charges: [{ of: "particles", value: 2 }] }, InputError, /particles cannot be fixed/],
  [ring(4), { charges: [{ of: "up", value: 0, modulus: 1 }] }, InputError, /modulus/],
  [ring(4), { charges: [{ of: "up", value: 0, sublattice: 1 }] }, InputError, /sublattice/],
  [ring(3), { parity: 1, spinInversion: 1 }, SymmetryError, /parity = 1/],
  [ring(4), { counts: [{ state: 1, value: 0 }] }, InputError, /has only/],
  [ring(4, electron()), { counts: [{ state: "double", value: 0 }] }, InputError, /Use where/],
  [
    ring(4),
    {
      multipoles: [
        {
          weights: plane,
          value: [
            [0, 1],
            [2, 0],
          ],
        },
      ],
    },
    InputError,
    /symmetric/,
  ],
  [ring(4), { multipoles: [{ weights: plane, value: 0 }] }, InputError, /value must be a list/],
  [ring(4), { multipoles: [{ weights: plane, value: [0, 0], rank: 20 }] }, CapacityError, /4,096/],
  [ring(4), { multipoles: [{ weights: plane, value: [0, 0], rtol: 1 }] }, InputError, /below 1/],
  [ring(4), { multipoles: [{ weights: range(4), value: 0, of: "n" }] }, InputError, /no site has particles/],
  [ring(4), { multipoles: [{ weights: range(4), value: 0 }], momentum: [0] }, SymmetryError, /multipoles\[0\]/],
  [ring(60), { multipoles: [{ weights: range(60).map(() => random.uniform()), value: 0 }] }, CapacityError, /too fine/],
  [ring(6), { where: (d) => d[0] === 1, momentum: [0] }, SymmetryError, /momentum = \[0\] and where contradict/],
  [ring(6), { where: (d) => d.join("") !== "001100", momentum: [0] }, SymmetryError, /where contradict/],
  [ring(6), { where: (d) => d[0] }, InputError, /true or false/],
  [ring(6), { where: "d[0]" }, InputError, /function/],
  [ring(40), { where: () => true }, CapacityError, /would have to test/],
])("refusal %#, on %s", (space, options, kind, message) => {
  expect(() => sector(space, options).dimension).toThrow(
    expect.objectContaining({ name: kind.name, message: expect.stringMatching(message) }),
  );
});
