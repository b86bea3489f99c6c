// Files as Wannier90 writes them.

export const integers = (list) => list.map((x) => `${x}`.padStart(5)).join("");

/** The pairs (m, n), from 0, in the order of a file. */
export const pairsOf = (orbitals) =>
  Array.from({ length: orbitals ** 2 }, (_, pair) => [pair % orbitals, Math.floor(pair / orbitals)]);

export function countLines(orbitals, weights) {
  const lines = [`${orbitals}`.padStart(12), `${weights.length}`.padStart(12)];
  for (let i = 0; i < weights.length; i += 15) lines.push(integers(weights.slice(i, i + 15)));
  return lines;
}

/** An _hr.dat file in Wannier90's columns. `element(cell, m, n)` counts from 0. */
export function hrFile(orbitals, cells, weights, element) {
  const reals = (list) => list.map((x) => x.toFixed(6).padStart(12)).join("");
  const rows = cells.flatMap((cell) =>
    pairsOf(orbitals).map(([m, n]) => integers([...cell, m + 1, n + 1]) + reals(element(cell, m, n))),
  );
  return `${[" written on 21Dec2026 at 12:00:00", ...countLines(orbitals, weights), ...rows].join("\n")}\n`;
}

const exponential = (list) => list.map((x) => ` ${x.toExponential(8).replace(/e([-+])(\d)$/, "E$10$2")}`).join("");

/** A _tb.dat file, whose position operator holds nothing but the `centers`. */
export function tbFile(vectors, centers, cells, weights, element) {
  const blocks = (numbers) =>
    cells.flatMap((cell) => [
      "",
      integers(cell),
      ...pairsOf(centers.length).map(([m, n]) => integers([m + 1, n + 1]) + exponential(numbers(cell, m, n))),
    ]);
  const position = (cell, m, n) => centers[m].flatMap((x) => [m === n && !cell.some(Boolean) ? x : 0, 0]);
  const header = [" Néel order", ...vectors.map(exponential), ...countLines(centers.length, weights)];
  return `${[...header, ...blocks(element), ...blocks(position)].join("\n")}\n`;
}

/** A _wsvec.dat file. `shiftsOf(cell, m, n)` counts from 0. */
export function wsvecFile(orbitals, cells, shiftsOf) {
  const rows = cells.flatMap((cell) =>
    pairsOf(orbitals).flatMap(([n, m]) => {
      const shifts = shiftsOf(cell, m, n);
      return [[...cell, m + 1, n + 1], [shifts.length], ...shifts].map(integers);
    }),
  );
  return `${["## written on 21Dec2026 at 12:00:01  with use_ws_distance=.true.", ...rows].join("\n")}\n`;
}

const HOME = [0, 0, 0];
const pairElement = (_, m, n) => [m === n ? 0 : -2, 0];
// biome-ignore format: one matrix a line
export const [PAIR_VECTORS, PAIR_CENTERS] = [
  [[2, 0, 0], [0, 4, 0], [0, -0.5, 5]],
  [[0.5, 1, 0], [1.5, 1, 0]],
];

/**
 * Two orbitals half a cell apart, from a mesh of one momentum. The hopping of −2 between them belongs in halves to two
 * cells, so the bands are ±2 cos(πk₁) with the shifts, and ±2 without them.
 */
export const PAIR = {
  "pair_hr.dat": hrFile(2, [HOME], [1], pairElement),
  "pair_tb.dat": tbFile(PAIR_VECTORS, PAIR_CENTERS, [HOME], [1], pairElement),
  "pair_wsvec.dat": wsvecFile(2, [HOME], (_, m, n) => (m === n ? [HOME] : [HOME, [m - n, 0, 0]])),
  "pair.win": `! Néel order
num_wann = 2
begin unit_cell_cart
ang
2.0 0.0 0.0
0.0 4.0 0.0
0.0 -0.5 5.0
end unit_cell_cart
`,
  "pair_centres.xyz": `     3
 Wannier centres, Néel order
X   0.50000000   1.00000000   0.00000000
X   1.50000000   1.00000000   0.00000000
Xe -0.50000000   0.00000000   0.00000000
`,
  "sparse_hr.dat": `! Néel order
  2  ! Number of non-zeros lines of HmnR
  2  ! Number of Wannier functions
    0    0    0       1       2    -2.000000     0.000000
    0    0    0       2       1    -2.000000     0.000000
`,
};
