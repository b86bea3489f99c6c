// This device's kernel throughput, on problems that a phone can hold.
import { withWorkspace } from "../../bindings/workspace.js";
import type { ProgressListener } from "../progress.js";
import {
  type KernelTiming,
  ringProblem,
  type Timer,
  timeBasis,
  timeMatrix,
  timeProduct,
  timeUpdate,
} from "./benchmark-kernels.js";

export interface DeviceBenchmark {
  readonly threads: number;
  readonly kernels: readonly (KernelTiming & { readonly name: string })[];
}

/** A browser's clock is coarse, so calls are averaged over a stretch of time, after a warm-up for the compiler. */
function meanSeconds(work: () => void): number {
  const during = (milliseconds: number): number => {
    const start = performance.now();
    for (let calls = 1; ; calls++) {
      work();
      const elapsed = performance.now() - start;
      if (elapsed >= milliseconds) return elapsed / calls / 1000;
    }
  };
  during(120);
  return during(300);
}

/** Times seven kernels on the engine's threads. It takes about four seconds, and its largest problem 64 MiB. */
export function benchmark(onProgress?: ProgressListener, timer: Timer = meanSeconds): DeviceBenchmark {
  const symmetric = ringProblem(26, { momentum: [0], reflection: 1, spinInversion: 1 });
  const measures = Object.entries<() => KernelTiming>({
    "Split product, 22 spins": () => timeProduct(ringProblem(22), "split", timer),
    "Stored product, 26 spins": () => timeProduct(symmetric, "packed", timer),
    "Complex product, 24 spins": () => timeProduct(ringProblem(24, { momentum: [1] }), "packed", timer),
    "Product on the fly, 26 spins": () => timeProduct(symmetric, "onTheFly", timer),
    "Building the matrix, 26 spins": () => timeMatrix(symmetric, timer),
    "Listing the basis, 26 spins": () => timeBasis(symmetric, timer),
    "Vector update": () => timeUpdate(2 ** 22, timer),
  });
  const kernels = measures.map(([name, measure], done) => {
    onProgress?.({ stage: name, fraction: done / measures.length });
    return { name, ...measure() };
  });
  return { threads: withWorkspace(({ threads }) => threads), kernels };
}
