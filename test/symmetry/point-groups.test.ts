import { describe, expect, test } from "vitest";
import {
  boson,
  chain,
  cubic,
  fermion,
  hilbertSpace,
  honeycomb,
  kagome,
  lattice,
  lowestEnergies,
  runJob,
  sector,
  spin,
  square,
  term,
  triangular,
} from "../../src/index.js";
import { combine } from "../../src/lattice/geometry.js";
import { spaceOperations } from "../../src/lattice/space-operations.js";
import { characterTable } from "../../src/symmetry/point-groups/irreps.js";

const spins = (grid) => hilbertSpace(grid, spin());

/** The group and its irreps, as the refusal of an unknown one lists them. */
function offered(space, options = {}, H?) {
  try {
    sector(space, { ...options, irrep: "?" }, H);
  } catch (error) {
    const [, group, names] = error.message.match(/is (\w+), whose irreps are (.*), trivial\./);
    return { group, names: names.split(", ") };
  }
  throw new Error("An unknown irrep was accepted.");
}

// biome-ignore format: one group a line
const TABLES = {
  C1: "A", Ci: "Ag Au", Cs: "A' A''", C2: "A B", C2h: "Ag Au Bg Bu", C2v: "A1 A2 B1 B2", D2: "A B1 B2 B3",
  D2h: "Ag Au B1g B1u B2g B2u B3g B3u", C4: "A B Ea Eb", S4: "A B Ea Eb", C4h: "Ag Au Bg Bu Ega Egb Eua Eub",
  D4: "A1 A2 B1 B2 E", C4v: "A1 A2 B1 B2 E", D2d: "A1 A2 B1 B2 E", D4h: "A1g A1u A2g A2u B1g B1u B2g B2u Eg Eu",
  C3: "A Ea Eb", S6: "Ag Au Ega Egb Eua Eub", D3: "A1 A2 E", C3v: "A1 A2 E", D3d: "A1g A1u A2g A2u Eg Eu",
  C6: "A B E1a E1b E2a E2b", C3h: "A' A'' E''a E''b E'a E'b", C6h: "Ag Au Bg Bu E1ga E1gb E1ua E1ub E2ga E2gb E2ua E2ub",
  D6: "A1 A2 B1 B2 E1 E2", C6v: "A1 A2 B1 B2 E1 E2", D3h: "A1' A1'' A2' A2'' E' E''",
  D6h: "A1g A1u A2g A2u B1g B1u B2g B2u E1g E1u E2g E2u", T: "A Ea Eb T", Th: "Ag Au Ega Egb Eua Eub Tg Tu",
  O: "A1 A2 E T1 T2", Td: "A1 A2 E T1 T2", Oh: "A1g A1u A2g A2u Eg Eu T1g T1u T2g T2u",
};

function subgroups(rotations) {
  const numbers = new Map(rotations.map((rotation, i) => [String(rotation), i]));
  const times = rotations.map((a) => rotations.map((b) => numbers.get(String(a.map((row) => combine(row, b))))));
  const found = new Map([["", []]]);
  for (const old of found.values()) {
    for (const next of rotations.keys()) {
      const members = new Set([...old, next]);
      for (const a of members) for (const b of [...old, next]) members.add(times[a][b]);
      found.set([...members].sort().join(), [...members]);
    }
  }
  return [...found.values()].slice(1).map((members) => members.map((i) => rotations[i]));
}

test("all 32 point groups have their usual irreps, with orthonormal characters", () => {
  const seen = new Set();
  // biome-ignore format: rows
  const hexagonal = lattice({ vectors: [[1, 0, 0], [0.5, Math.sqrt(0.75), 0], [0, 0, 1.7]], size: [1, 1, 1] });
  for (const grid of [cubic([1, 1, 1]), hexagonal]) {
    const holohedry = spaceOperations(grid, [0], [{ shift: [0, 0, 0], sites: [0] }]).map(({ rotation }) => rotation);
    for (const rotations of subgroups(holohedry)) {
      const { group, irreps } = characterTable(grid.vectors, rotations);
      seen.add(group);
      expect(
        `${group}: ${irreps
          .map(({ name }) => name)
          .sort()
          .join(" ")}`,
      ).toBe(`${group}: ${TABLES[group]}`);
      expect(irreps.reduce((total, { dimension }) => total + dimension ** 2, 0)).toBe(rotations.length);
      expect(irreps[0].characters.every(([re]) => Math.abs(re - 1) < 1e-12)).toBe(true);
      const overlap = (a, b) => a.reduce((total, [re, im], g) => total + re * b[g][0] + im * b[g][1], 0) / a.length;
      const errors = irreps.flatMap((a) => irreps.map((b) => overlap(a.characters, b.characters) - Number(a === b)));
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-12);
    }
  }
  expect([...seen].sort()).toEqual(Object.keys(TABLES).sort());
});

