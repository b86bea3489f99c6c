// A strong term excuses nothing among the weak ones, and a conserved field costs no digits.
import { describe, expect, test } from "vitest";
import {
  allEnergies,
  chain,
  checkHamiltonian,
  electron,
  hilbertSpace,
  levels,
  listSectors,
  lowestEnergies,
  runJob,
  sameOperator,
  sector,
  spin,
  sum,
  term,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../support/expect.js";

const space = hilbertSpace(chain(8), spin(0.5));
const exchange = term(space, "S.S", { neighbors: 1 });
const first = (op, value) => term(space, op, { value, on: [[0]] });
const everywhere = range(8).map((site) => [site]);

describe.each([
  ["a constant", first("I", 1e9)],
  ["a field", term(space, "Sz", { value: 1e9 })],
  ["a field of 1e15", term(space, "Sz", { value: 1e15 })],
  ["a field that is listed site by site", term(space, "Sz", { value: 1e9, on: everywhere })],
  ["a penalty", term(space, "Sz Sz", { value: 1e12, neighbors: 1 })],
])("beside %s", (_, strong) => {
  const plain = exchange.plus(strong);
  const moving = sector(space, { sz: 0, momentum: [0] });
  const bond = term(space, "Sz Sz", { value: 1e-7, on: [[0, 1]] });

  test("a weak term is refused if it breaks something", () => {
    const check = (weak) => () => checkHamiltonian(plain.plus(weak), moving);
    expect(check(first("Sz", 1e-7))).toThrow(/breaks the symmetry momentum/);
    expect(check(bond)).toThrow(/breaks the symmetry momentum/);
    expect(check(term(space, "Sx", { value: 1e-7 }))).toThrow(/does not conserve sz/);
    expect(check(term(space, "Sz", { value: [0, 1e-7] }))).toThrow(/not Hermitian/);
    expect(check(term(space, "Sx", { value: Math.cos(Math.PI / 2) }))).not.toThrow();
    expect(sameOperator(plain, plain.plus(first("Sx", 1e-7)))).toBe(false);
  });

  test("the search finds the symmetries that are left, and no others", () => {
    const count = (H) => listSectors(H, sector(space, { sz: 0 })).permutationCount;
    expect([plain, plain.plus(first("Sz", 1e-7)), plain.plus(bond)].map(count)).toEqual([16, 2, 2]);
  });
});

test("rounding that the user brings passes beside a weak scale too", () => {
  const turn = (site) => Math.cos((2 * Math.PI * site) / 7) ** 2 + Math.sin((2 * Math.PI * site) / 7) ** 2;
  const H = sum(space, [
    ...range(8).map((site) => term(space, "S.S", { value: 1e6 * turn(site), on: [[site, (site + 1) % 8]] })),
    term(space, "S.S", { value: 1e-3, neighbors: 2 }),
    term(space, "Sx", { value: 1e6 * Math.sin(Math.PI) }),
  ]);
  expect(new Set(range(8).map(turn)).size).toBeGreaterThan(1);
  expect(() => checkHamiltonian(H, sector(space, { sz: 0, momentum: [0] }))).not.toThrow();
});

test("the total spin survives a strong field, but not a weak uneven one beside it", () => {
  const H = exchange.plus(term(space, "Sz", { value: Math.PI * 1e9 }));
  const spins = (H) => levels(H, { sector: sector(space, { sz: 0 }), count: 2 }).totalSpins;
  expect(spins(H)).toEqual([0, 1]);
  expect(spins(H.plus(first("Sz", 1e-7)))).toBeUndefined();
});

describe("a conserved field costs no digits", () => {
  const strong = Math.PI * 1e9;
  const disorder = (space) => term(space, "Sz", { value: 0.3, on: [[0], [2]] });
  const electrons = (doubleOccupancy) => {
    const space = hilbertSpace(chain(4), electron({ doubleOccupancy }));
    const hops = ["cup+ cup", "cdn+ cdn"].map((op) => term(space, op, { neighbors: 1, hc: true }));
    return sum(space, [...hops, term(space, "S.S", { neighbors: 1 })]);
  };
  const mixed = term(hilbertSpace(4, [spin(1.5), spin(0.5), spin(2.5), spin(0.5)]), "S.S", {
    on: [
      [0, 1],
      [1, 2],
      [2, 3],
    ],
  });

  test.each([
    ["on spins ½", exchange, { sz: 0 }, { on: everywhere }],
    ["on mixed spins", mixed, { sz: 0 }, {}],
    ["on electrons", electrons(true), { particles: 4, sz: 0 }, {}],
    ["on t-J sites", electrons(false), { up: 1, down: 1 }, {}],
  ])("%s", (_, couplings, charges, places) => {
    const plain = couplings.plus(disorder(couplings.space));
    const H = plain.plus(term(plain.space, "Sz", { value: strong, ...places }));
    const fixed = sector(plain.space, charges);
    const { energies, warnings } = allEnergies(H, fixed);
    expectClose(energies, allEnergies(plain, fixed).energies, 1e-13);
    expect(warnings).toBeUndefined();
    for (const strategy of ["packed", "onTheFly", "split"]) {
      const [found, wanted] = [H, plain].map((operator) => lowestEnergies(operator, fixed, { strategy }));
      expectClose(found.energies, wanted.energies, 1e-13);
      expect(found.products).toBe(wanted.products);
    }
  });

  test("but gives its constant, also if weak fields were added to it beforehand", () => {
    const offsets = range(8).map((site) => site / 64);
    const field = (level) =>
      sum(
        space,
        offsets.map((offset, site) => term(space, "Sz", { value: level + offset, on: [[site]] })),
      );
    const energies = (level, sz) => allEnergies(exchange.plus(field(level)), sector(space, { sz })).energies;
    expectClose(energies(2 ** 30, 0), energies(0, 0), 1e-13);
    expectClose(
      energies(2 ** 30, 1).map((energy) => energy - 2 ** 30),
      energies(0, 1),
      1e-5,
    );
  });
});

test("a coupling that a far level leaves no digit is warned of", () => {
  const H = first("Sz", 1e15).plus(term(space, "Sz Sz", { neighbors: 1 }));
  expect(allEnergies(H, sector(space, { sz: 3 })).warnings).toEqual([expect.stringMatching(/cannot be told apart/)]);
});

test("an error names the terms of the job", () => {
  const terms = [
    { op: "S.S", neighbors: 1 },
    { op: "Sz", value: 1e9 },
  ];
  const run =
    (more, task = { kind: "lowest" }) =>
    () =>
      runJob({
        lattice: { kind: "chain", size: [4] },
        sites: { kind: "spin" },
        terms: [...terms, ...more],
        sector: { sz: 0, momentum: [0] },
        task,
      });
  expect(run([{ op: "Sz", value: 1e-4, on: [[0]] }])).toThrow(/momentum.* It comes from terms\[2\]\.$/);
  expect(run([{ op: "Sx" }])).toThrow(/conserve sz.* It comes from terms\[2\]\.$/);
  expect(run([{ op: "S+ S-", neighbors: 2, value: [0, 1] }])).toThrow(/Hermitian.* It comes from terms\[2\]\.$/);
  const drives = [{ kind: "cosine", omega: 1, terms: [{ op: "Sz" }, { op: "Sx" }] }];
  expect(run([], { kind: "floquet", drives })).toThrow(/It comes from task\.drives\[0\]\.terms\[1\]\.$/);
});

test("under a twist, the irreps are those of H even if H is a constant or zero", () => {
  const twisted = hilbertSpace(chain(4, { twist: [0.7] }), spin(0.5));
  const dimension = (value) => sector(twisted, { irrep: "trivial" }, term(twisted, "I", { value })).dimension;
  // The trivial irrep of a mirror through two sites has (16 + 8) / 2 states.
  expect([dimension(0), dimension(3), sector(twisted, { irrep: "trivial" }).dimension]).toEqual([12, 12, 16]);
});
