// Operators applied to states. None of this needs the operator to be Hermitian or to share a sector's symmetry.

import { spaceIn, type VectorSpace, vectorBytes, withSpace } from "../../bindings/vectors/index.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { requireSameSpace } from "../algebra/hilbert-space.js";
import { Operator } from "../algebra/operator.js";
import { Vector } from "../math/arrays.js";
import { remember } from "../math/collections.js";
import { type Complex, multiply, ONE } from "../math/complex.js";
import { asVector } from "../solvers/eigenpairs.js";
import { PLAIN, type SpaceMap } from "../solvers/linear-map.js";
import { residentBasis } from "./basis/basis.js";
import { packedMap } from "./product/packed-matrix.js";
import type { SectorProduct } from "./product/product.js";
import { restrict } from "./restriction.js";
import type { Sector } from "./sector.js";
import { requireSector } from "./sector.js";
import { requireState, State } from "./state.js";
import { targetSector } from "./transfer/target.js";
import { forEachFold, planTransfer, type Transfer } from "./transfer/transfer.js";

const identities = new WeakMap<HilbertSpace, Operator>();

export const identityOn = (space: HilbertSpace): Operator =>
  remember(identities, space, () => new Operator(space, [{ value: ONE, factors: [], repeated: false }]));

/** It leads from vectors of `source` to those of `space`. */
export interface TransferMap extends SpaceMap {
  readonly source: VectorSpace;
}

/** The map from a transfer's source into its middle sector, for `uses` vectors of which two are held at a time. */
export function transferMap(workspace: Workspace, transfer: Transfer, complex: boolean, uses: number): TransferMap {
  const { dimension, multiply } = transferProduct(workspace, transfer, complex, uses);
  const space = spaceIn(workspace, dimension, complex);
  return {
    space,
    source: space.like(transfer.source.dimension, complex),
    hermitian: false,
    multiply: space.lift(multiply),
  };
}

function transferProduct(workspace: Workspace, transfer: Transfer, complex: boolean, uses: number): SectorProduct {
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

/**
 * O|ψ⟩, not normalised, in the sector that O leads to. Given a `target`, it is projected onto that sector instead.
 * @throws {CapacityError} if the sector that it leads to cannot fit.
 */
export function applyOperator(operator: Operator, state: State, target?: Sector): State {
  requireState("The state", state);
  const transfer = planTransfer(operator, state.sector, target ?? targetSector(operator, state.sector));
  const complex = transfer.complex || state.stored.complex;
  if (state.sector.dimension === 0 || transfer.target.dimension === 0) {
    return new State(transfer.target, new Vector(transfer.target.dimension, complex));
  }
  return withWorkspace((workspace) => {
    const map = transferMap(workspace, transfer, complex, 1);
    const y = map.space.allocate();
    map.multiply([map.source.bring(state.stored)], [y], PLAIN);
    const image = map.space.store(y);
    return new State(
      transfer.target,
      transfer.needsFolding ? folded(workspace, transfer, asVector(image)) : image,
      "solver",
    );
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
  requireSector("The target", target);
  requireSameSpace("The state and the target sector", state.sector.space, target.space);
  return target === state.sector ? state : applyOperator(identityOn(state.sector.space), state, target);
}

/** ⟨bra|ket⟩, for states of any two sectors of one space. */
export function overlap(bra: State, ket: State): Complex {
  requireState("The bra", bra);
  requireState("The ket", ket);
  requireSameSpace("The bra and the ket", bra.sector.space, ket.sector.space);
  const pair =
    bra.sector.groupOrder < ket.sector.groupOrder
      ? [bra, projectState(ket, bra.sector)]
      : [projectState(bra, ket.sector), ket];
  const complex = pair.some(({ stored }) => stored.complex);
  return withSpace(pair[0].sector.dimension, complex, (space) => {
    const [re, im = 0] = space.overlaps([space.bring(pair[0].stored)], [space.bring(pair[1].stored)]);
    return [re, im];
  });
}
