// The two linear maps that the gap equation needs of an interaction: Γ from ρ, and Δ from t.
import { Matrix } from "../../math/arrays.js";
import { remember } from "../../math/collections.js";
import { type Complex, conjugate, scale } from "../../math/complex.js";
import type { FermionTerms, Hopping, Mode } from "../fermion-terms.js";

/** Orbital i in cell 0 with orbital j in `cell`. */
export type OrbitalPair = Pick<Hopping, "i" | "j" | "cell">;

/** The field of slot `target` gains `value` times the amplitude of slot `source`. */
interface Link {
  readonly target: number;
  readonly source: number;
  readonly value: Complex;
}

export class Vertex {
  readonly slots: OrbitalPair[] = [];
  readonly links: Link[] = [];
  private readonly numbers = new Map<string, number>();

  slot(first: Mode, second: Mode): number {
    const pair = { i: first.orbital, j: second.orbital, cell: second.cell.map((x, axis) => x - first.cell[axis]) };
    return remember(this.numbers, `${pair.i} ${pair.j} ${pair.cell}`, () => this.slots.push(pair) - 1);
  }

  /** Both lists hold a real and an imaginary part for each slot. */
  fields(amplitudes: ArrayLike<number>): number[] {
    const fields = new Array<number>(2 * this.slots.length).fill(0);
    for (const { target, source, value } of this.links) {
      const [re, im] = [amplitudes[2 * source], amplitudes[2 * source + 1]];
      fields[2 * target] += value[0] * re - value[1] * im;
      fields[2 * target + 1] += value[0] * im + value[1] * re;
    }
    return fields;
  }

  matrix(): Matrix {
    const size = this.slots.length;
    const matrix = new Matrix(size, size, true);
    for (const { target, source, value } of this.links) {
      matrix.data[2 * (target + size * source)] += value[0];
      matrix.data[2 * (target + size * source) + 1] += value[1];
    }
    return matrix;
  }
}

const withConjugates = ({ interactions }: FermionTerms): { modes: readonly Mode[]; value: Complex }[] =>
  interactions.flatMap(({ modes, value, diagonal }) => [
    { modes, value },
    ...(diagonal ? [] : [{ modes: [modes[2], modes[3], modes[0], modes[1]], value: conjugate(value) }]),
  ]);

/** Δ₁₂ = Σ V t₃₄, with one slot for a pair and its reverse. */
export function pairingVertex(terms: FermionTerms): Vertex {
  const vertex = new Vertex();
  for (const { modes, value } of withConjugates(terms)) {
    vertex.links.push({ target: vertex.slot(modes[0], modes[1]), source: vertex.slot(modes[2], modes[3]), value });
  }
  return vertex;
}

/** Γ from ρ, over ordered pairs. The first slots are the densities of the orbitals. */
export function normalVertex(terms: FermionTerms, channels: readonly string[]): Vertex {
  const vertex = new Vertex();
  const cell = terms.lattice.vectors.map(() => 0);
  const densities = terms.orbitals.map((_, orbital) => vertex.slot({ orbital, cell }, { orbital, cell })).length;
  for (const { modes, value } of withConjugates(terms)) {
    for (const created of [0, 1]) {
      for (const removed of [2, 3]) {
        const target = vertex.slot(modes[created], modes[removed]);
        const source = vertex.slot(modes[5 - removed], modes[1 - created]);
        if (!channels.includes(Math.max(target, source) < densities ? "hartree" : "fock")) continue;
        vertex.links.push({ target, source, value: scale(value, removed - created === 2 ? 1 : -1) });
      }
    }
  }
  return vertex;
}
