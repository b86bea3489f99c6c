// A strong term that plays no part in the low levels changes no result, or else the result warns.
import { deepStrictEqual } from "node:assert";
import { listSectors, runJob, SymmetryError } from "../../../src/index.js";
import { buildSystem } from "../../../src/jobs/system.js";
import { range } from "../../../src/math/integers.js";
import { largest, requireClose, rerun, scaledTerms } from "./laws.js";
import { chargeRange, cluster, sectorOf } from "./systems.js";
import { CLUSTER_TASKS } from "./tasks.js";

// biome-ignore format: a plain list
const COMPARED = [
  "energies", "min", "max", "energy", "entropy", "specificHeat", "values", "degeneracy", "totalWeight",
  "groundEnergy", "returnProbability", "quasiEnergies",
];

export function requireAlike(found, wanted, keys, tolerance) {
  for (const key of keys.filter((key) => wanted[key] !== undefined && found[key] !== undefined)) {
    requireClose(key, found[key], wanted[key], tolerance * (1 + largest(wanted[key])));
  }
}

export const hasNewWarning = (found, wanted) => (found.warnings?.length ?? 0) > (wanted.warnings?.length ?? 0);

/** A cluster that conserves its charge, with the operator that counts it and a value that it can take. */
function chargedCluster(dice) {
  for (;;) {
    const system = cluster(dice, 81);
    if (!system.conserves || system.count < 2) continue;
    const { charge, singles, sites } = system.site;
    const op = charge === "sz" ? "Sz" : sites.kind === "custom" ? singles[0] : "n";
    const values = chargeRange(system);
    return { ...system, op, charge, target: values[Math.floor(values.length / (charge === "sz" ? 2 : 4))] };
  }
}

/** A task whose numbers depend on no random vector, and whose operator keeps the charge. */
function neutralTask(dice, system, kind) {
  const operator = [{ op: system.op, on: [[system.count - 1]] }];
  const { drives, period } = CLUSTER_TASKS.floquet(dice, system);
  const keys = {
    lowest: { count: dice.pick(1, 3) },
    levels: { count: dice.pick(1, 3) },
    interior: { count: 2, target: 0.123, method: dice.pick("dense", "auto") },
    thermal: { temperatures: [0, 0.4], ...dice.pick({ method: "exact" }, { method: "lanczos", exactLevels: 81 }) },
    correlation: { operator, times: [0.3, 2], method: dice.pick("exact", "lanczos") },
    spectralFunction: { operator, frequencies: [0, 0.3, 1], broadening: 0.2 },
    floquet: { period: period ?? 0.5, ...(drives && { drives }) },
  };
  return { kind, ...keys[kind] };
}

const LOW_TASKS = ["lowest", "levels", "thermal", "correlation", "spectralFunction"];
const constant = (value) => ({ op: "I", value, on: [[0]] });

const fieldsChangeNothing = {
  draw(dice) {
    const system = chargedCluster(dice);
    const { tables, charge, op, site } = system;
    const initial = range(system.count).map(() => dice.pick(...site.values));
    const isEvolved = dice.chance(0.4) && ["spin", "boson"].includes(site.sites.kind);
    const target = isEvolved ? initial.reduce((sum, value) => sum + value) : system.target;
    const task = isEvolved
      ? { kind: "evolve", initial, times: [0.3, 2], method: dice.pick("chebyshev", "eigenbasis", "magnus") }
      : neutralTask(dice, system, dice.pick(...LOW_TASKS, "spectrum", "bounds", "interior", "floquet"));
    const field = dice.pick(1e5, -1e9, Math.PI * 1e12);
    const added = [{ op, value: field }, constant(-field * target)];
    const isMoving = system.isUniform && !isEvolved && dice.chance();
    const sector = { [charge]: target, ...(isMoving && { momentum: range(system.axes).map(() => dice.pick(0, 1)) }) };
    return { job: { ...tables, sector, task }, added };
  },
  check({ job, added }) {
    const wanted = runJob(job);
    const found = rerun(job, { terms: [...job.terms, ...added] });
    if (!hasNewWarning(found, wanted)) requireAlike(found, wanted, COMPARED, 1e-7);
  },
};

