// Each kernel by itself, for the playground and for bench/. "Bytes" are those that it cannot avoid moving.
import { withSpace } from "../../bindings/vectors/index.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { residentBasis } from "../exact/basis/basis.js";
import { restrictHamiltonian, type SectorMap } from "../exact/restriction.js";
import { type Sector, type SectorOptions, sector } from "../exact/sector.js";
import { xxz } from "../models/chains.js";

/** The seconds that one call of `work` takes. */
export type Timer = (work: () => void) => number;

export interface KernelTiming {
  readonly states: number;
  /** Of the matrix, off its diagonal. */
  readonly entries?: number;
  readonly bytes: number;
  readonly seconds: number;
}

interface Ring {
  readonly hamiltonian: Operator;
  readonly chosen: Sector;
  readonly states: number;
  readonly entries: number;
}

type Strategy = "split" | "packed" | "onTheFly";

/** A Heisenberg ring of L spins with sz = 0, which has on average L² / 2(L − 1) antiparallel bonds. */
export function ringProblem(length: number, options?: SectorOptions): Ring {
  const { hamiltonian } = xxz({ length });
  const chosen = sector(hamiltonian.space, { sz: 0, ...options });
  const states = chosen.dimension;
  return { hamiltonian, chosen, states, entries: (states * length ** 2) / (2 * length - 2) };
}

const mapOf = (workspace: Workspace, { hamiltonian, chosen }: Ring, strategy: Strategy): SectorMap =>
  restrictHamiltonian(workspace, hamiltonian, chosen, { strategy, purpose: "A benchmark", reserve: () => 0 });

export function timeProduct(ring: Ring, strategy: Strategy, timer: Timer): KernelTiming {
  return withWorkspace((workspace) => {
    const { states, entries } = ring;
    const map = mapOf(workspace, ring, strategy);
    const vectors = map.space;
    const [x, y] = [vectors.allocate(), vectors.allocate()];
    vectors.fillNoise(x, 1n);
    vectors.fillNoise(y, 2n);
    const seconds = timer(() => map.multiply([x], [y], { a: 1, b: 0, c: -1 }));
    const matrixBytes = { split: 0, packed: 4 * entries + 11 * states, onTheFly: 9 * states };
    return { states, entries, seconds, bytes: 3 * vectors.vectorBytes + matrixBytes[strategy] };
  });
}

const afresh = (build: (workspace: Workspace) => unknown) => (): void =>
  withWorkspace((workspace) => {
    workspace.evictIdle();
    build(workspace);
  });

export function timeBasis({ chosen, states }: Ring, timer: Timer): KernelTiming {
  return { states, seconds: timer(afresh((workspace) => residentBasis(workspace, chosen))), bytes: 15 * states };
}

export function timeMatrix(ring: Ring, timer: Timer): KernelTiming {
  return withWorkspace((outer) => {
    const { chosen, states, entries } = ring;
    residentBasis(outer, chosen);
    const seconds = timer(afresh((workspace) => mapOf(workspace, ring, "packed")));
    return { states, entries, seconds, bytes: 4 * entries + 19 * states };
  });
}

export function timeUpdate(states: number, timer: Timer): KernelTiming {
  return withSpace(states, false, (vectors) => {
    const [x, y] = [vectors.allocate(), vectors.allocate()];
    vectors.fillNoise(x, 1n);
    vectors.fillNoise(y, 2n);
    return { states, seconds: timer(() => vectors.update(y, 0.5, x, 0.5)), bytes: 3 * vectors.vectorBytes };
  });
}
