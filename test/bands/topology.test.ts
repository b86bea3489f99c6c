import { afterAll, expect, test } from "vitest";
import { enlarged } from "../../src/algebra/supercell.js";
import {
  berryCurvature,
  chernNumber,
  configure,
  electron,
  fermion,
  fock,
  hilbertSpace,
  lattice,
  term,
  wilsonLoop,
  z2Index,
} from "../../src/index.js";

const TURN = 2 * Math.PI;
const cis = (angle, size = 1) => [size * Math.cos(angle), size * Math.sin(angle)];
const total = (terms) => terms.reduce((a, b) => a.plus(b));

/** Each hopping is [product, value, site, site, cell]; on-site energies are [product, value, site]. */
function model(cell, site, hoppings) {
  const space = hilbertSpace(lattice(cell), site);
  return total(
    hoppings.map(([op, value, a, b, offset]) =>
      term(space, op, offset ? { value, bonds: [[a, b, offset]], hc: true } : { value, sublattices: [a] }),
    ),
  );
}

const honeycomb = (hand = 1) => ({
  vectors: [
    [1, 0],
    [0.5, (hand * Math.sqrt(3)) / 2],
  ],
  positions: [
    [1 / 3, 1 / 3],
    [2 / 3, 2 / 3],
  ],
});
const SQUARE = {
  vectors: [
    [1, 0],
    [0, 1],
  ],
  positions: [
    [0, 0],
    [0, 0],
  ],
};
const haldaneTerms = (mass, t2, s = "") => [
  [`n${s}`, -mass, 0],
  [`n${s}`, mass, 1],
  ...[
    [0, 0],
    [-1, 0],
    [0, -1],
  ].map((cell) => [`c${s}+ c${s}`, -1, 0, 1, cell]),
  ...[
    [1, 0],
    [-1, 1],
    [0, -1],
  ].flatMap((cell) => [0, 1].map((a) => [`c${s}+ c${s}`, [0, a ? -t2 : t2], a, a, cell])),
];
const haldane = (mass, t2, hand = 1) => model(honeycomb(hand), fermion(), haldaneTerms(mass, t2));
const kaneMele = (mass, t2, more = []) =>
  model(honeycomb(), electron(), [...haldaneTerms(mass, t2, "up"), ...haldaneTerms(mass, -t2, "dn"), ...more]);
const lower = { grid: 10, bands: [0] };

afterAll(() => configure({ threads: 2 }));

test("the Haldane model has the sign of the Berry convention, in either hand of cell", () => {
  const found = chernNumber(haldane(0.2, 0.15), lower);
  expect(found).toMatchObject({ chern: -1, gapProven: true });
  expect(found.gap).toBeCloseTo(2 * (3 * Math.sqrt(3) * 0.15 - 0.2), 5);
  expect(chernNumber(haldane(0.2, 0.15), { grid: 10, bands: [1] }).chern).toBe(1);
  expect(chernNumber(haldane(0.2, 0.15, -1), lower).chern).toBe(1);
  expect(chernNumber(haldane(0.2, 0.15), { grid: 4, bands: [0, 1] })).toMatchObject({ chern: 0, gap: null });
});

test.each([1, 2, 5, 10, 24])("a grid of %i tells the two sides of a transition apart", (grid) => {
  const at = (shift) => chernNumber(haldane(3 * Math.sqrt(3) * 0.1 + shift, 0.1), { grid, bands: [0] });
  expect([at(-1e-5).chern, at(1e-5).chern]).toEqual([-1, 0]);
  expect(() => at(0)).toThrow(/gap closes/);
});

test("touchings between the points of the grid are refused", () => {
  expect(() => chernNumber(haldane(0, 0), lower)).toThrow(/gap closes.*0\.333333/);
  const crossing = model(SQUARE, fermion(), [
    ["c+ c", 1, 0, 0, [1, 0]],
    ["c+ c", 0.7, 0, 0, [0, 1]],
    ["n", 0.3, 1],
  ]);
  expect(() => chernNumber(crossing, lower)).toThrow(/gap closes/);
});

