import { execFileSync } from "node:child_process";
import { commandOf } from "../command.mjs";
import { interleaved, timed } from "../measure.mjs";
import { heisenberg, ring } from "../workloads.mjs";

const BUDGET = 8;

/** A small job from the command line against Node with nothing to do. */
export function* startCost({ repeats }) {
  const node = (args, input) => () => timed(() => execFileSync(process.execPath, args, { input }));
  const job = node([commandOf(), "run", "-"], JSON.stringify(heisenberg(ring(12))));
  const { bare, ours } = interleaved({ bare: node(["-e", "0"]), ours: job }, 5 * repeats);
  const row = {
    "bare Node, ms": 1000 * bare.seconds,
    "job, ms": 1000 * ours.seconds,
    ratio: ours.seconds / bare.seconds,
    "budget of the ratio": BUDGET,
  };
  yield { title: "A ring of 12 spins from the command line", rows: [row] };
}
