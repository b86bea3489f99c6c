export interface Estimates {
  readonly values: number[];
  /** Standard errors. */
  readonly errors: number[];
}

/**
 * Functions of the mean of at least two samples, each a list of numbers. Leaving out one sample at a time gives their
 * errors, and removes the bias of order 1/samples that a ratio or a logarithm has.
 */
export function jackknife(samples: readonly ArrayLike<number>[], estimate: (mean: number[]) => number[]): Estimates {
  const count = samples.length;
  // Sums from both ends: subtracting a sample from the total would cancel if it outweighs the rest.
  const runningSums = (list: readonly ArrayLike<number>[]): number[][] => {
    const sums = [new Array<number>(samples[0].length).fill(0)];
    for (const [i, sample] of list.entries()) sums.push(sums[i].map((sum, k) => sum + sample[k]));
    return sums;
  };
  const [before, after] = [runningSums(samples), runningSums([...samples].reverse())];
  const whole = estimate(before[count].map((sum) => sum / count));
  const partial = samples.map((_, i) =>
    estimate(before[i].map((sum, k) => (sum + after[count - 1 - i][k]) / (count - 1))),
  );
  const shifts = whole.map((value, k) => partial.reduce((sum, one) => sum + (one[k] - value), 0) / count);
  const squares = whole.map((value, k) => partial.reduce((sum, one) => sum + (one[k] - value - shifts[k]) ** 2, 0));
  return {
    values: whole.map((value, k) => value - (count - 1) * shifts[k]),
    errors: squares.map((sum) => Math.sqrt((sum * (count - 1)) / count)),
  };
}
