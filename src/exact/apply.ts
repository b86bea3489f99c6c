// Operators applied to states. None of this needs the operator to be Hermitian or to share a sector's symmetry.
import { VectorSpace, vectorBytes } from "../../bindings/vector-space.js";
import { type Block, type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { Operator } from "../algebra/operator.js";
import { requireList } from "../checks.js";
import { InputError } from "../errors.js";
import { Matrix, Vector } from "../math/arrays.js";
import { remember } from "../math/collections.js";
import { type Complex, multiply, ONE } from "../math/complex.js";
import { residentBasis } from "./basis/basis.js";
import { packedMap } from "./product/packed-matrix.js";
import type { SectorProduct } from "./product/product.js";
import { restrict } from "./restriction.js";
import type { Sector } from "./sector.js";
import { requireState, State } from "./state.js";
import { targetSector } from "./transfer/target.js";
import { forEachFold, planTransfer, type Transfer } from "./transfer/transfer.js";

const PLAIN = { a: 1, b: 0, c: 0 };
const identities = new WeakMap<HilbertSpace, Operator>();

const identityOn = (space: HilbertSpace): Operator =>
  remember(identities, space, () => new Operator(space, [{ value: ONE, factors: [], repeated: false }]));

/** The product from a transfer's source into its middle sector, for `uses` vectors of which two are held at a time. */
export function transferMap(workspace: Workspace, transfer: Transfer, complex: boolean, uses: number): SectorProduct {
  const { source, middle, operator } = transfer;
  const seldom = uses < 3;
  if (middle === source) {
    const reserve = (dimension: number): number => 2 * vectorBytes(dimension, complex);
    return restrict(workspace, operator, source, { purpose: "Applying an operator", reserve, complex, seldom });
  }
  const [rows, columns] = [middle, source].map((sector) => residentBasis(workspace, sector));
  const bytes = vectorBytes(rows.dimension + columns.dimension, complex);
  workspace.requireBytes(bytes, "Applying an operator");
  return packedMap(workspace, { operator, rows, columns, complex, reserve: seldom ? Infinity : bytes });
}

/** A copy of a state's amplitudes in linear memory, or over what `block` holds. */
export function loadState(space: VectorSpace, { amplitudes }: State, block = space.allocate()): Block {
  space.write(block, (space.complex ? amplitudes.toComplex() : amplitudes).data);
  return block;
}

/**
 * O|ψ⟩, not normalised, in the sector that O leads to. Given a `target`, it is projected onto that sector instead.
 * @throws {CapacityError} if the sector that it leads to cannot fit.
 */
export function applyOperator(operator: Operator, state: State, target?: Sector): State {
  requireState("The state", state);
  const transfer = planTransfer(operator, state.sector, target ?? targetSector(operator, state.sector));
  const complex = transfer.complex || state.amplitudes.complex;
  const { source, middle } = transfer;
  if (source.dimension === 0 || transfer.target.dimension === 0) {
    return new State(transfer.target, new Vector(transfer.target.dimension, complex));
  }
  return withWorkspace((workspace) => {
    const map = transferMap(workspace, transfer, complex, 1);
    const [from, to] = [source, middle].map(({ dimension }) => new VectorSpace(workspace, dimension, complex));
    const y = to.allocate();
    map.multiply([loadState(from, state)], [y], PLAIN);
    const image = new Vector(to.dimension, complex, to.read(y));
    return new State(transfer.target, transfer.needsFolding ? folded(workspace, transfer, image) : image);
  });
}

function folded(workspace: Workspace, transfer: Transfer, image: Vector): Vector {
  const result = new Vector(transfer.target.dimension, image.complex);
  forEachFold(workspace, transfer, (from, to, overlap) => {
    const [re, im] = multiply(overlap, image.at(from));
    result.data[image.complex ? 2 * to : to] += re;
    if (image.complex) result.data[2 * to + 1] += im;
  });
  return result;
}

/**
 * The part of a state that lies in another sector of its space. In a sector with fewer symmetries that is the whole state,
 * written in that sector's basis.
 */
export function projectState(state: State, target: Sector): State {
  requireState("The state", state);
  return target === state.sector ? state : applyOperator(identityOn(state.sector.space), state, target);
}

/** ⟨bra|ket⟩, for states of any two sectors of one space. */
export function overlap(bra: State, ket: State): Complex {
  requireState("The bra", bra);
  requireState("The ket", ket);
  const pair =
    bra.sector.groupOrder < ket.sector.groupOrder
      ? [bra, projectState(ket, bra.sector)]
      : [projectState(bra, ket.sector), ket];
  const complex = pair.some(({ amplitudes }) => amplitudes.complex);
  return withWorkspace((workspace) => {
    const space = new VectorSpace(workspace, pair[0].sector.dimension, complex);
    const [re, im = 0] = space.overlaps([loadState(space, pair[0])], [loadState(space, pair[1])]);
    return [re, im];
  });
}

/** Calls `visit` with each state and the part of O|state⟩ within their common sector, both in linear memory. */
export function forEachImage(
  operator: Operator,
  states: readonly State[],
  visit: (space: VectorSpace, state: Block, image: Block, index: number) => void,
): void {
  requireList("states", states);
  for (const [i, state] of states.entries()) {
    requireState(`states[${i}]`, state);
    if (!state.sector.equals(states[0].sector)) {
      throw new InputError(
        `The states must share a sector, but states[${i}] is of ${state.sector}, not ${states[0].sector}.`,
      );
    }
  }
  if (states.length === 0) return;
  const { sector } = states[0];
  const transfer = planTransfer(operator, sector, sector);
  const complex = transfer.complex || states.some(({ amplitudes }) => amplitudes.complex);
  withWorkspace((workspace) => {
    const map = transferMap(workspace, transfer, complex, states.length);
    const space = new VectorSpace(workspace, map.dimension, complex);
    const [x, y] = [space.allocate(), space.allocate()];
    for (const [index, state] of states.entries()) {
      map.multiply([loadState(space, state, x)], [y], PLAIN);
      visit(space, x, y, index);
    }
  });
}

/** ⟨states[i]|O|states[j]⟩, for states of one sector. */
export function matrixElements(operator: Operator, states: readonly State[]): Matrix {
  let elements = new Matrix(0, 0, false);
  forEachImage(operator, states, (space, bra, image, column) => {
    if (column === 0) elements = new Matrix(states.length, states.length, space.complex);
    for (const [row, state] of states.entries()) {
      const element = space.overlaps([loadState(space, state, bra)], [image]);
      elements.column(column).data.set(element, row * element.length);
    }
  });
  return elements;
}
