// Models written as the matrices of their hoppings, so that a test can change their basis.
import { electron, fermion, hilbertSpace, lattice, term } from "../../src/index.js";
import { add, conjugate, multiply, phase } from "../../src/math/complex.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";

const PAULI = {
  0: [
    [0, 0, [1, 0]],
    [1, 1, [1, 0]],
  ],
  x: [
    [0, 1, [1, 0]],
    [1, 0, [1, 0]],
  ],
  y: [
    [0, 1, [0, -1]],
    [1, 0, [0, 1]],
  ],
  z: [
    [0, 0, [1, 0]],
    [1, 1, [-1, 0]],
  ],
};

/** value · τ ⊗ σ to a cell, as entries on the orbitals 2 · site + spin. Each entry stands with its conjugate. */
export const gamma = ([site, spin], value, cell) =>
  PAULI[site].flatMap(([a, b, u]) =>
    PAULI[spin].map(([s, t, v]) => ({ i: 2 * a + s, j: 2 * b + t, cell, value: multiply(value, multiply(u, v)) })),
  );

export const onSite = (name, value, dimension = 2) => gamma(name, [value / 2, 0], range(dimension).fill(0));

/** Σ sin kₐ τˣσᵃ + (mass + Σ tₐ cos kₐ) τᶻ, whose indices follow from the signs of the bracket. */
export const wilsonDirac = (mass, t = [1, 1]) => [
  ...onSite("z0", mass, t.length),
  ...t.flatMap((hop, axis) => {
    const cell = t.map((_, other) => Number(other === axis));
    return [...gamma(`x${"xyz"[axis]}`, [0, -0.5], cell), ...gamma("z0", [hop / 2, 0], cell)];
  }),
];

/** Hoppings from site 0 to site 1 in each of `cells`, for both spins. */
export const bipartite = (cells) =>
  cells.flatMap((cell) => [0, 1].map((s) => ({ i: s, j: 2 + s, cell, value: [-1, 0] })));

/** In a basis that mixes all `size` orbitals, by random rotations of every pair. */
export function mixed(entries, size, seed) {
  const random = new Random(seed);
  let u = range(size).map((i) => range(size).map((j) => [Number(i === j), 0]));
  for (const a of range(size)) {
    for (const b of range(a)) {
      const [[cos, sin], turn] = [phase(random.uniform(0, 7)), phase(random.uniform(0, 7))];
      const row = (x, y) =>
        u[a].map((value, j) => add(multiply([x, 0], value), multiply(multiply([y, 0], turn), u[b][j])));
      u = u.with(a, row(cos, sin)).with(b, row(-sin, cos));
    }
  }
  const sums = new Map();
  for (const { i, j, cell, value } of entries) {
    for (const a of range(size)) {
      for (const b of range(size)) {
        const part = multiply(multiply(u[a][i], value), conjugate(u[b][j]));
        const key = `${a} ${b} ${cell}`;
        sums.set(key, { i: a, j: b, cell, value: add(sums.get(key)?.value ?? [0, 0], part) });
      }
    }
  }
  return [...sums.values()];
}

export const reordered = (entries, order) =>
  entries.map((entry) => ({ ...entry, i: order[entry.i], j: order[entry.j] }));

/** With one orbital counted to another cell. */
export const recelled = (entries, orbital, shift) =>
  entries.map(({ i, j, cell, value }) => {
    const sign = Number(i === orbital) - Number(j === orbital);
    return { i, j, value, cell: cell.map((x, axis) => x + sign * shift[axis]) };
  });

/** The job's lattice, sites and terms: electron sites for pairs of orbitals, or spinless ones for each. */
export function system(entries, { spinless = false, positions = undefined } = {}) {
  const axes = range(entries[0].cell.length);
  const size = 1 + Math.max(...entries.flatMap(({ i, j }) => [i, j]));
  const site = (i) => (spinless ? i : i >> 1);
  const name = (i) => (spinless ? "c" : ["cup", "cdn"][i % 2]);
  return {
    lattice: {
      vectors: axes.map((a) => axes.map((b) => Number(a === b))),
      positions: positions ?? range(site(size)).map(() => axes.map(() => 0)),
    },
    sites: { kind: spinless ? "fermion" : "electron" },
    terms: entries.map(({ i, j, cell, value }) => ({
      op: `${name(i)}+ ${name(j)}`,
      value,
      bonds: [[site(i), site(j), cell]],
      hc: true,
    })),
  };
}

export function operator(entries, options = undefined) {
  const described = system(entries, options);
  const space = hilbertSpace(lattice(described.lattice), options?.spinless ? fermion() : electron());
  return described.terms.map(({ op, ...keys }) => term(space, op, keys)).reduce((a, b) => a.plus(b));
}
