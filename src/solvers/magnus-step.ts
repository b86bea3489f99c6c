// One step of the commutator-free Magnus scheme of order six with five exponentials (Alvermann and Fehske's CF6:5),
// as far as it concerns only the coefficients f_k(t).

/** The weights of the first three Legendre moments in the exponentials that act last, second last and in the middle. */
const LAST = [0.16, 0.14587456942714339, 0.11762370828143015];
const SECOND_LAST = [0.38752405202531187, 0.15089113704380766, -0.12805075909013044];
const MIDDLE = [1 - 2 * (LAST[0] + SECOND_LAST[0]), 0, -2 * (LAST[2] + SECOND_LAST[2])];
const mirrored = ([even, odd, next]: number[]): number[] => [even, -odd, next];
const STAGES = [mirrored(LAST), mirrored(SECOND_LAST), MIDDLE, SECOND_LAST, LAST];

/** Rules of order eight on [−1, 1], as [node, weight], with weights that sum to 1. */
type Rule = readonly (readonly [number, number])[];
const GAUSS: Rule = [-1, 1].flatMap((outer) => {
  const node = Math.sqrt(3 / 7 + ((outer * 2) / 7) * Math.sqrt(6 / 5));
  return [-node, node].map((x) => [x, (18 - outer * Math.sqrt(30)) / 72] as const);
});
const LOBATTO: Rule = [
  [-1, 1 / 20],
  [-Math.sqrt(3 / 7), 49 / 180],
  [0, 16 / 45],
  [Math.sqrt(3 / 7), 49 / 180],
  [1, 1 / 20],
];
/** The weight of each Gauss node in each exponential. */
const NODE_WEIGHTS = STAGES.map(([f1, f2, f3]) =>
  GAUSS.map(([x, weight]) => weight * (f1 + 3 * f2 * x + 2.5 * f3 * (3 * x * x - 1))),
);

/** e^{−i · duration · Σ weights[k] H_k}. */
export interface Exponential {
  readonly weights: readonly number[];
  readonly duration: number;
}

export interface MagnusStep {
  /** The step in one go, and in two halves. Each lists its exponentials in the order in which they act. */
  readonly whole: readonly Exponential[];
  readonly halves: readonly Exponential[];
  /** The one exponential that is exact, if every coefficient had one value at all nodes. */
  readonly constant: Exponential | undefined;
  /** For each coefficient, how far two rules disagree on its integral beyond rounding. It shows a jump near an end. */
  readonly roughness: readonly number[];
}

const weighted = (weights: readonly number[], values: readonly number[]): number =>
  weights.reduce((sum, weight, i) => sum + weight * values[i], 0);

/** Samples the coefficients strictly within a step, whose duration has either sign. */
export function magnusStep(functions: readonly ((t: number) => number)[], from: number, duration: number): MagnusStep {
  const grain = 8 * Number.EPSILON * (Math.abs(from) + Math.abs(duration));
  // An end may be a break point, where a coefficient may have the value of the other side.
  const reach = 1 - Math.min(0.5, Math.max(1e-10, (2 * grain) / Math.abs(duration)));
  const sample = (rule: Rule, middle: number, half: number): number[][] =>
    functions.map((f) =>
      rule.map(([x]) => f(from + duration * (middle + half * Math.max(-reach, Math.min(reach, x))))),
    );
  const [all, first, second] = [sample(GAUSS, 0.5, 0.5), sample(GAUSS, 0.25, 0.25), sample(GAUSS, 0.75, 0.25)];
  const closed = sample(LOBATTO, 0.5, 0.5);
  const ranges = functions.map((_, k) => {
    const values = [...all[k], ...first[k], ...second[k], ...closed[k]];
    return Math.max(...values) - Math.min(...values);
  });
  const exponentials = (samples: number[][], duration: number): Exponential[] =>
    NODE_WEIGHTS.map((row) => ({ weights: samples.map((values) => weighted(row, values)), duration }));
  const mean = (rule: Rule, values: number[]): number => rule.reduce((sum, [, w], i) => sum + w * values[i], 0);
  return {
    whole: exponentials(all, duration),
    halves: [...exponentials(first, duration / 2), ...exponentials(second, duration / 2)],
    constant: ranges.every((range) => range === 0) ? { weights: all.map(([value]) => value), duration } : undefined,
    roughness: ranges.map((range, k) => {
      const difference = (mean(GAUSS, first[k]) + mean(GAUSS, second[k])) / 2 - mean(LOBATTO, closed[k]);
      return Math.max(0, Math.abs(difference * duration) - grain * range);
    }),
  };
}
