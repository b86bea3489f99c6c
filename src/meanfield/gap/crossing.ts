// The highest temperature at which a function of it rises through 1.

/** Each step down multiplies the temperature by this. A phase that lives within one step can be missed. */
const COOLING = 0.75;
const RELATIVE_WIDTH = 1e-11;
const MOST_REFINEMENTS = 200;

export interface Sample {
  readonly temperature: number;
  readonly eigenvalue: number;
}

export interface Crossing {
  /** The sample nearest to the crossing; absent if the function stays below 1. */
  readonly found?: Sample;
  /** Every evaluation, from hot to cold. */
  readonly samples: Sample[];
}

/** Cools from `highest`, where the function must be below 1, to `lowest`, and closes in on the first crossing. */
export function firstCrossing(
  eigenvalueAt: (temperature: number) => number,
  highest: number,
  lowest: number,
): Crossing {
  const samples: Sample[] = [];
  const sample = (temperature: number): Sample => {
    samples.push({ temperature, eigenvalue: eigenvalueAt(temperature) });
    return samples[samples.length - 1];
  };
  let hot = sample(highest);
  let found: Sample | undefined;
  while (!found && hot.temperature > lowest) {
    const cold = sample(Math.max(lowest, COOLING * hot.temperature));
    if (cold.eigenvalue >= 1) found = refine(sample, hot, cold);
    hot = cold;
  }
  return { found, samples: samples.sort((a, b) => b.temperature - a.temperature) };
}

/** False position, with the Illinois rule: an end that stays in place has its weight halved. */
function refine(sample: (temperature: number) => Sample, hot: Sample, cold: Sample): Sample {
  let [kept, latest] = [hot, cold];
  let weight = kept.eigenvalue - 1;
  for (let step = 0; step < MOST_REFINEMENTS; step++) {
    const [miss, width] = [latest.eigenvalue - 1, kept.temperature - latest.temperature];
    if (Math.abs(miss) <= RELATIVE_WIDTH || Math.abs(width) <= RELATIVE_WIDTH * latest.temperature) break;
    const next = sample(latest.temperature + (width * miss) / (miss - weight));
    if (miss * (next.eigenvalue - 1) < 0) [kept, weight] = [latest, miss];
    else weight /= 2;
    latest = next;
  }
  return latest;
}
