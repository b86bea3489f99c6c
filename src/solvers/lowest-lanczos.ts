// The lowest levels, each as often as it occurs.
//
// A Krylov space holds one state of each level, so one Lanczos run cannot tell how often a level occurs. Each run
// therefore starts from new noise, orthogonal to the states found ("locked") so far. Its lowest level is a floor: no
// state below it is missing. The search ends when `count` locked levels lie at or below the floor.
import { ConvergenceError, formatCount } from "../errors.js";
import { Accuracy } from "./accuracy.js";
import { byEnergy, type Eigenpairs, type FoundPairs, type Level, listed } from "./eigenpairs.js";
import { harvest, type RitzPair } from "./harvest.js";
import { KrylovBasis } from "./krylov-basis.js";
import { type CountingMap, rankOf } from "./linear-map.js";
import { LockedLevels } from "./locked-levels.js";
import { needsVectors, vectorsLeft } from "./lowest-budget.js";
import { Journal } from "./lowest-journal.js";
import type { LowestSettings } from "./lowest-options.js";
import type { RunSetup } from "./recurrence.js";

/** Runs in a row whose lowest state may fail the test of its true residual. */
const MAX_FAILURES = 4;

export function lowestByLanczos(map: CountingMap, settings: LowestSettings, withVectors: boolean): FoundPairs {
  const { space } = map;
  const { count, tolerance, maxSteps } = settings;
  const accuracy = new Accuracy(tolerance, count, map.scales?.ceiling);
  const work = [space.allocate(), space.allocate()] as const;
  const locked = new LockedLevels(map, accuracy, count, work[0]);
  const journal = new Journal(map, settings, accuracy, locked);

  const levels = needsVectors(count, withVectors) ? lockAll() : run(nextSetup()).slice(0, 1);
  const vectors = withVectors ? locked.levels.map(({ vector }) => space.store(vector)) : [];
  space.release(...work, ...locked.vectors);
  return { ...listed(levels), vectors, norm: accuracy.norm, products: map.products };

  function lockAll(): readonly Level[] {
    for (; ; journal.endRun()) {
      const setup = nextSetup();
      const room = vectorsLeft(count, locked.levels.length);
      const basis = new KrylovBasis(setup, space.availableBytes - room * space.vectorBytes);
      const pairs = run(setup, basis);

      const chosen = locked.worthLocking(pairs).slice(0, room);
      const lowest = locked.admit(chosen, basis.ritzVectors(chosen, journal.forming));
      if (pairs.length === 0 || locked.levels.length === rankOf(map)) return locked.levels;

      const failed = lowest !== undefined && !(lowest.residual <= accuracy.accepted);
      const floor = lowest && !failed ? lowest.energy : pairs[0].energy;
      if (locked.ceiling <= floor + accuracy.resolution) return locked.levels;

      journal.failures = failed ? journal.failures + 1 : 0;
      if (lowest && journal.failures === MAX_FAILURES) {
        const advice = "Raise tolerance, and check that the operator is linear and Hermitian.";
        giveUp(`cannot reach the tolerance ${tolerance}`, lowest, advice);
      }
    }
  }

  function nextSetup(): RunSetup {
    return { map, work, locked: [...locked.levels], key: journal.key };
  }

  /** The converged pairs of one run, ascending. There are none if it shows that no level lies below the ceiling. */
  function run(setup: RunSetup, basis?: KrylovBasis): readonly RitzPair[] {
    return journal.keeping(basis, (watch) => {
      // The last level is left to the run that has to confirm the others anyway.
      const plan = { wanted: count - 1, ceiling: locked.ceiling, maxSteps, accuracy, basis, ...watch };
      const { pairs, unconverged } = harvest(setup, plan);
      if (!unconverged) return pairs;
      giveUp(`did not converge in ${formatCount(maxSteps)} steps`, unconverged, "Raise maxSteps or tolerance.");
    });
  }

  function giveUp(what: string, level: Level, advice: string): never {
    const [reached, needed] = [level.residual, accuracy.accepted].map((residual) => residual.toExponential(1));
    const best = listed([...locked.levels, level].sort(byEnergy).slice(0, count));
    throw new ConvergenceError<Eigenpairs>(
      `The Lanczos iteration ${what}: the level near ${level.energy} has the residual ${reached}, and ${needed} ` +
        `is needed. ${advice}`,
      { ...best, vectors: [], norm: accuracy.norm, products: map.products },
    );
  }
}
