import { afterEach, expect, test, vi } from "vitest";
import { kernelBinary } from "../../bindings/binary.js";

test.each([true, false])("the build for shared = %s links only to its own kind of memory", (shared) => {
  const module = new WebAssembly.Module(kernelBinary(shared));
  const link = (shared) =>
    new WebAssembly.Instance(module, { env: { memory: new WebAssembly.Memory({ initial: 1, maximum: 1, shared }) } });
  expect(Object.keys(link(shared).exports)).toContain("storeParts");
  expect(() => link(!shared)).toThrow(WebAssembly.LinkError);
});

afterEach(() => vi.restoreAllMocks());

async function libraryGranted(pages) {
  const { Memory } = WebAssembly;
  vi.spyOn(WebAssembly, "Memory").mockImplementation(function refusing(descriptor) {
    if (descriptor.maximum > pages) throw new RangeError("Out of memory");
    return new Memory(descriptor);
  });
  vi.resetModules();
  const library = await import("../../src/index.js");
  library.configure({ threads: 1, memoryLimit: 2 ** 32 });
  return library;
}

const ring = (length) => ({ model: { name: "xxz", length }, task: { kind: "lowest" } });

test("where a large memory is refused, a smaller one serves, and refusals give its size", async () => {
  const { runJob, configure } = await libraryGranted(5000);
  expect(runJob(ring(4)).energies[0]).toBeCloseTo(-2, 10);
  expect(configure().memoryLimit).toBe(2 ** 28);
  expect(() => runJob(ring(30))).toThrow(/256 MiB/);
});

test("where every memory is refused, the error says so", async () => {
  const { runJob } = await libraryGranted(0);
  expect(() => runJob(ring(12))).toThrow(/No working memory could be reserved/);
});
