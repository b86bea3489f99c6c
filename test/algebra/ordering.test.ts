import fc from "fast-check";
import { expect, test } from "vitest";
import {
  anticommutator,
  boson,
  CapacityError,
  chain,
  commutator,
  configurations,
  electron,
  exchanged,
  fermion,
  hilbertSpace,
  indexTable,
  isNormalOrdered,
  metric,
  normalOrdered,
  ordered,
  sameOperator,
  spin,
  square,
  term,
  toText,
} from "../../src/index.js";
import { BruteForce, bosonSite, electronSite, fermionSite, spinSite } from "../support/brute-force.js";
import { at, distance, matrixByAction } from "../support/operators.js";

const runs = { seed: 7, numRuns: 40 };
const SYSTEMS = {
  spins: [spinSite(0.5), spinSite(1), spinSite(1.5)],
  fermions: [fermionSite(), fermionSite(), fermionSite()],
  mixed: [electronSite(), spinSite(0.5), fermionSite()],
};

function system(sites) {
  const space = hilbertSpace(
    sites.length,
    sites.map(({ type }) => type),
  );
  const factors = sites.flatMap(({ ops }, site) => Object.keys(ops).map((name) => ({ name, site })));
  const products = fc.array(fc.constantFrom(...factors), { minLength: 1, maxLength: 6 }).map((list) => {
    const keys = { value: [0.7, -0.4], on: [list.map(({ site }) => site)] };
    const op = list.map(({ name }) => name).join(" ");
    return { operator: term(space, op, keys), matrix: new BruteForce(sites).matrix([{ op, ...keys }]) };
  });
  return { space, products };
}

const expectMatrix = (operator, matrix) => expect(distance(matrixByAction(operator), matrix)).toBeLessThan(1e-10);

test.each(Object.entries(SYSTEMS))("ordering keeps the matrix: %s", (_, sites) => {
  const { space, products } = system(sites);
  const table = indexTable(space);
  fc.assert(
    fc.property(products, fc.boolean(), fc.nat(3), ({ operator, matrix }, ascending, position) => {
      const sorted = ordered(operator, table, { ascending });
      const normal = normalOrdered(operator);
      for (const form of [operator, sorted, normal, exchanged(operator, position)]) expectMatrix(form, matrix);
      expect(isNormalOrdered(normal)).toBe(true);
      expect(sameOperator(sorted, operator)).toBe(true);
      for (const { factors } of sorted.products) {
        const numbers = factors.map(({ site, name }) =>
          table.numberOf({ site, label: sites[site].type.labelOf(name) }),
        );
        expect(numbers).toEqual(numbers.toSorted((a, b) => (ascending ? a - b : b - a)));
      }
    }),
    runs,
  );
});

test.each(Object.entries({ ...SYSTEMS, truncated: [electronSite(false), bosonSite(2), fermionSite()] }))(
  "commutators, powers and equality agree with matrices: %s",
  (_, sites) => {
    const { products } = system(sites);
    fc.assert(
      fc.property(products, products, (a, b) => {
        const [ab, ba] = [a.matrix.times(b.matrix), b.matrix.times(a.matrix)];
        expectMatrix(commutator(a.operator, b.operator), ab.plus(ba, -1));
        expectMatrix(anticommutator(a.operator, b.operator), ab.plus(ba));
        expectMatrix(a.operator.power(2), a.matrix.times(a.matrix));
        expect(sameOperator(a.operator.times(b.operator), b.operator.times(a.operator))).toBe(distance(ab, ba) < 1e-10);
      }),
      { ...runs, numRuns: 25 },
    );
  },
);

test("every pair of spin components is exchanged rightly, for any S", () => {
  const names = ["Sx", "Sy", "Sz", "S+", "S-"];
  for (const site of [0.5, 1, 2.5].map(spinSite)) {
    const space = hilbertSpace(1, site.type);
    for (const a of names)
      for (const b of names) expectMatrix(exchanged(at(space, `${a} ${b}`, 0, 0)), site.ops[a].times(site.ops[b]));
    expect(toText(ordered(commutator(at(space, "Sx", 0), at(space, "Sy", 0)), metric()))).toBe("i Sz(0)");
  }
});

test("fermions obey the canonical relations", () => {
  const space = hilbertSpace(2, electron());
  const modes = fc.tuple(fc.constantFrom("cup", "cdn"), fc.nat(1));
  fc.assert(
    fc.property(modes, modes, (p, q) => {
      const [a, b] = [at(space, ...p), at(space, ...q)];
      expect(toText(normalOrdered(anticommutator(a, b.adjoint())))).toBe(`${p}` === `${q}` ? "1" : "0");
      expect(toText(normalOrdered(anticommutator(a, b)))).toBe("0");
    }),
    runs,
  );
});

