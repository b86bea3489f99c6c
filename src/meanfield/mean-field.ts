import type { Operator } from "../algebra/operator.js";
import type { BlochModel } from "../bands/bloch-model.js";
import { requireSolvable, type ZonePlan } from "../bands/solve.js";
import { requireInteger, requireKnownKeys } from "../checks.js";
import type { ClusterSize } from "../lattice/cluster.js";
import { DEFAULT_SEED } from "../math/random.js";
import type { ProgressListener } from "../progress.js";
import { warn, withWarnings } from "../warnings.js";
import { CHANNELS, type Channel, Decoupling, type MeanFieldHint } from "./decoupling.js";
import { inLargerCell } from "./larger-cell.js";
import { fermiLevel } from "./loop/fermi-level.js";
import { passDemand } from "./loop/momentum-sum.js";
import {
  loopSettings,
  type MeanFieldLoopOptions,
  type MeanFieldLoopResult,
  MeanFieldSolver,
  type MeanFieldSolverOptions,
} from "./loop/solver.js";
import { startingAmplitudes } from "./loop/starts.js";
import { type Order, orderOf } from "./order.js";
import { warnOfUnresolvedGap } from "./resolution.js";

/** Tells the one warning that makes a solution fall short from all others. Stored results hold these words. */
export const NOT_THE_MINIMUM = "this solution is not the minimum";

export interface MeanFieldOptions extends MeanFieldSolverOptions, MeanFieldLoopOptions {
  /** Default: all three. */
  readonly channels?: readonly Channel[];
  /** A larger cell, as for `enlarged`. The grid and the order refer to it; the filling and the potentials do not. */
  readonly cell?: ClusterSize;
  /** Random starts, besides those for the common kinds of order. Default: 8. */
  readonly starts?: number;
  /** An earlier solution's `hint`. It is the only start, unless `starts` is given too. */
  readonly hint?: MeanFieldHint;
  readonly seed?: number;
  readonly onProgress?: ProgressListener;
}

/** Plain data. Extensive quantities are per cell of the model, whatever `cell` is. */
export interface MeanFieldSummary {
  readonly converged: boolean;
  readonly chemicalPotential: number;
  readonly grandPotential: number;
  readonly freeEnergy: number;
  readonly energy: number;
  readonly entropy: number;
  readonly density: number;
  /** The least |E| on the grid. */
  readonly quasiparticleGap: number;
  readonly order: Order;
  /** max |new − old| over the fields, in each iteration of the chosen start. */
  readonly residuals: number[];
  /** Where each start ended. `potential` is Ω at fixed μ, and F at fixed filling. */
  readonly starts: { name: string; converged: boolean; iterations: number; potential: number }[];
  /** Sentences that a user should see: an ignored size, a gap below what the grid resolves, or a lower start that did not converge. */
  readonly warnings: string[];
}

export interface MeanFieldSolution extends MeanFieldSummary, Pick<MeanFieldLoopResult, "amplitudes" | "fields"> {
  readonly solver: MeanFieldSolver;
  readonly hint: MeanFieldHint;
  /** The trial Hamiltonian, with energies from μ. It is in Nambu form if anything pairs. */
  readonly model: BlochModel;
}

const KEYS =
  "grid temperature chemicalPotential filling eigensolver channels cell starts hint seed tolerance maxIterations damping mixing precondition update callback onProgress".split(
    " ",
  );
/** Potentials closer than this, in units of the working scale, tie; the earlier and plainer start then wins. */
const TIE = 1e-9;
/** An unconverged start that is lower by no more than this may be on its way to the same solution. */
const CLEARLY_LOWER = 1e-7;
const MAX_STARTS = 1000;
const VANISHING_GAP = 1e-8;
/** A gap of this many times the temperature makes an insulator cold. */
const COLD = 10;

/** A gap that is only decaying towards zero would leave a normal solution in Nambu form. */
function withoutVanishingGap(solver: MeanFieldSolver, run: MeanFieldLoopResult): MeanFieldLoopResult {
  const normal = solver.decoupling.normalPart(run.fields);
  const gap = solver.fieldScales.size(run.fields.minus(normal));
  if (!run.converged || gap === 0 || gap > VANISHING_GAP + solver.noise) return run;
  return { ...run, ...solver.step(normal, run.chemicalPotential) };
}

/**
 * Within a cold insulator's gap the density hardly depends on μ, so the loop leaves it anywhere. It belongs where the
 * excited particles and holes balance, which at zero temperature is the middle.
 */
function centered(solver: MeanFieldSolver, run: MeanFieldLoopResult): MeanFieldLoopResult {
  const { decoupling, ensemble, filling } = solver;
  const [below, above] = run.gaps;
  if (filling === undefined || !Number.isFinite(above - below)) return run;
  if (Math.min(below, above) <= ensemble.zeroLevel || below + above < COLD * ensemble.temperature) return run;
  const model = decoupling.freeze(run.fields);
  if (model.isNambu) return run;
  const middle = run.chemicalPotential + (above - below) / 2;
  const level = ensemble.temperature > 0 ? fermiLevel(model, ensemble, filling) : middle;
  return { ...run, ...solver.step(run.fields, level) };
}

