const heisenberg = (lattice, sector) => ({
  lattice,
  sites: { kind: "spin", spin: 0.5 },
  terms: [{ op: "S.S", neighbors: 1 }],
  sector: { sz: 0, ...sector },
  task: { kind: "lowest" },
});
const ring = (length) => ({ kind: "chain", size: [length] });

/** Jobs for the lowest level, with their reference energies. */
export const WORKLOADS = {
  chain24: { job: heisenberg(ring(24)), energy: -10.670014516537 },
  chain30k: { job: heisenberg(ring(30), { momentum: [1] }), energy: -12.856068615562 },
  chain32sym: {
    job: heisenberg(ring(32), { momentum: [0], reflection: 1, spinInversion: 1 }),
    energy: -14.20652743895,
  },
};

/** The names that `--only` leaves. Those marked `onRequest` run only when they are named. */
export const chosen = (workloads, only) =>
  Object.keys(workloads).filter((name) => (only ? only.includes(name) : !workloads[name].onRequest));
