import { CapacityError, formatBytes } from "../src/errors.js";
import { MAX_MEMORY } from "./engine.js";
import { withWorkspace } from "./workspace.js";

/** What one stage of a calculation asks for. The stage itself and the plan of a job read the same figures. */
export interface Demand {
  /** The working memory without which it is refused. */
  readonly bytes: number;
  /** The subject of that refusal, such as "Finding the lowest level", and what to do then. */
  readonly purpose: string;
  readonly advice?: string;
  /** How it holds H, if it does. */
  readonly strategy?: "split" | "packed" | "dense";
  /** An estimate of the working memory that it takes besides, as far as that is free. */
  readonly extraBytes?: number;
  /** The states that it copies out of the working memory. */
  readonly stateBytes?: number;
}

/** @throws {CapacityError} if the memory is not available. */
export const requireDemand = ({ bytes, purpose, advice }: Demand): void =>
  withWorkspace((workspace) => workspace.requireBytes(bytes, purpose, advice));

export const demandFits = ({ bytes }: Demand): boolean =>
  withWorkspace((workspace) => bytes <= workspace.availableBytes);

/** As much of `bytes` as one call can use on the largest machine; by default, all that it can use there. */
export const usableBytes = (bytes = Infinity): number => Math.min(bytes, MAX_MEMORY);

export const fitsSomeMachine = (bytes: number): boolean => bytes <= usableBytes();

/** For work that may run elsewhere. @throws {CapacityError} with the words of `refusal`, which is told the limit. */
export function requireSomeMachine(bytes: number, refusal: (limit: string) => string): void {
  if (!fitsSomeMachine(bytes)) throw new CapacityError(refusal(formatBytes(usableBytes())));
}
