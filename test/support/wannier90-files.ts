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
