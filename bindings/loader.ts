import { instantiateSync } from "@assemblyscript/loader";

/** Every kernel works on the items [begin, end) of a job, and returns their share of a sum. */
export type Kernel = (record: number, begin: number, end: number, chunk: number, thread: number) => number;

/** The kernels of `module` on `memory`, in the order of their export, which is the same on every thread. */
export function loadKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Map<string, Kernel> {
  const { instance } = instantiateSync(module, { env: { memory } });
  return new Map(Object.entries(instance.exports as Record<string, Kernel>));
}
