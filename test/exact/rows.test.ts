// Bases and rows at sizes that take the kernels' fast paths, against orbits that are worked out one word at a time.
import { expect, test } from "vitest";
import { copyWords } from "../../bindings/basis/basis.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { expand } from "../../src/algebra/mode-products.js";
import { residentBasis } from "../../src/exact/basis/basis.js";
import { compile } from "../../src/exact/product/entries.js";
import {
  boson,
  electron,
  fermion,
  hilbertSpace,
  sector,
  sparseMatrix,
  spin,
  square,
  sum,
  term,
} from "../../src/index.js";
import { parity64, range } from "../../src/math/integers.js";
import { orbitOf } from "../../src/symmetry/orbit.js";
import { dimensionByTraces } from "../../src/symmetry/trace.js";
import { expectClose } from "../support/expect.js";
import { ring } from "../support/sectors.js";

const SAMPLES = 12;
const exchange = [
  ["S.S", { neighbors: 1 }],
  ["S.S", { neighbors: 2, value: 0.375 }],
];
const hop = (...ops) => ops.map((op) => [op, { neighbors: 1, hc: true }]);
const tJ = [...hop("cup+ cup", "cdn+ cdn"), exchange[0]];
const blockade = [{ pattern: [0.5, 0.5], neighbors: 1 }];
const projected = electron({ doubleOccupancy: false });

/** ⟨row|H|column⟩ for each column of a row, from the operator's entries and the orbits of the neighbours. */
function rowByOrbits({ group }, entries, word, indices) {
  const row = new Map();
  const size = orbitOf(group, word).phases.size;
  for (const { mask, pattern, flip, signMask, value } of entries) {
    if ((word & mask) !== pattern) continue;
    const { phases } = flip ? orbitOf(group, word ^ flip) : { phases: undefined };
    const least = phases ? BigUint64Array.from(phases.keys()).sort()[0] : word;
    const column = indices.get(least);
    if (column === undefined) continue;
    const [re, im] = phases ? group.root(-phases.get(least)) : [1, 0];
    const factor = (-1) ** parity64(word & signMask) * Math.sqrt(size / (phases?.size ?? size));
    const [a, b] = row.get(column) ?? [0, 0];
    row.set(column, [a + factor * (value[0] * re - value[1] * im), b + factor * (value[0] * im + value[1] * re)]);
  }
  return [...row].filter(([, value]) => Math.hypot(...value) > 1e-12).sort(([a], [b]) => a - b);
}

test.each([
  ["an odd inversion", ring(20), { sz: 0, momentum: [10], reflection: -1, spinInversion: -1 }, exchange, true],
  ["an inversion at a complex momentum", ring(18), { sz: 0, momentum: [5], spinInversion: -1 }, exchange, true],
  ["an inversion of two bits a site", ring(9, spin(1.5)), { momentum: [2], spinInversion: -1 }, exchange, true],
  ["an inversion that is no XOR", ring(11, spin(1)), { sz: 0, momentum: [3], spinInversion: -1 }, exchange, true],
  ["a torus", hilbertSpace(square([5, 4]), spin()), { sz: 0, momentum: [0, 2], spinInversion: 1 }, exchange, true],
  ["keys that drop bits", ring(30), { up: 6, momentum: [7] }, exchange, true],
  ["words of 64 bits, with many ties", ring(64), { up: 4, momentum: [3] }, exchange.slice(0, 1), false],
  ["fermions", ring(20, fermion()), { particles: 10, momentum: [3] }, hop("c+ c"), true],
  ["fermions with ties", ring(40, fermion()), { particles: 4, momentum: [20], reflection: -1 }, hop("c+ c"), undefined],
  ["t-J sites", ring(12, projected), { up: 5, down: 5, momentum: [1] }, tJ, undefined],
  ["electrons", ring(8, electron()), { particles: 8, momentum: [1] }, tJ, true],
  ["bosons of three bits", ring(11, boson(5)), { particles: 9, momentum: [4] }, hop("b+ b"), false],
  ["neighbours that are excluded", ring(30), { exclude: blockade, momentum: [2] }, [["X", {}]], undefined],
  ["no group", ring(16), { sz: 0 }, exchange, true],
])("the basis and the rows are right with %s", (_, space, options, terms, isTree) => {
  const chosen = sector(space, options);
  const { group, filter } = chosen;
  const hamiltonian = sum(
    space,
    terms.map(([op, where]) => term(space, op, where)),
  );
  const basis = withWorkspace((workspace) => {
    const listed = residentBasis(workspace, chosen);
    return { isTree: listed.isTree, words: copyWords(listed) };
  });
  const { words } = basis;
  if (isTree !== undefined) expect(basis.isTree).toBe(isTree);
  expect(BigInt(words.length)).toBe(dimensionByTraces(filter, group));
  expect(words.every((word, i) => i === 0 || words[i - 1] < word)).toBe(true);
  const indices = new Map(Array.from(words, (word, i) => [word, i]));
  const { entries } = compile(space.layout, expand(hamiltonian));
  const { rowStarts, columnIndices, data, complex } = sparseMatrix(hamiltonian, chosen);
  const valueAt = (k) => (complex ? [data[2 * k], data[2 * k + 1]] : [data[k], 0]);
  for (const i of range(SAMPLES).map((k) => Math.floor((k * (words.length - 1)) / (SAMPLES - 1)))) {
    const { phases, cancels } = orbitOf(group, words[i]);
    expect(!cancels && [...phases.keys()].every((image) => image >= words[i])).toBe(true);
    const wanted = rowByOrbits(chosen, entries, words[i], indices);
    const places = range(rowStarts[i + 1] - rowStarts[i]).map((k) => rowStarts[i] + k);
    expect(places.map((k) => columnIndices[k])).toEqual(wanted.map(([column]) => column));
    expectClose(
      places.flatMap(valueAt),
      wanted.flatMap(([, value]) => value),
    );
  }
  // A wrong entry in any other row would lack its mirror image.
  let worst = 0;
  for (let i = 0; i < words.length; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      let mirror = rowStarts[columnIndices[k]];
      const end = rowStarts[columnIndices[k] + 1];
      while (mirror < end && columnIndices[mirror] !== i) mirror++;
      const [[a, b], [c, d]] = [valueAt(k), mirror < end ? valueAt(mirror) : [0, 0]];
      worst = Math.max(worst, Math.abs(a - c), Math.abs(b + d));
    }
  }
  expect(worst).toBeLessThan(1e-12);
});