/** Holds the low levels under a strong term against those under the `constraint` that it stands for. */
function checkConstraint({ job, added, constraint, tolerance }) {
  const wanted = runJob({ ...job, sector: constraint });
  const found = rerun(job, { terms: [...job.terms, ...added] });
  if (hasNewWarning(found, wanted) || wanted.dimension < 3) return;
  requireAlike(found, wanted, COMPARED, tolerance);
}

const penaltiesChangeNothing = {
  draw(dice) {
    const system = chargedCluster(dice);
    const { tables, charge, op, target, count } = system;
    const penalty = dice.pick(1e3, 1e5, 1e7, 1e11);
    const pairs = range(count).flatMap((i) => range(count).map((j) => [i, j]));
    // penalty · (Q − target)²
    const added = [
      { op: `${op} ${op}`, value: penalty, on: pairs },
      { op, value: -2 * penalty * target },
      constant(penalty * target ** 2),
    ];
    const job = { ...tables, task: neutralTask(dice, system, dice.pick(...LOW_TASKS)) };
    return { job, added, constraint: { [charge]: target }, tolerance: 1e-4 };
  },
  check: checkConstraint,
};

const farLevelsChangeNothing = {
  draw(dice) {
    const system = chargedCluster(dice);
    const { tables, charge, op, site } = system;
    const [height, lowest] = [dice.pick(1e5, 1e7, 1e9, 1e13), charge === "sz" ? site.values[0] : 0];
    // Site 0 takes part in no other term, so that its far levels have no effect in second order either.
    const others = range(system.count - 1).map((i) => i + 1);
    const terms = dice.list(1, 5, () => ({
      op: dice.pick(...site.hops, ...site.pairs),
      value: dice.coupling(),
      on: [[dice.pick(...others), dice.pick(...others)]],
      hc: true,
    }));
    const job = {
      ...tables,
      terms: [...terms, { op, value: 0.9, on: [[1]] }],
      task: neutralTask(dice, system, dice.pick(...LOW_TASKS)),
    };
    const added = [{ op, value: height, on: [[0]] }, constant(-height * lowest)];
    return { job, added, constraint: { charges: [{ of: charge, value: lowest, sites: [0] }] }, tolerance: 1e-4 };
  },
  check: checkConstraint,
};

const symmetriesIgnoreSizes = {
  draw(dice) {
    const system = cluster(dice, 81);
    // Uneven factors, so that no two terms cancel by chance.
    const uneven = system.tables.terms.map(() => dice.uniform(1, 2));
    const [near, far] = [[1], [1, 1, 1e3, 1e6, 1e9]].map((sizes) =>
      system.tables.terms.map((term, i) => scaledTerms([term], uneven[i] * dice.pick(...sizes))[0]),
    );
    return { job: { ...system.tables, sector: sectorOf(dice, system), task: { kind: "dimension" } }, near, far };
  },
  check({ job, near, far }) {
    const [wanted, found] = [near, far].map((terms) => {
      try {
        const { hamiltonian, sector } = buildSystem({ ...job, terms }).problem();
        return listSectors(hamiltonian, sector).sectors.map(({ labels, dimension }) => [labels, dimension]);
      } catch (error) {
        if (error instanceof SymmetryError) return "broken";
        throw error;
      }
    });
    deepStrictEqual(found, wanted);
  },
};

export const SCALE_LAWS = {
  "the sizes of the terms decide no symmetry": symmetriesIgnoreSizes,
  "a strong conserved field changes nothing": fieldsChangeNothing,
  "a strong penalty acts as its constraint": penaltiesChangeNothing,
  "a far level changes nothing": farLevelsChangeNothing,
};
