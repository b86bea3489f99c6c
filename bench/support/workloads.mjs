export const heisenberg = (lattice, sector) => ({
  lattice,
  sites: { kind: "spin", spin: 0.5 },
  terms: [{ op: "S.S", neighbors: 1 }],
  sector: { sz: 0, ...sector },
  task: { kind: "lowest" },
});
export const ring = (length) => ({ kind: "chain", size: [length] });
const SYMMETRIC = { momentum: [0, 0], irrep: "trivial", spinInversion: 1 };
const hopping = ["cup+ cup", "cdn+ cdn"].map((op) => ({ op, value: -1, neighbors: 1, hc: true }));
export const hubbard = (lattice, electrons, symmetries) => ({
  lattice,
  sites: { kind: "electron" },
  terms: [...hopping, { op: "nup ndn", value: 4 }],
  sector: { up: electrons, down: electrons, ...symmetries },
  task: { kind: "lowest" },
});

const lowest = (job) => ({ ...job, task: { kind: "lowest" } });
const torus = (kind, ...size) => ({ kind, size });
/** Fields that look random, and are the same in every program. */
const fields = (count, strength) =>
  Array.from({ length: count }, (_, site) => ({ op: "Sz", value: strength * Math.cos(site ** 2), on: [[site]] }));

/** Jobs for the lowest level, with their reference energies. */
export const WORKLOADS = {
  chain24: { job: heisenberg(ring(24)), energy: -10.670014516537 },
  chain30k: { job: heisenberg(ring(30), { momentum: [1] }), energy: -12.856068615562 },
  chain32sym: {
    job: heisenberg(ring(32), { momentum: [0], reflection: 1, spinInversion: 1 }),
    energy: -14.20652743895,
  },
  square32: {
    job: heisenberg(
      {
        kind: "square",
        size: [
          [4, 4],
          [4, -4],
        ],
      },
      SYMMETRIC,
    ),
    energy: -21.765734216701,
  },
  hubbard14: { job: hubbard(ring(14), 7), energy: -8.088349103862 },
  triangular28k: {
    job: {
      ...heisenberg(torus("triangular", [4, 2], [-2, 6]), { momentum: [1, 0] }),
      terms: [
        { op: "S.S", neighbors: 1 },
        { op: "S.S", value: 0.125, neighbors: 2 },
      ],
    },
    energy: -14.184409478503,
  },
  kagome27: { job: heisenberg(torus("kagome", 3, 3), { sz: 0.5, momentum: [0, 0] }), energy: -11.779504985704 },
  spinOne16: { job: { ...heisenberg(ring(16)), sites: { kind: "spin", spin: 1 } }, energy: -22.446807281173 },
  tJ20: {
    job: lowest({
      lattice: torus("square", [4, 2], [-2, 4]),
      sites: { kind: "electron", doubleOccupancy: false },
      terms: [...hopping, { op: "S.S", value: 0.4, neighbors: 1 }, { op: "n n", value: -0.1, neighbors: 1 }],
      sector: { up: 8, down: 8, momentum: [0, 0] },
    }),
    energy: -15.801645716462,
  },
  bosons13: {
    job: lowest({
      lattice: ring(13),
      sites: { kind: "boson", maxOccupation: 13 },
      terms: [
        { op: "b+ b", value: -1, neighbors: 1, hc: true },
        { op: "b+ b+ b b", value: 2 },
      ],
      sector: { particles: 13 },
    }),
    energy: -11.958389588892,
  },
  xxz24: {
    job: {
      ...heisenberg(ring(24)),
      terms: [
        { op: "S+ S-", value: 0.5, neighbors: 1, hc: true },
        { op: "Sz Sz", value: 0.55, neighbors: 1 },
        ...fields(24, 2),
      ],
    },
    energy: -16.43883591722,
  },
  ising22: {
    job: lowest({
      lattice: ring(22),
      sites: { kind: "spin", spin: 0.5 },
      terms: [
        { op: "Z Z", value: -1, neighbors: 1 },
        { op: "X", value: -1 },
      ],
    }),
    energy: -28.035084091368,
  },
  square36: { job: heisenberg({ kind: "square", size: [6, 6] }, SYMMETRIC), energy: -24.439397399259, onRequest: true },
  chain28: { job: heisenberg(ring(28)), energy: -12.437647541545, onRequest: true },
  // The reference is the energy at momentum π with both parities odd, a sector a hundred times smaller.
  chain30: { job: heisenberg(ring(30)), energy: -13.321963059165, onRequest: true },
  hubbard4x4: { job: hubbard({ kind: "square", size: [4, 4] }, 8), energy: -13.621854821163, onRequest: true },
  hubbard4x4sym: {
    job: hubbard({ kind: "square", size: [4, 4] }, 8, { momentum: [0, 0], irrep: "trivial" }),
    energy: -13.621854821163,
    onRequest: true,
  },
};

/** The residual, relative to ‖H‖, at which XDiag's default rule stops. */
export const TOLERANCE = 4e-7;
export const withTolerance = (job, tolerance) => ({ ...job, task: { ...job.task, tolerance } });

/** 100 mid-spectrum levels of the disordered XXZ ring at half filling. */
export function interiorJob(length) {
  // The mean energy of the sector: the fields average to zero, and each bond to −1/(4(L − 1)).
  const target = -length / (4 * (length - 1));
  return { model: { name: "xxz", length, disorder: 2 }, task: { kind: "interior", count: 100, target } };
}

/** A task on many samples of a small random-field chain. */
export const sweepJob = (kind, samples) => ({
  model: { name: "xxz", length: 10, disorder: 3 },
  task: { kind },
  sweep: { samples },
});

/** The names that `--only` leaves. Those marked `onRequest` run only when they are named. */
export const chosen = (workloads, only) =>
  Object.keys(workloads).filter((name) => (only ? only.includes(name) : !workloads[name].onRequest));
