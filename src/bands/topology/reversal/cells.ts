// W is the same at all momenta only if Kramers partners are counted to the same cell. These are the guesses at such cells.
import type { Rows } from "../../../lattice/geometry.js";
import { Matrix } from "../../../math/arrays.js";
import { groupBy } from "../../../math/collections.js";
import { eigensystem } from "../../../math/eigensolver.js";
import { range } from "../../../math/integers.js";
import { multiply } from "../../../math/multiply.js";
import type { BlochModel } from "../../bloch-model.js";
import { eachHopping } from "../scales.js";

/** A squared hopping below this share of all those of either orbital is noise, and tells nothing of where they lie. */
const WEAKEST_LINK = 1e-6;

/** Whole numbers that leave coordinates close together if they agree modulo 1: the cut goes through the widest space. */
function wholeParts(coordinates: readonly number[]): number[] {
  const relative = coordinates.map((x) => x - coordinates[0]);
  const fractions = [...relative.map((x) => x - Math.floor(x)).sort((a, b) => a - b), 1];
  let [cut, widest] = [0, 0];
  for (let i = 1; i < fractions.length; i++) {
    const width = fractions[i] - fractions[i - 1];
    if (width > widest + 1e-3) [cut, widest] = [fractions[i] - width / 2, width];
  }
  return relative.map((x) => Math.floor(x - cut) + 1);
}

/** Each group of orbitals is cut by itself. */
function cellsOf(positions: Rows, groups: Iterable<readonly number[]>): number[][] {
  const cells = positions.map((): number[] => []);
  for (const group of groups) {
    for (const axis of positions[0].keys())
      for (const [m, whole] of wholeParts(group.map((i) => positions[i][axis])).entries()) cells[group[m]].push(whole);
  }
  return cells;
}

/** For each orbital, the first of those that hoppings join it to, given their squares as a symmetric table. */
function roots(weights: Float64Array, size: number): number[] {
  const root = range(size).fill(-1);
  for (let first = 0; first < size; first++) {
    if (root[first] >= 0) continue;
    root[first] = first;
    const reached = [first];
    for (const j of reached) {
      for (let i = 0; i < size; i++) {
        if (root[i] >= 0 || weights[i + size * j] === 0) continue;
        root[i] = first;
        reached.push(i);
      }
    }
  }
  return root;
}

/** The cells of the positions x that make the hoppings shortest: those with the least Σ |t|² (R + xⱼ − xᵢ)². */
function cellsByHoppings(model: BlochModel): number[][] {
  const [size, { dimension }] = [model.orbitals.length, model.lattice];
  const [squares, totals] = [new Float64Array(size * size), new Float64Array(size)];
  eachHopping(model, (i, j, _cell, re, im) => {
    if (i === j) return;
    for (const at of [i + size * j, j + size * i]) squares[at] += (re * re + im * im) / 2;
    totals[i] += re * re + im * im;
  });
  const weights = squares.map((weight, at) =>
    weight > WEAKEST_LINK * Math.min(totals[at % size], totals[Math.floor(at / size)]) ? weight : 0,
  );
  const root = roots(weights, size);
  // The equations are those of a network of springs, with the first orbital of each part tied to the origin.
  const springs = new Matrix(
    size,
    size,
    false,
    weights.map((weight) => -weight),
  );
  for (let i = 0; i < size; i++) {
    const stiffness = weights.subarray(size * i, size * (i + 1)).reduce((a, b) => a + b);
    springs.data[i + size * i] = (root[i] === i ? 2 * stiffness : stiffness) || 1;
  }
  const forces = new Matrix(size, dimension, false);
  eachHopping(model, (i, j, cell, re, im) => {
    if (weights[i + size * j] === 0) return;
    for (let axis = 0; axis < dimension; axis++) forces.data[i + size * axis] += (re * re + im * im) * cell[axis];
  });
  const { values, vectors } = eigensystem(springs);
  const modes = multiply(vectors, forces, { adjointA: true });
  const { data } = multiply(
    vectors,
    new Matrix(
      size,
      dimension,
      false,
      modes.data.map((x, at) => (values[at % size] > 0 ? x / values[at % size] : 0)),
    ),
  );
  const positions = range(size).map((i) => range(dimension).map((axis) => data[i + size * axis]));
  return cellsOf(positions, groupBy(range(size), (i) => root[i]).values());
}

/** For each orbital, the cell that it may really lie in: as it is listed, by its position, or by its hoppings. */
export function* cellGuesses(model: BlochModel): Generator<number[][]> {
  const positions = model.orbitals.map(({ position }) => position);
  const guesses = [
    () => positions.map((position) => position.map(() => 0)),
    () => cellsOf(positions, [range(positions.length)]),
    () => cellsByHoppings(model),
  ];
  const tried = new Set<string>();
  for (const guess of guesses) {
    const cells = guess();
    if (!tried.has(`${cells}`)) yield cells;
    tried.add(`${cells}`);
  }
}
