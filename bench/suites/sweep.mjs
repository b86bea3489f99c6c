// A sweep of many small samples through the command, against the loop that a user would write with the library.
import { Samples } from "../../src/sweep/samples.js";
import { measureSweep } from "../support/command.mjs";
import { interleaved, measureNode, requireAgreement } from "../support/measure.mjs";
import { chosen, sweepJob } from "../support/workloads.mjs";

const WORKLOADS = {
  lowest: { kind: "lowest", samples: 10_000, solve: "lowestEnergies" },
  spectrum: { kind: "spectrum", samples: 2000, solve: "allEnergies" },
  // Each thread compiles the JavaScript for itself, which counts for less in a long sweep.
  long: { kind: "lowest", samples: 100_000, solve: "lowestEnergies", onRequest: true },
};

/** It keeps nothing but a sum, and has the sweep's seeds, so that the two means can be compared. */
function bareLoop(job, solve) {
  const samples = new Samples(job);
  const seeds = Array.from({ length: job.sweep.samples }, (_, item) => samples.label(item).seeds.model);
  const { length, disorder } = job.model;
  const program = `
    import { configure, xxz, ${solve} } from "./dist/index.js";
    configure({ threads: 1 });
    let sum = 0;
    for (const seed of [${seeds}]) {
      const { hamiltonian, sector } = xxz({ length: ${length}, disorder: ${disorder}, seed });
      sum += ${solve}(hamiltonian, sector).energies[0];
    }
    console.log(sum / ${seeds.length});`;
  return () => {
    const run = measureNode(["--input-type=module"], { input: program });
    return { ...run, mean: Number(run.output) };
  };
}

const storedSweep = (job, threads) => () => {
  const run = measureSweep(job, threads);
  return { ...run, mean: run.result.points[0].mean.energies[0] };
};

export function* run({ repeats, threads, only }) {
  for (const workload of chosen(WORKLOADS, only)) {
    const { kind, samples, solve } = WORKLOADS[workload];
    const job = sweepJob(kind, samples);
    const contenders = {
      bare: bareLoop(job, solve),
      one: storedSweep(job, 1),
      all: storedSweep(job, threads),
      half: storedSweep(sweepJob(kind, samples / 2), 1),
    };
    const { bare, one, all, half } = interleaved(contenders, (name) => (name === "half" ? 1 : repeats));
    requireAgreement(`The mean of ${kind}`, one.mean, bare.mean, 1e-10);
    requireAgreement(`The mean of ${kind} on ${threads} threads`, all.mean, one.mean, 0);
    const row = {
      task: kind,
      samples,
      "bare loop, seconds": bare.seconds,
      "sweep, 1 thread": one.seconds,
      "sweep / loop": one.seconds / bare.seconds,
      [`sweep, ${threads} threads`]: all.seconds,
      gain: one.seconds / all.seconds,
      "MiB, loop": bare.mebibytes,
      "MiB, half the samples": half.mebibytes,
      "MiB, 1 thread": one.mebibytes,
      [`MiB, ${threads} threads`]: all.mebibytes,
    };
    const notes = ["Whole processes. The sweep stores every sample; the loop stores nothing."];
    yield { title: "Sweeps: the random-field chain of 10 sites", rows: [row], notes };
  }
}
