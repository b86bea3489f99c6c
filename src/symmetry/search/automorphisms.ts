// The permutations that keep a coloured graph, by colour refinement and backtracking.
import { range } from "../../math/integers.js";
import type { Permutation, PermutationGroup } from "../finite/permutation-group.js";
import type { Colours } from "./fingerprint.js";

/** The search ends after this many steps. A permutation that keeps the colours but is rejected counts as many. */
const [MAX_STEPS, REJECTION_STEPS] = [100_000, 500];

/** The images that are still open to each site. */
type Options = readonly (readonly number[])[];

/** Tells sites apart by the colours around them, until that shows nothing new. */
function refine(colours: Colours): number[] {
  let classes = colours.map(() => 0);
  for (;;) {
    const keys = colours.map(
      (row, i) => `${row[i]} ${row.map((c, j) => `${c},${colours[j][i]},${classes[j]}`).sort()}`,
    );
    const next = keys.map((key) => keys.indexOf(key));
    if (new Set(next).size === new Set(classes).size) return next;
    classes = next;
  }
}

/**
 * Adds to `start` the permutations that keep the colours and are accepted; those must be a group that commutes with
 * `start`. The result is complete unless it would pass `limit` elements, or the search is too long.
 */
export function automorphisms(
  colours: Colours,
  accepts: (permutation: Permutation) => boolean,
  start: PermutationGroup,
  limit: number,
): { group: PermutationGroup; found: Permutation[]; isComplete: boolean } {
  let steps = 0;
  const assign = (options: Options, site: number, image: number): Options =>
    options.map((open, other) =>
      other === site
        ? [image]
        : open.filter(
            (to) =>
              to !== image &&
              colours[image][to] === colours[site][other] &&
              colours[to][image] === colours[other][site],
          ),
    );
  const complete = (options: Options, waiting: readonly number[]): Permutation | undefined => {
    if (++steps > MAX_STEPS) return undefined;
    if (waiting.length === 0) {
      if (accepts(options.flat())) return options.flat();
      steps += REJECTION_STEPS;
      return undefined;
    }
    const site = waiting.reduce((best, next) => (options[next].length < options[best].length ? next : best));
    const others = waiting.filter((other) => other !== site);
    for (const image of options[site]) {
      const permutation = complete(assign(options, site, image), others);
      if (permutation) return permutation;
    }
    return undefined;
  };

  const [sites, classes] = [range(colours.length), refine(colours)];
  // fixing[i] is what remains open once the sites below i stay in place.
  const fixing: Options[] = [sites.map((site) => sites.filter((other) => classes[other] === classes[site]))];
  for (const site of sites) fixing.push(assign(fixing[site], site, site));
  const found: Permutation[] = [];
  let group = start;
  for (const site of sites.toReversed()) {
    const orbit = new Set([site]);
    for (const image of fixing[site][site]) {
      const permutation = orbit.has(image)
        ? undefined
        : complete(assign(fixing[site], site, image), sites.slice(site + 1));
      if (!permutation) continue;
      const larger = group.with(permutation, limit);
      if (!larger) return { group, found, isComplete: false };
      group = larger;
      found.push(permutation);
      for (const member of orbit) for (const step of found) orbit.add(step[member]);
    }
  }
  return { group, found, isComplete: steps <= MAX_STEPS };
}