test("a whole turn of flux inside one plaquette is found", () => {
  // The Qi-Wu-Zhang model with hops of five cells covers the sphere 25 times, and looks constant on a 5 × 5 grid.
  const terms = [0, 1].flatMap((axis) => {
    const cell = axis ? [0, 5] : [5, 0];
    const [up, down] = axis
      ? [-0.5, 0.5]
      : [
          [0, -0.5],
          [0, -0.5],
        ];
    return [
      ["c+ c", 0.5, 0, 0, cell],
      ["c+ c", -0.5, 1, 1, cell],
      ["c+ c", up, 0, 1, cell],
      ["c+ c", down, 1, 0, cell],
    ];
  });
  const wide = model(SQUARE, fermion(), [["n", 1, 0], ["n", -1, 1], ...terms]);
  expect(Math.abs(chernNumber(wide, { grid: 5, bands: [0] }).chern)).toBe(25);
});

test.each([
  [1, 3],
  [2, 5],
  [3, 7],
  [1, 9],
])("Hofstadter bands at flux %i/%i follow the Diophantine rule", (p, q) => {
  const sites = [...Array(q).keys()];
  const cell = {
    vectors: [
      [q, 0],
      [0, 1],
    ],
    positions: sites.map((x) => [x / q, 0]),
  };
  const hofstadter = model(
    cell,
    fermion(),
    sites.flatMap((x) => [
      ["c+ c", -1, x, (x + 1) % q, [Number(x === q - 1), 0]],
      ["c+ c", cis((TURN * p * x) / q, -1), x, x, [0, 1]],
    ]),
  );
  const hall = (r) => sites.map((t) => t - (q - 1) / 2).find((t) => (p * t - r) % q === 0);
  const cherns = sites.map((band) => chernNumber(hofstadter, { grid: [4, 8], bands: [band] }).chern);
  expect(cherns).toEqual(sites.map((band) => hall(band + 1) - hall(band)));
  expect(cherns.reduce((a, b) => a + b)).toBe(0);
  expect(chernNumber(hofstadter, { grid: 6, bands: [2, 0] }).chern).toBe(cherns[0] + cherns[2]);
});

test("the curvature has the lattice's symmetry, the Dirac value at a valley, and the Chern number as its sum", () => {
  const { curvature, plaquetteArea, k1 } = berryCurvature(haldane(0.5, 0), { grid: 200, bands: [0] });
  const [i, j] = [66, 133];
  expect(k1[i]).toBeCloseTo(1 / 3, 2);
  // v²/2m², with v = √3/2.
  expect(Math.abs(curvature[i][j])).toBeCloseTo(1.5, 2);
  expect(curvature[j][i]).toBeCloseTo(-curvature[i][j], 8);
  expect(plaquetteArea * 200 ** 2).toBeCloseTo(TURN ** 2 / (Math.sqrt(3) / 2), 10);
  // A third of a turn takes (k₁, k₂) to (k₂ − k₁, −k₁) only if the orbitals stand where they are.
  expect(curvature[49][110] / ((curvature[60][150] + curvature[61][150]) / 2)).toBeCloseTo(1, 2);
  const coarse = berryCurvature(haldane(0.5, 0.1), { grid: [4, 5], bands: [0] });
  expect(coarse.curvature.flat().reduce((a, b) => a + b) * coarse.plaquetteArea).toBeCloseTo(-TURN, 10);
});

test("the Wannier centre of a dimerized chain lies on its strong bond", () => {
  const chain = (v, w) =>
    model({ vectors: [[1]], positions: [[0.1], [0.5]] }, fermion(), [
      ["c+ c", v, 0, 1, [0]],
      ["c+ c", w, 1, 0, [1]],
    ]);
  expect(wilsonLoop(chain(1, 0.5), lower).centers[0][0]).toBeCloseTo(0.3, 10);
  expect(wilsonLoop(chain(0.999, 1), { grid: 7, bands: [0] }).phases[0]).toBeCloseTo(0.8 * TURN, 10);
  expect(wilsonLoop(chain(1, 0.5), { grid: 7, bands: [0, 1] }).centers[0]).toEqual(
    [0.1, 0.5].map((x) => expect.closeTo(x, 10)),
  );
  expect(() => wilsonLoop(chain(1, 1), { grid: 7, bands: [0] })).toThrow(/gap closes/);
});

