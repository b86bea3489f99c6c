// The lowest level beside the peers, each timed as a whole process.
import { interleaved, requireAgreement } from "../support/measure.mjs";
import { ours } from "../support/ours.mjs";
import { hasSciPy } from "../support/python.mjs";
import { scipy } from "../support/scipy.mjs";
import { chosen, TOLERANCE, WORKLOADS } from "../support/workloads.mjs";
import { xdiag } from "../support/xdiag/index.mjs";

export const REPEATS = 5;

/** Relative to the energy. */
const AGREEMENT = 1e-9;
const DEFAULT = "ours, default tolerance";

function contest(name, options) {
  const { peers, threads, scipySeconds, xdiagRoutes, xdiagCoding } = options;
  const { job } = WORKLOADS[name];
  let latest;
  const solve = ours(job, threads, TOLERANCE);
  const products = () => (latest ?? solve()).products;
  const onRoute = (route) => [`XDiag, ${route}`, xdiag(job, threads, { route, coding: xdiagCoding })];
  const contenders = {
    ours() {
      latest = solve();
      return latest;
    },
    [DEFAULT]: ours(job, threads),
    ...Object.fromEntries(peers.includes("xdiag") ? xdiagRoutes.map(onRoute) : []),
    SciPy: peers.includes("scipy") && scipy(job, { threads, tolerance: TOLERANCE, limit: scipySeconds, products }),
  };
  const counts = { ours: options.repeats, [DEFAULT]: options.defaultRepeats };
  return interleaved(contenders, (contender) => counts[contender] ?? options.peerRepeats);
}

/** The solver's time over its products: one product with H, and the work on vectors that goes with it. */
const stepSeconds = ({ stages, products }) => stages.solver / products;

function figures(workload, contender, result) {
  const { route, dimension, products, stages, seconds, mebibytes, energy } = result;
  const { basis, matrix, solver } = stages;
  const whole = { seconds, MiB: mebibytes, "step, ms": 1000 * stepSeconds(result) };
  const error = energy - WORKLOADS[workload].energy;
  return { workload, contender, route, dimension, ...whole, products, basis, matrix, solver, error };
}

export const ratios = (peer, ours) => ({
  time: peer.seconds / ours.seconds,
  memory: peer.mebibytes / ours.mebibytes,
  step: stepSeconds(peer) / stepSeconds(ours),
  states: peer.dimension / ours.dimension,
});

function* measure(name, options) {
  const { threads, repeats, defaultRepeats, peerRepeats } = options;
  const results = contest(name, options);
  const finished = Object.entries(results).filter(([, { skipped }]) => !skipped);
  const counts = `median of ${repeats} (default tolerance: ${defaultRepeats}; peers: ${peerRepeats})`;
  yield {
    title: `Lowest level to a residual of ${TOLERANCE} ‖H‖, whole process, ${threads} threads, ${counts}`,
    rows: finished.map(([contender, result]) => figures(name, contender, result)),
    notes: [
      "A step is the solver's time over its products. The error is the energy's distance from the reference.",
      ...options.absent,
      ...(results.SciPy ? ["SciPy's time is that of eigsh alone, on a matrix that we build for it."] : []),
      ...Object.entries(results).flatMap(([peer, { skipped }]) =>
        skipped ? `${peer} is left out of ${name}: ${skipped}.` : [],
      ),
    ],
  };
  for (const [peer, result] of finished.filter(([contender]) => !["ours", DEFAULT].includes(contender))) {
    yield {
      title: "The same runs: each peer's figure over ours",
      rows: [{ workload: name, peer, ...ratios(result, results.ours) }],
    };
  }
  const wanted = WORKLOADS[name].energy;
  for (const [contender, { energy }] of finished) {
    requireAgreement(`The energy of ${name} (${contender})`, energy, wanted, AGREEMENT * Math.abs(wanted));
  }
}

export function* run(options) {
  const lacking = {
    xdiag: !process.env.EIGENLATTICE_XDIAG && "XDiag is left out: EIGENLATTICE_XDIAG names no installed copy.",
    scipy: !hasSciPy() && "SciPy is left out: there is no Python that has it.",
  };
  const peers = options.peers.filter((peer) => !lacking[peer]);
  const absent = options.peers.flatMap((peer) => lacking[peer] || []);
  for (const name of chosen(WORKLOADS, options.only)) {
    try {
      yield* measure(name, { ...options, peers, absent });
    } catch (error) {
      yield { failure: new Error(`${name}: ${error.message}`) };
    }
  }
}