describe("the point group of a sector", () => {
  // biome-ignore format: one case a line
  const CASES = [
    ["C4v", square([4, 4]), [0, 0]], ["C4v", square([4, 4]), [2, 2]], ["C2v", square([4, 4]), [2, 0]],
    ["Cs", square([4, 4]), [1, 1]], ["C4", square([[3, 1], [-1, 3]]), [0, 0]], ["C2v", square([4, 3]), undefined],
    ["C4v", square([2, 2]), [0, 0]], ["C4v", square([4, 4], { boundary: "open" }), undefined],
    ["C2v", square([4, 2], { boundary: ["periodic", "open"] }), [2]], ["Cs", chain(6), [3]], ["C1", chain(6), [1]],
    ["C6v", triangular([3, 3]), [0, 0]], ["C3v", triangular([3, 3]), [1, 2]], ["C6", triangular([[2, 1], [-1, 3]]), [0, 0]],
    ["C6v", honeycomb([2, 2]), [0, 0]], ["C6v", kagome([2, 2]), undefined], ["C2v", kagome([2, 2]), [1, 0]],
    ["Oh", cubic([2, 2, 2], { boundary: "open" }), undefined], ["D4h", cubic([2, 2, 3]), [0, 0, 0]],
    ["Cs", square([3, 3], { twist: [0.4, 0] }), [0, 0]],
    ["Cs", lattice({ vectors: [[1]], positions: [[0], [0]], size: 4 }), [0]],
    ["C6v", lattice({ vectors: [[1, 0], [-0.5, 0.866]], positions: [[0.1, 0.2], [0.767, 0.533]], size: [2, 2] }), [0, 0]],
    ["Oh", lattice({ vectors: [[0, 1, 1], [1, 0, 1], [1, 1, 0]], positions: [[0, 0, 0], [0.25, 0.25, 0.25]], size: [2, 2, 2] }), [0, 0, 0]],
  ] as const;

  test.each(CASES)("is %s in case %#, and its irreps fill the sector", (name, grid, momentum) => {
    const [space, options] = [hilbertSpace(grid, fermion()), { particles: 3, momentum }];
    const { group, names } = offered(space, options);
    expect(group).toBe(name);
    const parts = names.map((irrep) => sector(space, { ...options, irrep }));
    expect(parts.reduce((total, part) => total + part.multiplicity * part.dimension, 0)).toBe(
      sector(space, options).dimension,
    );
  });

  test("shrinks to what H and the kinds of site keep", () => {
    const space = spins(square([4, 4]));
    const striped = term(space, "S.S", { neighbors: 1 }).plus(term(space, "S.S", { bonds: [[0, 0, [1, 0]]] }));
    expect(offered(space, { momentum: [0, 0] }, striped).group).toBe("C2v");
    expect(() => lowestEnergies(striped, sector(space, { sz: 0, irrep: "A1" }))).toThrow(/breaks the symmetry irrep/);
    expect(offered(hilbertSpace(honeycomb([2, 2]), [spin(), spin(1)]), { momentum: [0, 0] }).group).toBe("C3v");
    const ring = spins(chain(6));
    const dimers = term(ring, "S.S", {
      on: [
        [0, 1],
        [2, 3],
        [4, 5],
      ],
    });
    expect(offered(ring, {}, dimers).group).toBe("Cs");
  });

  test("has Mulliken names for a glide only at zero momentum", () => {
    // biome-ignore format: rows
    const positions = [[0.1, 0.1], [0.9, 0.9], [0.4, 0.6], [0.6, 0.4]];
    const space = spins(
      lattice({
        vectors: [
          [1, 0],
          [0, 1],
        ],
        positions,
        size: [2, 2],
      }),
    );
    expect(offered(space, { momentum: [0, 0] }).group).toBe("C4v");
    expect(() => sector(space, { momentum: [1, 1], irrep: "A1" })).toThrow(/glide/);
    expect(sector(space, { momentum: [1, 1], irrep: "trivial" }).groupOrder).toBe(16);
  });

  test("is trivial with no lattice", () => {
    expect(sector(spins(4), { irrep: "trivial" }).dimension).toBe(16);
    expect(() => sector(spins(4), { irrep: "A1" })).toThrow(/only "trivial"/);
  });
});

test("one particle about a site has the irreps of x² − y², xy and x + iy", () => {
  const space = hilbertSpace(square([3, 3], { boundary: "open" }), boson(1));
  const dimensions = ["A1", "A2", "B1", "B2", "E"].map((irrep) => sector(space, { particles: 1, irrep }).dimension);
  expect(dimensions).toEqual([3, 0, 1, 1, 2]);
  expect([...sector(space, { particles: 1, irrep: "B1" }).states()]).toEqual([2n]);
  const wheel = hilbertSpace(
    square([
      [2, 1],
      [-1, 2],
    ]),
    boson(1),
  );
  const at = (cell) => 2 ** wheel.lattice.cluster.wrap({ site: 0, cell }).site;
  const vortex = sector(wheel, { particles: 1, irrep: "Ea" });
  const [east, north] = [
    [1, 0],
    [0, 1],
  ].map((cell) => vortex.locate(at(cell)).phase);
  expect(Math.sin(Math.atan2(east[1], east[0]) - Math.atan2(north[1], north[0]))).toBeCloseTo(1, 12);
});

test("the ground state of the 4 × 4 Heisenberg model is Γ A1, and a job reports the multiplicity", () => {
  const run = (irrep) =>
    runJob({
      lattice: { kind: "square", size: [4, 4] },
      sites: { kind: "spin" },
      terms: [{ op: "S.S", neighbors: 1 }],
      sector: { sz: 0, momentum: [0, 0], irrep },
      task: { kind: "lowest" },
    });
  expect(run("A1")).toMatchObject({ dimension: 153, multiplicity: 1, energies: [expect.closeTo(-11.2284832084, 9)] });
  expect(run("E").multiplicity).toBe(2);
});

test("the squares of 32 and 36 spins have the published dimensions", () => {
  const options = { sz: 0, momentum: [0, 0], irrep: "trivial", spinInversion: 1 } as const;
  const sizes = [
    [
      [4, 4],
      [4, -4],
    ],
    [6, 6],
  ].map((size) => sector(spins(square(size)), options).dimension);
  expect(sizes).toEqual([1_184_480, 15_804_956]);
});