test.each([0, 1])("Wannier centres along direction %i wind by the Chern number", (along) => {
  const { phases } = wilsonLoop(haldane(0.2, 0.15), { grid: 30, bands: [0], along });
  const steps = phases.slice(1).map((phase, i) => (phase - phases[i]) / TURN);
  expect(steps.reduce((sum, step) => sum + step - Math.round(step), 0)).toBeCloseTo(along ? -1 : 1, 10);
});

const spinFlips = [
  ["cup+ cdn", [0.03, 0.04], 0, 1, [0, 0]],
  ["cdn+ cup", [-0.03, 0.04], 0, 1, [0, 0]],
];

test.each([0, 0.2, 0.45, 0.6, 1])(
  "Z2 at mass %f is the spin Chern number, and the parity of the centres' crossings",
  (mass) => {
    const expected = Math.abs(chernNumber(haldane(mass, 0.1), lower).chern);
    for (const grid of [2, 10]) expect(z2Index(kaneMele(mass, 0.1), { grid, filled: 2 }).z2).toBe(expected);
    const mixed = kaneMele(mass, 0.1, spinFlips);
    expect(z2Index(mixed, { grid: 8, bands: [2, 3] }).z2).toBe(expected);
    // Each passage of a centre through the cell's edge makes the sum of the centres jump by one.
    const sums = wilsonLoop(mixed, { grid: [30, 200], bands: [0, 1] })
      .centers.slice(0, 101)
      .map((pair) => ((pair[0] + 0.9) % 1) + ((pair[1] + 0.9) % 1));
    expect(sums.slice(1).filter((sum, i) => Math.abs(sum - sums[i]) > 0.5).length % 2).toBe(expected);
  },
);

test.each([-2, -0.5, 2, 3.5])("the planes of a cubic insulator of mass %f follow the parities", (mass) => {
  const cells = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const spins = [
    [
      ["cup+ cdn", [0, 0.5]],
      ["cdn+ cup", [0, 0.5]],
    ],
    [
      ["cup+ cdn", 0.5],
      ["cdn+ cup", -0.5],
    ],
    [
      ["cup+ cup", [0, 0.5]],
      ["cdn+ cdn", [0, -0.5]],
    ],
  ];
  const hops = cells.flatMap((cell, axis) =>
    [0, 1].flatMap((a) => [
      ...["cup+ cup", "cdn+ cdn"].map((op) => [op, 0.5 - a, a, a, cell]),
      ...spins[axis].map(([op, value]) => [op, value, a, 1 - a, cell]),
    ]),
  );
  const cubic = model(
    {
      vectors: cells,
      positions: [
        [0, 0, 0],
        [0, 0, 0],
      ],
    },
    electron(),
    [["n", mass, 0], ["n", -mass, 1], ...hops],
  );
  for (const normal of [0, 1, 2]) {
    for (const at of [0, 0.5]) {
      const inverted = [2, 0, 0, -2].filter((cosines) => mass + cosines + Math.cos(TURN * at) < 0).length;
      expect(z2Index(cubic, { grid: 6, filled: 2, plane: { normal, at } }).z2).toBe(inverted % 2);
    }
  }
  expect(() => chernNumber(cubic, { grid: 6, bands: [0, 1] })).toThrow(/plane/);
  expect(() => z2Index(cubic, { grid: 6, filled: 2, plane: { normal: 0, at: 0.2 } })).toThrow(/planes at 0 and 0.5/);
});

test.each([
  [1, 1],
  [5, 0],
])("p-wave superconductors at μ = %f have the index %i, whatever the phase of Δ", (mu, index) => {
  const cell = { vectors: SQUARE.vectors };
  const pWave = (s, turn, phase) => [
    [`n${s}`, -mu, 0],
    ...[
      [1, 0],
      [0, 1],
    ].flatMap((offset, axis) => [
      [`c${s}+ c${s}`, -1, 0, 0, offset],
      [`c${s}+ c${s}+`, cis(phase + (axis * turn * TURN) / 4, 0.3), 0, 0, offset],
    ]),
  ];
  expect(Math.abs(chernNumber(model(cell, fermion(), pWave("", 1, 0)), lower).chern)).toBe(index);
  for (const phase of [0, 0.7]) {
    const helical = model(cell, electron(), [...pWave("up", 1, phase), ...pWave("dn", -1, phase)]);
    expect(z2Index(helical, { grid: 10, filled: 2 }).z2).toBe(index);
  }
});