function readMeanField(
  operator: Operator,
  options: MeanFieldOptions,
): { solver: MeanFieldSolver; cells: number; count: number } {
  requireKnownKeys("meanField", options, KEYS);
  const { channels = CHANNELS, starts: count = 8 } = options;
  requireInteger("starts", count, 0, MAX_STARTS);
  const { terms, cells, filling } = inLargerCell(operator, options);
  const solver = new MeanFieldSolver(new Decoupling(terms, channels), { ...options, filling });
  loopSettings(options);
  return { solver, cells, count };
}

/** `model` has the orbitals of the largest that the solution can be: in Nambu form if anything may pair. */
export function meanFieldPlan(operator: Operator, options: MeanFieldOptions): ZonePlan & { model: BlochModel } {
  const { decoupling, ensemble, filling } = readMeanField(operator, options).solver;
  const nambu = decoupling.slots.some(({ kind }) => kind === "pairing");
  const model = decoupling.freeze(decoupling.values(), 0, { nambu });
  const [orbitals, momenta] = [model.orbitals.length, ensemble.grid.reduce((product, n) => product * n)];
  requireSolvable(decoupling.terms, momenta);
  return { model, orbitals, momenta, demands: [passDemand(decoupling, orbitals, momenta, filling !== undefined)] };
}

/**
 * The Hartree-Fock-Bogoliubov solution on the infinite lattice: the lowest converged one of several starts.
 * If none converges, it is the lowest of them all, with `converged` false. If an unconverged one goes lower than the
 * solution, `warnings` says so.
 * @throws {InputError} for a term beyond quartic or an impossible filling.
 * @example meanField(hubbard, { grid: 12, chemicalPotential: 2, cell: [[1, -1], [1, 1]] }).order.sites;
 */
export function meanField(operator: Operator, options: MeanFieldOptions): MeanFieldSolution {
  return withWarnings(() => solve(operator, options));
}

function solve(operator: Operator, options: MeanFieldOptions): MeanFieldSolution {
  const { solver, cells, count } = readMeanField(operator, options);
  const { hint, seed = DEFAULT_SEED, onProgress } = options;
  const { decoupling } = solver;
  const beginnings = hint && options.starts === undefined ? [] : [...startingAmplitudes(solver, count, seed)];
  if (hint) beginnings.unshift(["hint", decoupling.fromHint(hint)]);
  const runs = beginnings.map(([, amplitudes], index) => {
    const callback: MeanFieldLoopOptions["callback"] = (iteration, total, residual) => {
      onProgress?.({ stage: "mean field", fraction: (index + iteration / total) / beginnings.length });
      return options.callback?.(iteration, total, residual);
    };
    return solver.loop(decoupling.fields(amplitudes), { ...options, callback });
  });
  const isBetter = (run: MeanFieldLoopResult, other: MeanFieldLoopResult): boolean =>
    run.converged === other.converged ? solver.isLower(run, other, TIE) : run.converged;
  const chosen = runs.reduce((lowest, run) => (isBetter(run, lowest) ? run : lowest));
  const best = centered(solver, withoutVanishingGap(solver, chosen));
  const { converged, chemicalPotential, residuals, amplitudes, fields } = best;
  solver.warnOfRounding();
  if (converged) warnOfUnresolvedGap(solver, best);
  const lowest = runs.reduce((low, run) => (solver.potential(run) < solver.potential(low) ? run : low));
  const lead = (solver.potential(chosen) - solver.potential(lowest)) / cells;
  const warning =
    `The start "${beginnings[runs.indexOf(lowest)][0]}" did not converge, but went ${lead.toPrecision(2)} lower per cell, ` +
    `so ${NOT_THE_MINIMUM}. Raise maxIterations or temperature, or lower damping.`;
  if (solver.isLower(lowest, chosen, CLEARLY_LOWER)) warn(warning);
  return {
    converged,
    chemicalPotential,
    grandPotential: best.grandPotential / cells,
    freeEnergy: best.freeEnergy / cells,
    energy: best.energy / cells,
    entropy: best.entropy / cells,
    density: best.density / cells,
    quasiparticleGap: Math.min(...best.gaps),
    order: orderOf(decoupling, amplitudes, fields),
    residuals,
    starts: runs.map((run, at) => ({
      name: beginnings[at][0],
      converged: run.converged,
      iterations: run.residuals.length,
      potential: solver.potential(run) / cells,
    })),
    warnings: [],
    ...{ amplitudes, fields, solver },
    hint: decoupling.toHint(amplitudes),
    model: decoupling.freeze(fields, chemicalPotential),
  };
}
