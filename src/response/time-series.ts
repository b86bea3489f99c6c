// Correlators in any pure or mixed state, with O(t) = e^{iHt} O e^{−iHt}.

import { withWorkspace } from "../../bindings/workspace.js";
import { type Operator, requireOperator } from "../algebra/operator.js";
import { requireKnownKeys, requireNumbers, requireOneOf } from "../checks.js";
import { identityOn } from "../exact/apply.js";
import { checkHamiltonian } from "../exact/restriction.js";
import type { Sector } from "../exact/sector.js";
import { termsIn } from "../exact/sector-terms.js";
import type { State } from "../exact/state.js";
import { requireOperatorOn } from "../exact/transfer/target.js";
import { largestMagnitude } from "../math/arrays.js";
import { add, type Complex, modulus, scale, ZERO } from "../math/complex.js";
import { type MixedState, type Mixture, mixturesOf } from "../measure/mixed-state.js";
import { Eigenbases } from "./eigenbases.js";
import { type ChainSettings, chainSettings, type LanczosOptions } from "./excitations.js";
import { type OperatorPair, PairEvolution } from "./pair-evolution.js";

const METHODS = ["exact", "chebyshev"] as const;

export interface TimeSeriesOptions extends Pick<LanczosOptions, "strategy" | "onProgress"> {
  readonly times: readonly number[] | Float64Array;
  /** "exact" goes through the eigenbases, and "chebyshev" evolves each state. Default: the quicker. */
  readonly method?: (typeof METHODS)[number];
  /** The truncation error of the evolved states, relative to their norms. Default: 1e-12. */
  readonly tolerance?: number;
}

/**
 * ⟨ψ|A(t) B|ψ⟩ or tr(ρ A(t) B) at each time, with the state as it is, normalised or not. A and B may lead out of the
 * state's sector, but H must keep it. It costs the evolution of two vectors for each state, or the eigenbases.
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the sector.
 * @throws {CapacityError} if the vectors or matrices cannot fit, or a time is too long.
 * @example timeSeries(H, neel, szAt(3), szAt(0), { times: [0, 1, 2] });
 */
export function timeSeries(
  hamiltonian: Operator,
  state: State | MixedState,
  a: Operator,
  b: Operator,
  options: TimeSeriesOptions,
): Complex[] {
  requireKnownKeys("The options", options, ["times", "method", "tolerance", "strategy", "onProgress"]);
  requireNumbers("times", options.times);
  const times = Float64Array.from(options.times);
  const settings = chainSettings(options, 1e-12);
  if (options.method !== undefined) requireOneOf("method", options.method, METHODS);
  const mixtures = mixturesOf(state);
  for (const { sector } of mixtures) {
    for (const operator of [a, b]) requireOperatorOn(operator, sector);
    checkHamiltonian(hamiltonian, sector);
  }
  const pair = { later: a.adjoint(), earlier: b };
  return mixtures
    .filter(({ sector }) => sector.dimension > 0)
    .map((mixture) => mixtureSeries(hamiltonian, mixture, pair, times, { ...settings, method: options.method }))
    .reduce(plus, zeros(times));
}

/** ⟨O(t) O⟩, as `timeSeries` gives it. */
export const autocorrelation = (
  hamiltonian: Operator,
  state: State | MixedState,
  operator: Operator,
  options: TimeSeriesOptions,
): Complex[] => timeSeries(hamiltonian, state, operator, operator, options);

/** ⟨ψ|O(t)|ψ⟩ or tr(ρ O(t)), as `timeSeries` gives it. */
export function expectationSeries(
  hamiltonian: Operator,
  state: State | MixedState,
  operator: Operator,
  options: TimeSeriesOptions,
): Complex[] {
  requireOperator("The operator", operator);
  return timeSeries(hamiltonian, state, operator, identityOn(operator.space), options);
}

const zeros = (times: Float64Array): Complex[] => Array.from(times, () => ZERO);
const plus = (a: Complex[], b: Complex[]): Complex[] => a.map((value, i) => add(value, b[i]));

function mixtureSeries(
  hamiltonian: Operator,
  mixture: Mixture,
  pair: OperatorPair,
  times: Float64Array,
  settings: ChainSettings & Pick<TimeSeriesOptions, "method">,
): Complex[] {
  const { sector, weights, states } = mixture;
  const { method, onProgress } = settings;
  if (method !== "chebyshev") {
    const bases = new Eigenbases(hamiltonian, sector, pair, onProgress);
    const products =
      4 * states.length * (roughRadius(hamiltonian, sector) * largestMagnitude(times) + 10 * times.length);
    if (method === "exact" || (bases.fits && bases.isQuickerThan(products))) {
      return bases.mixtureSeries(mixture, times, 'Take the method "chebyshev", or state more symmetries.');
    }
  }
  return withWorkspace((workspace) => {
    const evolution = new PairEvolution(workspace, hamiltonian, sector, pair, { ...settings, spare: 1 });
    const { space } = evolution.source;
    const vector = space.allocate();
    return states.reduce((total, state, n) => {
      const series = evolution.series(space.load(state.stored, vector), times, ({ stage, fraction }) =>
        onProgress?.({ stage, fraction: (n + fraction) / states.length }),
      );
      return plus(
        total,
        series.map((value) => scale(value, weights[n])),
      );
    }, zeros(times));
  });
}

/** Good enough to choose a method. */
const roughRadius = (hamiltonian: Operator, sector: Sector): number =>
  termsIn(hamiltonian, sector).reduce((sum, { value, factors }) => sum + (factors.length > 0 ? modulus(value) : 0), 0) /
  2;
