// On an infinite lattice, the zero of energy and an empty orbital far away change no result, or else the result warns.
import { runJob } from "../../../src/index.js";
import { reproducibleJob, requireClose, rerun } from "./laws.js";
import { hasNewWarning, requireAlike } from "./scale-laws.js";

const INTERACTING = ["meanField", "gapKernel", "criticalTemperature"];
/** What neither the zero of energy nor an empty orbital changes. */
// biome-ignore format: a plain list
const CRYSTAL_KEYS = [
  "chern", "z2", "curvature", "gap", "quasiparticleGap", "filling", "eigenvalues", "criticalTemperature", "converged",
];

/** A job on an infinite lattice whose terms keep the number of particles, so that the zero of energy is free. */
function normalCrystal(dice) {
  for (;;) {
    const job = reproducibleJob(dice, dice.pick("bands", "chern", "berryCurvature", "z2", ...INTERACTING));
    if (!job.terms.some(({ op = "" }) => /^c\w* c/.test(op))) return job;
  }
}

const zeroOfEnergyIsFree = {
  draw: (dice) => ({ job: normalCrystal(dice), shift: dice.pick(512, -(2 ** 17)) }),
  check({ job, shift }) {
    const wanted = runJob(job);
    const { task } = job;
    const moved = "chemicalPotential" in task && { chemicalPotential: task.chemicalPotential + shift };
    const found = rerun(job, { terms: [...job.terms, { op: "n", value: shift }], task: { ...task, ...moved } });
    if (wanted.converged === false || hasNewWarning(found, wanted)) return;
    requireAlike(found, wanted, CRYSTAL_KEYS, 1e-4);
    if (task.kind !== "bands") return;
    const lowered = found.bands.map((row) => row.map((energy) => energy - shift));
    requireClose("bands", lowered, wanted.bands, 1e-8);
  },
};

const farOrbitalsChangeNothing = {
  draw(dice) {
    const kind = dice.pick("bands", "chern", ...INTERACTING);
    const between = (orbital) => ({ op: `c${orbital}+ c${orbital}`, neighbors: 1, hc: true });
    const terms = [
      { ...between(0), value: -1 },
      { ...between(1), value: dice.coupling() },
      { op: "c0+ c1", value: [dice.coupling(), 0.5], bonds: [[0, 0, [1, 0]]], hc: true },
      { op: "c0+ c1", value: dice.coupling(), bonds: [[0, 0, [0, 1]]], hc: true },
      ...(INTERACTING.includes(kind) ? [{ op: "n0 n1", value: dice.pick(-4, -2, 3) }] : []),
    ];
    const filled = dice.pick({ chemicalPotential: dice.coupling() }, { filling: 0.7 });
    const state = { grid: 4, ...filled };
    const keys = {
      bands: { points: 2 },
      chern: { grid: 6, bands: [0] },
      meanField: { ...state, temperature: 0.1, starts: 1 },
      gapKernel: { ...state, temperature: 0.2 },
      criticalTemperature: { ...state, lowestTemperature: 0.05 },
    };
    const job = { lattice: { kind: "square" }, sites: { kind: "fermion", orbitals: 2 }, terms };
    return { job: { ...job, task: { kind, ...keys[kind] } }, height: dice.pick(1e3, 1e6, 1e8) };
  },
  check({ job, height }) {
    const wanted = runJob(job);
    const sites = { ...job.sites, orbitals: 3 };
    const found = rerun(job, { sites, terms: [...job.terms, { op: "n2", value: height }] });
    if (wanted.converged === false || hasNewWarning(found, wanted)) return;
    requireAlike(found, wanted, [...CRYSTAL_KEYS, "energy", "freeEnergy"], 1e-4);
    if (job.task.kind !== "bands") return;
    const lower = found.bands.map((row) => row.slice(0, 2));
    requireClose("bands", lower, wanted.bands, 1e-14 * height);
  },
};

export const CRYSTAL_LAWS = {
  "the zero of energy of a crystal is free": zeroOfEnergyIsFree,
  "a far orbital of a crystal changes nothing": farOrbitalsChangeNothing,
};
