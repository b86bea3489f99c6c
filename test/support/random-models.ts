// Seeded random Hamiltonians on rings, made symmetric under whatever sector is drawn with them.
import { chain, hilbertSpace, sum, term } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { BruteForce, bosonSite, electronSite, fermionSite, spinSite } from "./brute-force.js";

const SPIN = {
  conserving: ["S+ S-", "Sz Sz", "Sz", "S+ Sz S-", "S+ S- S+ S-"],
  breaking: ["Sx", "Sy Sz", "S+ S+", "Sx Sy Sz"],
};
const ELECTRON = {
  conserving: ["cup+ cup", "cdn+ cdn", "nup ndn", "S+ S-", "Sz n", "cup+ cdn+ cdn cup"],
  breaking: ["cup+ cdn", "cup cdn", "Sx Sy"],
  charges: ["up", "down"],
};

export const FAMILIES = {
  "spin 1/2": {
    ...SPIN,
    cell: [spinSite(0.5)],
    cells: 7,
    breaking: [...SPIN.breaking, "X Y Z X Y Z X", "Z Z Z Z Z Z Z"],
  },
  "spin 1/2, even": { ...SPIN, cell: [spinSite(0.5)], cells: 6 },
  "spin 1": { ...SPIN, cell: [spinSite(1)], cells: 4 },
  "spin 2": { ...SPIN, cell: [spinSite(2)], cells: 3 },
  "spins 1/2 and 1": { ...SPIN, cell: [spinSite(0.5), spinSite(1)], cells: 2 },
  fermions: {
    cell: [fermionSite()],
    cells: 6,
    conserving: ["c+ c", "n n", "c c+", "c+ c+ c c", "c n c+"],
    breaking: ["c c", "c+ n c+"],
  },
  bosons: {
    cell: [bosonSite(2)],
    cells: 4,
    conserving: ["b+ b", "n n", "b b+", "b+ b+ b b"],
    breaking: ["b", "b b n"],
  },
  electrons: { ...ELECTRON, cell: [electronSite()], cells: 3 },
  "t-J": { ...ELECTRON, cell: [electronSite(false)], cells: 4 },
};

const INVERTED = {
  "S+": "S-",
  "S-": "S+",
  "cup+": "cdn+",
  cup: "cdn",
  "cdn+": "cup+",
  cdn: "cup",
  nup: "ndn",
  ndn: "nup",
};

function inverted({ op, value, ...rest }) {
  const names = op.split(" ");
  const sign = (-1) ** names.filter((name) => /^S?[yz]$/i.test(name)).length;
  return { ...rest, op: names.map((name) => INVERTED[name] ?? name).join(" "), value: value.map((x) => sign * x) };
}

export function randomProblem(family, seed, { grouped = true } = {}) {
  const random = new Random(seed);
  const below = (count) => Math.floor(random.uniform(0, count));
  const pick = (list) => list[below(list.length)];
  const { cell, cells } = family;
  const sites = range(cells).flatMap(() => cell);
  const count = sites.length;
  const [conserves, shifts, reflects, inverts, isComplex] = range(5).map(() => below(3) > 0);
  const names = conserves ? family.conserving : [...family.conserving, ...family.breaking];
  let terms = range(4).map(() => {
    const op = pick(names);
    const value = [random.uniform(-1, 1), isComplex ? random.uniform(-1, 1) : 0];
    const first = below(count);
    const factors = op.split(" ");
    return {
      op,
      value,
      on: [factors.map((_, i) => (factors.length > 4 ? (first + i) % count : below(count)))],
      hc: true,
    };
  });
  const options = { permutations: [] };
  const symmetrize = (maps) => {
    terms = terms.map((t) => ({ ...t, on: maps.flatMap((map) => t.on.map((list) => list.map((site) => map[site]))) }));
  };
  const mirrors = grouped && reflects && cell.length === 1;
  if (grouped && shifts) {
    const maps = range(cells).map((step) => range(count).map((site) => (site + step * cell.length) % count));
    symmetrize(maps);
    options.permutations.push({ map: maps[1], k: mirrors ? pick([0, cells % 2 ? 0 : cells / 2]) : below(cells) });
  }
  if (mirrors) {
    symmetrize([range(count), range(count).reverse()]);
    options.permutations.push({ map: range(count).reverse(), k: below(2) });
  }
  if (conserves) {
    const digits = sites.map(({ odd }) => below(odd.length));
    for (const name of family.charges ?? Object.keys(cell[0].charges)) {
      options[name] = digits.reduce((total, digit, site) => total + sites[site].charges[name][digit], 0);
    }
  }
  if (grouped && inverts && cell[0].inverted && !options.sz && options.up === options.down) {
    terms = [...terms, ...terms.map(inverted)];
    options.spinInversion = pick([1, -1]);
  }
  const types = sites.map(({ type }) => type);
  const space = hilbertSpace(cell.length === 1 ? chain(count) : count, cell.length === 1 ? types[0] : types);
  const hamiltonian = sum(
    space,
    terms.map(({ op, ...rest }) => term(space, op, rest)),
  );
  return { space, hamiltonian, options, terms, whole: new BruteForce(sites) };
}
