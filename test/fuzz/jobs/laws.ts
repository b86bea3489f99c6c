// What the numbers of a job must obey, whatever the model. Each law draws its own job, and throws if it is broken.
import { ok, strictEqual } from "node:assert";
import { ConvergenceError, runJob } from "../../../src/index.js";
import { range } from "../../../src/math/integers.js";
import { chargeRange, cluster, sectorOf } from "./systems.js";
import { CLUSTER_TASKS, CRYSTAL_TASKS, randomJob } from "./tasks.js";

export const flat = (values) => [values].flat(9);
export const largest = (values) => flat(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export function requireClose(what, found, wanted, tolerance) {
  const [a, b] = [flat(found), flat(wanted)];
  strictEqual(a.length, b.length, `${what} has ${a.length} values, not ${b.length}`);
  const at = a.findIndex((value, i) => value !== b[i] && !(Math.abs(value - b[i]) <= tolerance));
  ok(at < 0, `${what}[${at}] is ${a[at]}, not ${b[at]}`);
}

/** Runs what must not be refused, since a job that differs only in its method or its units was not. */
export function rerun(job, changes) {
  try {
    return runJob({ ...job, ...changes });
  } catch (cause) {
    throw new Error(`${JSON.stringify(changes)} is refused: ${cause.message}`, { cause });
  }
}

function solved(dice, most) {
  const system = cluster(dice, most);
  return { system, job: { ...system.tables, sector: sectorOf(dice, system), task: { kind: "spectrum" } } };
}

const solversAgree = {
  draw: (dice) => ({ job: solved(dice, 260).job, count: dice.pick(1, 2, 5), share: dice.uniform() }),
  check({ job, count, share }) {
    const { energies, dimension } = runJob(job);
    const tolerance = 1e-8 * largest(energies) + 1e-13;
    const run = (task) => rerun(job, { task });
    strictEqual(energies.length, dimension);
    requireClose("lowest", run({ kind: "lowest", count }).energies, energies.slice(0, count), tolerance);
    const levels = run({ kind: "levels", count });
    requireClose("levels", levels.energies, energies.slice(0, count), tolerance);
    const states = levels.sectors.reduce((total, part) => total + part.multiplicity * part.dimension, 0);
    strictEqual(states, dimension, "the sectors of levels do not add up");
    if (dimension === 0) return;
    const [min, max] = [energies[0], energies.at(-1)];
    const bounds = run({ kind: "bounds" });
    requireClose("bounds", [bounds.min, bounds.max], [min, max], 100 * tolerance);
    const target = min + share * (max - min);
    const distances = (values) => values.map((energy) => Math.abs(energy - target)).sort((a, b) => a - b);
    const nearest = distances(energies).slice(0, count);
    try {
      const interior = run({ kind: "interior", count, target, method: "polfed" });
      requireClose("interior", distances(interior.energies), nearest, tolerance);
    } catch (error) {
      // POLFED may give up deep in a wide gap, but never err there.
      if (!(error.cause instanceof ConvergenceError && nearest[0] > (max - min) / 20)) throw error;
    }
    const weights = energies.map((energy) => Math.exp((min - energy) / 0.7));
    const mean = weights.reduce((sum, w, i) => sum + w * energies[i], 0) / weights.reduce((sum, w) => sum + w);
    requireClose("thermal", run({ kind: "thermal", temperatures: [0.7] }).energy, [mean], tolerance);
  },
};

const sectorsAddUp = {
  draw(dice) {
    const system = cluster(dice, 260);
    const { tables, site, conserves, isUniform } = system;
    const splits = [range(2).map((i) => ({ parity: 1 - 2 * i }))];
    if (conserves) splits.push(chargeRange(system).map((value) => ({ [site.charge]: value })));
    if (isUniform && !tables.lattice.size.some(Array.isArray)) {
      const grow = (rows, length) => rows.flatMap((row) => range(length).map((m) => [...row, m]));
      const momenta = tables.lattice.size.reduce(grow, [[]]).map((momentum) => ({ momentum }));
      splits.push(momenta, momenta);
    }
    return { job: { ...tables, task: { kind: "spectrum" } }, sectors: dice.pick(...splits) };
  },
  check({ job, sectors }) {
    const parts = sectors.flatMap((sector) => runJob({ ...job, sector }).energies).sort((a, b) => a - b);
    const { energies } = runJob(job);
    requireClose("the sectors' energies", parts, energies, 1e-11 * largest(energies) + 1e-13);
  },
};

const METHODS = {
  evolve: { keys: ["returnProbability", "energy"], methods: ["eigenbasis", "chebyshev", "magnus"] },
  correlation: { keys: ["values"], methods: ["exact", "lanczos"] },
};

const methodsAgree = {
  draw(dice) {
    const { system, job } = solved(dice, 130);
    const kind = dice.pick("evolve", "correlation");
    const { initial, operator, times } = CLUSTER_TASKS[kind](dice, system);
    return { ...job, ...(initial && { sector: {} }), task: { kind, times, ...(initial ? { initial } : { operator }) } };
  },
  check(job) {
    const { keys, methods } = METHODS[job.task.kind];
    const wanted = runJob(job);
    for (const method of methods) {
      const found = rerun(job, { task: { ...job.task, method } });
      for (const key of keys)
        requireClose(`${method} ${key}`, found[key], wanted[key], 1e-7 * (1 + largest(wanted[key])));
    }
  },
};

/** The power of energy in the unit of each key of a task or a result. Other numbers of a task have none. */
// biome-ignore format: one unit a line
const POWERS = {
  energies: 1, energy: 1, min: 1, max: 1, bands: 1, quasiEnergies: 1, freeEnergy: 1, grandPotential: 1, groundEnergy: 1, gap: 1,
  quasiparticleGap: 1, chemicalPotential: 1, temperature: 1, temperatures: 1, lowestTemperature: 1, criticalTemperature: 1,
  frequencies: 1, broadening: 1, window: 1, bounds: 1, target: 1, omega: 1,
  times: -1, period: -1, start: -1, maxTimeStep: -1,
};
// biome-ignore format: a plain list
const PURE_NUMBERS = [
  "dimension", "returnProbability", "specificHeat", "degeneracy", "totalWeight", "chern", "z2", "eigenvalues", "cumulative",
];

function scaled(value, factor) {
  if (Array.isArray(value)) return value.map((part) => scaled(part, factor));
  if (value?.from !== undefined) return { ...value, from: factor * value.from, to: factor * value.to };
  return typeof value === "number" ? factor * value : value;
}

export const scaledTerms = (terms, unit) => terms.map((term) => ({ ...term, value: scaled(term.value ?? 1, unit) }));

function scaledTask(task, unit) {
  const entries = Object.entries(task).map(([key, value]) => {
    if (key === "drives") return [key, value.map((drive) => scaledTask(drive, unit))];
    if (key === "terms") return [key, scaledTerms(value, unit)];
    return [key, key === "bands" ? value : scaled(value, unit ** (POWERS[key] ?? 0))];
  });
  return Object.fromEntries(entries);
}

/** A job whose numbers depend on no random vector, and on no choice between equal solutions. */
export function reproducibleJob(dice, kind) {
  for (;;) {
    const { measure: _, ...job } = randomJob(dice, kind);
    const { task } = job;
    if (!job.terms || task.meanField || task.samples || task.rough || task.window) continue;
    const exact = ["thermal", "correlation"].includes(kind) && { method: "exact" };
    const warm = "maxIterations" in task && kind !== "criticalTemperature" && { temperature: 0.5 };
    return {
      ...job,
      task: { ...task, ...exact, ...warm, ...(kind === "interior" && { target: { rescaled: 0.123 } }) },
    };
  }
}

const SCALABLE = Object.keys({ ...CLUSTER_TASKS, ...CRYSTAL_TASKS }).filter((kind) => kind !== "densityOfStates");

const unitsDoNotMatter = {
  // A power of 2 changes no digit, so that a tie falls the same way in both units.
  draw: (dice) => ({ job: reproducibleJob(dice, dice.pick(...SCALABLE)), unit: 2 ** dice.pick(27, -27, 200, -200) }),
  check({ job, unit }) {
    const wanted = runJob(job);
    const found = rerun(job, { terms: scaledTerms(job.terms, unit), task: scaledTask(job.task, unit) });
    if (wanted.converged === false) return;
    const powers = { ...POWERS, values: job.task.kind === "spectralFunction" ? -1 : 0 };
    // A flat band at zero has no scale, and its bins get a width of their own.
    if (job.task.kind === "bandDensity" && job.terms[0].value === 0) return;
    // Rounding decides whether the search for Tc tries one temperature more.
    if (job.task.kind === "criticalTemperature") delete wanted.temperatures;
    for (const key of [...Object.keys(powers), ...PURE_NUMBERS].filter((key) => key in wanted)) {
      const values = flat(wanted[key]).filter((value) => typeof value === "number");
      requireClose(key, scaled(found[key], unit ** -(powers[key] ?? 0)), wanted[key], 1e-5 * (1 + largest(values)));
    }
  },
};

const SHIFTED = {
  lowest: "energies",
  levels: "energies",
  spectrum: "energies",
  bounds: "min",
  thermal: "energy",
  evolve: "energy",
};

const shiftsMoveOnlyEnergies = {
  draw(dice) {
    const kind = dice.pick(...Object.keys(SHIFTED), "correlation", "spectralFunction");
    return { job: reproducibleJob(dice, kind), shift: dice.pick(3, -1000) };
  },
  check({ job, shift }) {
    const wanted = runJob(job);
    const found = rerun(job, { terms: [...job.terms, { op: "I", value: shift, on: [[0]] }] });
    const moved = SHIFTED[job.task.kind];
    if (wanted.dimension === 0) return;
    if (moved)
      requireClose(
        moved,
        flat(found[moved]).map((energy) => energy - shift),
        wanted[moved],
        1e-5 + Math.abs(shift) * (job.task.tolerance ?? 0),
      );
    for (const key of ["values", "specificHeat", "returnProbability", "degeneracy"].filter((key) => key in wanted)) {
      requireClose(key, found[key], wanted[key], 1e-4 * (1 + largest(wanted[key])));
    }
  },
};

export const LAWS = {
  "lowest, levels, bounds, interior and thermal agree with the spectrum": solversAgree,
  "the sectors add up to the whole space": sectorsAddUp,
  "all methods give the same dynamics": methodsAgree,
  "the unit of energy does not matter": unitsDoNotMatter,
  "a constant in H moves the energies, and nothing else": shiftsMoveOnlyEnergies,
};