test("a time reversal of the user's may join orbitals at different places", () => {
  const { vectors, positions } = honeycomb();
  const second = haldaneTerms(0.1, -0.1).map(([op, value, a, b, cell]) => [op, value, a + 2, b + 2, cell]);
  const layers = model({ vectors, positions: [...positions, [0, 0.1], [0.9, 0.2]] }, fermion(), [
    ...haldaneTerms(0.1, 0.1),
    ...second,
  ]);
  const timeReversal = [
    [0, 0, 1, 0],
    [0, 0, 0, 1],
    [-1, 0, 0, 0],
    [0, -1, 0, 0],
  ];
  const index = (rows) => z2Index(layers, { grid: 8, filled: 2, timeReversal: rows }).z2;
  expect(index(timeReversal)).toBe(1);
  expect(() => index(undefined)).toThrow(/changes places.*timeReversal/);
  expect(() => index(timeReversal.map((row) => row.map(Math.abs)))).toThrow(/antisymmetric/);
  expect(() => index(timeReversal.map((row) => row.map((x) => 2 * x)))).toThrow(/unitary/);
});

test("bad input is refused", () => {
  // This term vanishes at all four invariant momenta.
  const drifting = kaneMele(
    0,
    0.1,
    ["cup+ cup", "cdn+ cdn"].map((op) => [op, [0, 1e-4], 0, 0, [1, 0]]),
  );
  expect(() => z2Index(drifting, { grid: 2, filled: 2, tolerance: 1e-6 })).toThrow(/breaks time reversal/);
  expect(z2Index(drifting, { grid: 2, filled: 2, tolerance: 1e-3 }).timeReversalDeviation).toBeCloseTo(4e-4, 10);
  expect(() => z2Index(kaneMele(0, 0), { grid: 10, filled: 2 })).toThrow(/gap closes/);
  expect(() => z2Index(kaneMele(0, 0.1), { grid: 9, filled: 2 })).toThrow(/even grid/);
  expect(() => z2Index(kaneMele(0, 0.1), { grid: 8, filled: 1 })).toThrow(/Kramers/);
  for (const bands of [[], [0, 0], [2], [0.5]])
    expect(() => chernNumber(haldane(1, 0), { grid: 4, bands })).toThrow(/bands/);
  expect(() => chernNumber(haldane(1, 0), { grid: 60000, bands: [0] })).toThrow(/limit/);
});

test("the invariants do not depend on the cell", () => {
  expect(
    chernNumber(
      enlarged(haldane(0.2, 0.15), [
        [1, 1],
        [2, -1],
      ]),
      { grid: 5, bands: [0, 1, 2] },
    ).chern,
  ).toBe(-1);
  expect(z2Index(enlarged(kaneMele(0.2, 0.1, spinFlips), [2, 2]), { grid: 4, filled: 8 }).z2).toBe(1);
  expect(z2Index(enlarged(kaneMele(0.8, 0.1, spinFlips), [3, 1]), { grid: 4, filled: 6 }).z2).toBe(0);
});

test("results have the same bits on any number of threads", () => {
  const [one, three] = [1, 3].map((threads) => {
    configure({ threads });
    return [berryCurvature, wilsonLoop].map((find) =>
      find(kaneMele(0.2, 0.1, spinFlips), { grid: 130, bands: [0, 1] }),
    );
  });
  expect(three).toEqual(one);
});

test("spin 3/2 has its own time reversal, under which a quadrupole is even and a moment odd", () => {
  const space = hilbertSpace(lattice({ kind: "square" }), fock({ statistics: "fermion", spins: 4 }));
  const flips = (sign) =>
    total([term(space, "c[3/2]+ c[1/2]", { hc: true }), term(space, "c[-1/2]+ c[-3/2]", { value: sign, hc: true })]);
  expect(z2Index(flips(-1), { grid: 2, filled: 2 })).toMatchObject({ z2: 0, timeReversalDeviation: 0 });
  expect(() => z2Index(flips(1), { grid: 2, filled: 2 })).toThrow(/breaks time reversal/);
});
