// O|ψ⟩ for some operators and states of one sector, with each state brought into the space once.
import { type Ket, spaceIn, type VectorSpace } from "../../bindings/vectors/index.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { requireList } from "../checks.js";
import { InputError } from "../errors.js";
import { Matrix } from "../math/arrays.js";
import type { Complex } from "../math/complex.js";
import { PLAIN } from "../solvers/linear-map.js";
import { transferMap } from "./apply.js";
import { requireState, type State } from "./state.js";
import { planTransfer } from "./transfer/transfer.js";

/** The next operator needs two vectors, which may be complex where the held ones are real. */
const SPARE_VECTORS = 4;

/** Copies of the states that last for the whole call, as far as they leave half of the memory free. */
class HeldStates {
  private readonly held = { real: [] as Ket[], complex: [] as Ket[] };
  private bytes = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly states: readonly State[],
  ) {}

  at(index: number, complex: boolean): Ket | undefined {
    const held = complex ? this.held.complex : this.held.real;
    if (held[index]) return held[index];
    const { stored } = this.states[index];
    const space = spaceIn(this.workspace, stored.length, complex);
    const copy = space.availableBytes > this.bytes + SPARE_VECTORS * space.vectorBytes && space.tryAllocate();
    if (!copy) return undefined;
    this.bytes += space.vectorBytes;
    held[index] = space.load(stored, copy);
    return copy;
  }
}

/** The part of O|states[index]⟩ within the sector. */
interface Image {
  readonly index: number;
  readonly complex: boolean;
  /** Its product with ⟨states[bra]|, as one number or two. */
  overlap(bra: number): Float64Array;
}

/** For each operator, what `visit` makes of its image of each state. Holding the states pays if they are `reused`. */
function mapImages<T>(
  operators: readonly Operator[],
  states: readonly State[],
  reused: boolean,
  visit: (image: Image) => T,
): T[][] {
  requireOneSector(states);
  if (states.length === 0) return operators.map(() => []);
  const { sector } = states[0];
  return withWorkspace((outer) => {
    const held = reused ? new HeldStates(outer, states) : undefined;
    return operators.map((operator) =>
      withWorkspace((workspace) => {
        const transfer = planTransfer(operator, sector, sector);
        const complex = transfer.complex || states.some(({ stored }) => stored.complex);
        const { space, multiply } = transferMap(workspace, transfer, complex, states.length);
        const [image, copied] = [space.allocate(), oneAtATime(space, states)];
        const ket = (i: number): Ket => space.inPlace(states[i].stored) ?? held?.at(i, complex) ?? copied(i);
        return states.map((_, index) => {
          multiply([ket(index)], [image], PLAIN);
          return visit({ index, complex, overlap: (bra) => space.overlaps([ket(bra)], [image]) });
        });
      }),
    );
  });
}

/** Gives each state in the same vector, which holds the last one that was asked for. */
function oneAtATime(space: VectorSpace, states: readonly State[]): (index: number) => Ket {
  let last: { index: number; ket: Ket } | undefined;
  return (index) => {
    if (last?.index !== index) last = { index, ket: space.load(states[index].stored, last?.ket) };
    return last.ket;
  };
}

function requireOneSector(states: readonly State[]): void {
  requireList("states", states);
  for (const [i, state] of states.entries()) {
    requireState(`states[${i}]`, state);
    if (state.sector.equals(states[0].sector)) continue;
    throw new InputError(
      `The states must share a sector, but states[${i}] is of ${state.sector}, not ${states[0].sector}.`,
    );
  }
}

/** For each operator, ⟨ψ|O|ψ⟩ in each state. */
export const diagonalElements = (operators: readonly Operator[], states: readonly State[]): Complex[][] =>
  mapImages(operators, states, operators.length > 1, ({ index, overlap }): Complex => {
    const [re, im = 0] = overlap(index);
    return [re, im];
  });

/** ⟨states[i]|O|states[j]⟩, for states of one sector. */
export function matrixElements(operator: Operator, states: readonly State[]): Matrix {
  let elements = new Matrix(0, 0, false);
  mapImages([operator], states, true, ({ index, complex, overlap }) => {
    if (index === 0) elements = new Matrix(states.length, states.length, complex);
    const { data } = elements.column(index);
    for (const row of states.keys()) data.set(overlap(row), complex ? 2 * row : row);
  });
  return elements;
}