test("bosons are ordered only on request, and rightly below the cut-off", () => {
  const space = hilbertSpace(2, boson(7));
  const states = configurations(space);
  expect(() => normalOrdered(at(space, "b b+", 0, 0))).toThrow(/cut-off/);
  expect(toText(normalOrdered(at(space, "b b+", 0, 1)))).toBe("b†(1, 0) b(0, 0)");
  const factors = fc.array(fc.tuple(fc.constantFrom("b", "b+", "n"), fc.nat(1)), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(factors, fc.nat(2), fc.nat(2), (list, m, n) => {
      const operator = at(space, list.map(([name]) => name).join(" "), ...list.map(([, site]) => site));
      const difference = normalOrdered(operator, { ignoreCutOff: true }).minus(operator);
      for (const { amplitude } of states.act(difference, states.fromDigits([m, n])))
        expect(Math.hypot(...amplitude)).toBeLessThan(1e-10);
    }),
    runs,
  );
});

test("t-J sites are refused where the relations fail", () => {
  const space = hilbertSpace(2, electron({ doubleOccupancy: false }));
  expect(() => normalOrdered(at(space, "cup cdn+", 0, 0), { ignoreCutOff: true })).toThrow(/double occupancy/);
  expect(sameOperator(normalOrdered(at(space, "cup cdn+", 0, 1)), at(space, "cdn+ cup", 1, 0).times(-1))).toBe(true);
});

test("points that wrap onto one site are one site, with the phase of the twist", () => {
  for (const [site, op] of [
    [fermion(), "c c+"],
    [spin(1), "Sx Sy"],
  ]) {
    const operator = term(hilbertSpace(chain(2, { twist: 0.7 }), site), op, { bonds: [[0, 0, [2]]] });
    expectMatrix(ordered(operator, metric()), matrixByAction(operator));
  }
});

test("a remainder at an open edge keeps the copies of its product", () => {
  const space = hilbertSpace(chain(3, { boundary: "open" }), fermion());
  const operator = term(space, "n c c+", {
    motif: [
      [0, [0]],
      [0, [1]],
      [0, [1]],
    ],
  });
  expectMatrix(normalOrdered(operator), matrixByAction(operator));
});

test("sums over all cells are ordered, merged and commuted with no size", () => {
  const space = hilbertSpace(chain(), fermion());
  const hop = term(space, "c+ c", { neighbors: 1, hc: true });
  const reversed = term(space, "c c+", { bonds: [[0, 0, [-1]]], hc: true });
  expect(toText(normalOrdered(hop.plus(reversed)))).toBe("0");
  expect(sameOperator(hop, reversed.times(-1))).toBe(true);
  expect(sameOperator(hop, term(space, "c+ c", { neighbors: 2, hc: true }))).toBe(false);
  expect(sameOperator(term(space, "I"), hop.power(0))).toBe(false);
  expect(toText(normalOrdered(term(space, "c c+")))).toBe("-Σr c†(r, 0) c(r, 0) + Σr 1");
  expect(toText(normalOrdered(commutator(hop, term(space, "n"))))).toBe("0");
  const plane = hilbertSpace(square(), spin());
  const turned = commutator(term(plane, "Sz Sz", { neighbors: 1 }), term(plane, "Sx"));
  const both = ["Sy Sz", "Sz Sy"].map((op) => term(plane, op, { neighbors: 1, value: [0, 1] }));
  expect(sameOperator(turned, both[0].plus(both[1]))).toBe(true);
});

test("equality needs no many-body state, and a large constant hides nothing", () => {
  const space = hilbertSpace(chain(200), spin());
  const h = term(space, "S.S", { neighbors: 1 });
  expect(sameOperator(commutator(h, term(space, "Sx")), h.times(0))).toBe(true);
  expect(sameOperator(h.plus(1e15), h.times(1.001).plus(1e15))).toBe(false);
  expect(sameOperator(h.power(0).times(0.1 + 0.2), h.power(0).times(0.3))).toBe(true);
});

test("tables number keys, merge and refill", () => {
  const space = hilbertSpace(2, electron());
  const index = (site, name) => ({ site, label: electron().labelOf(name) });
  const shared = indexTable(space, metric(["site", "orbital", "spin"]));
  expect(["cdn", "cdn+", "cup", "cup+"].map((name) => shared.numberOf(index(1, name)))).toEqual([2, 2, 3, 3]);
  const nambu = indexTable(space, metric(["nambu", "site", "orbital", "spin"]));
  expect([index(1, "cup"), index(0, "cdn+")].map((item) => nambu.numberOf(item))).toEqual([3, 4]);
  expect(metric().key({ site: 3, label: spin().labelOf("S+") })).toEqual([3, "+"]);
  const right = shared.refilled([index(1, "cup")]);
  expect([right.has(at(space, "nup", 1)), right.has(at(space, "n", 1))]).toEqual([true, false]);
  expect(right.union(shared.refilled(at(space, "n", 0))).numberOf(index(1, "cup+"))).toBe(2);
  expect(() => right.union(nambu)).toThrow(/metric/);
  expect(() => ordered(at(space, "n", 0), right)).toThrow(/holds no index/);
});

test("sizes past the limits are refused", () => {
  const n = term(hilbertSpace(1, fermion()), "n");
  expect(toText(normalOrdered(n.power(20)))).toBe("c†(0, 0) c(0, 0)");
  expect(() => normalOrdered(n.power(300))).toThrow(CapacityError);
  expect(() => n.power(2).power(600)).toThrow(CapacityError);
  expect(() => n.power(-1)).toThrow(/exponent/);
});
