import type { Ket } from "../../bindings/vectors/index.js";
import { requireFiniteProduct, unitFor } from "./eigenpairs.js";
import type { HermitianMap } from "./linear-map.js";

/** A β below this share of ‖H‖ is rounding: the Krylov space is invariant. */
const BREAKDOWN = 64 * Number.EPSILON;

/** H − origin in the Krylov space of one vector. It holds all that ⟨v|f(H)|v⟩ depends on. */
export interface Chain {
  readonly diagonal: number[];
  /** As long as `diagonal`: the last entry leads out of the matrix, and is 0 if the space is exhausted. */
  readonly offDiagonal: number[];
}

const isExhausted = ({ offDiagonal }: Chain): boolean => offDiagonal.at(-1) === 0;

/** Where energies are counted from, and a rough size of H. */
export interface EnergyScale {
  readonly origin: number;
  readonly norm: number;
}

interface Run {
  readonly chain: Chain;
  /** `current` is `length` times the newest Lanczos vector, and `previous` likewise. */
  current: Ket;
  previous: Ket;
  length: number;
  previousLength: number;
}

/**
 * Lanczos recurrences from given vectors, which share each product. They take two vectors apiece and never
 * reorthogonalize: lost orthogonality repeats nodes of the quadrature, but leaves the sum of their weights right.
 */
export class Chains {
  readonly chains: readonly Chain[];
  private running: Run[];
  private size: number;

  /** Each start lies in the part that is meant, and none is zero. Both lists of vectors are overwritten. */
  constructor(
    private readonly map: HermitianMap,
    vectors: { readonly starts: readonly Ket[]; readonly spares: readonly Ket[] },
    private readonly scale: EnergyScale,
  ) {
    const { space } = map;
    this.size = scale.norm;
    this.running = vectors.starts.map((current, i) => ({
      chain: { diagonal: [], offDiagonal: [] },
      current,
      previous: vectors.spares[i],
      length: space.scale(current, 1 / space.norm(current)),
      previousLength: 1,
    }));
    this.chains = this.running.map(({ chain }) => chain);
  }

  get isDone(): boolean {
    return this.running.length === 0;
  }

  /** Ends the chains that pass the test. An exhausted chain ends by itself. */
  stop(isLongEnough: (chain: Chain, index: number) => boolean): void {
    this.running = this.running.filter(({ chain }) => !isLongEnough(chain, this.chains.indexOf(chain)));
  }

  advance(): void {
    const { running } = this;
    const { space, projector } = this.map;
    if (running.length === 0) return;
    const carried = running.map((run) => ((run.chain.offDiagonal.at(-1) ?? 0) * run.length) / run.previousLength);
    // The product has one coefficient for the whole block, so the other chains bring their vectors to that of the first.
    for (let i = 1; i < running.length && carried[0] > 0; i++) {
      space.scale(running[i].previous, carried[i] / carried[0]);
    }
    const overlaps = this.map.multiply(
      running.map(({ current }) => current),
      running.map(({ previous }) => previous),
      { a: 1, b: -this.scale.origin, c: carried[0] && -carried[0] },
    );
    running.forEach((run, i) => {
      const { current, previous: next, length, chain } = run;
      const alpha = overlaps[i] / length ** 2;
      requireFiniteProduct(alpha);
      this.size = Math.max(this.size, Math.abs(alpha));
      const unit = unitFor(this.size);
      let nextLength = space.update(next, -alpha / unit / length, current, 1 / unit / length);
      if (projector) {
        projector.apply([next]);
        nextLength = space.norm(next);
      }
      requireFiniteProduct(nextLength);
      chain.diagonal.push(alpha);
      const beta = nextLength * unit;
      chain.offDiagonal.push(beta <= BREAKDOWN * this.size ? 0 : beta);
      this.size = Math.max(this.size, beta);
      Object.assign(run, { current: next, previous: current, length: nextLength, previousLength: length });
    });
    this.stop(isExhausted);
  }
}
