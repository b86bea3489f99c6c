import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { configure, engine } from "../../bindings/engine.js";
import { ResidentSpace } from "../../bindings/vectors/resident.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { range } from "../../src/math/integers.js";
import { expectClose, overlap } from "../math/planted.js";

const SETUPS = [
  { threads: 1, sharedMemory: true },
  { threads: 2, sharedMemory: true },
  { threads: 5, sharedMemory: true },
  { threads: 1, sharedMemory: false },
];

function use(setup) {
  configure(setup);
  expect(engine().pool.awaitWorkers()).toBe(setup.threads - 1);
}

afterAll(() => configure({ threads: undefined, sharedMemory: undefined }));

/** Takes every vector step once, and returns the inputs with the results. */
function vectorSteps(workspace, dimension, complex) {
  const space = new ResidentSpace(workspace, dimension, complex);
  const [x, y, z] = range(3).map(() => space.allocate());
  const noiseNorm = space.fillNoise(x, 1n);
  space.fillNoise(y, 2n ** 63n);
  const inputs = { x: space.read(x), y: space.read(y) };
  const overlaps = space.overlaps([x], [y]);
  z.view(Float64Array).fill(Number.NaN);
  space.combine([z], [x, y], Float64Array.from(complex ? [2, 0, 0, 1] : [2, -3]), "replace");
  const norm = space.update(y, 0.5, x, -2);
  return { ...inputs, numbers: [noiseNorm, norm, ...overlaps], combined: space.read(z), updated: space.read(y) };
}

function expectRight({ x, y, numbers, combined, updated }, complex) {
  const norm = (vector) => Math.sqrt(overlap(vector, vector, false)[0]);
  const added = (i) => (!complex ? -3 * y[i] : i % 2 === 0 ? -y[i + 1] : y[i - 1]);
  expectClose(numbers, [norm(x), norm(updated), ...overlap(x, y, complex).slice(0, complex ? 2 : 1)], 1e-9);
  expectClose(
    combined,
    x.map((entry, i) => 2 * entry + added(i)),
    0,
  );
  expectClose(
    updated,
    x.map((entry, i) => 0.5 * entry - 2 * y[i]),
    0,
  );
}

test.each([false, true])("all threads and both builds give the same bits (complex: %s)", (complex) => {
  const [first, ...others] = SETUPS.map((setup) => {
    use(setup);
    return withWorkspace((workspace) => vectorSteps(workspace, 150_001, complex));
  });
  expectRight(first, complex);
  for (const other of others) {
    for (const key of ["numbers", "combined", "updated"]) expectClose(other[key], first[key], 0);
  }
});

describe.each(SETUPS)("%o", (setup) => {
  beforeAll(() => use(setup));

  test("short vectors, whose ends fill no SIMD register", () => {
    for (const dimension of [1, 2, 3, 4, 5, 7, 513]) {
      for (const complex of [false, true]) {
        expectRight(
          withWorkspace((workspace) => vectorSteps(workspace, dimension, complex)),
          complex,
        );
      }
    }
  });

  test("each item is worked on once, in job after job", () => {
    withWorkspace((workspace) => {
      const x = workspace.store(new Float64Array(70_001).fill(1));
      const y = workspace.zeros(x.bytes);
      // A step of 1 asks for more chunks than the job board holds.
      const steps = [1, ...range(200).map((round) => 100 + 350 * round)];
      steps.forEach((step, round) => {
        expect(workspace.run("update", { x, y, a: 1, b: 1 }, 70_001, step)).toBe(70_001 * (round + 1) ** 2);
      });
    });
  });

  test("a trap in a kernel is an error, after which work goes on", () => {
    const before = engine().arena.freeBytes;
    const pastTheEnd = (workspace) => {
      const y = workspace.allocate(8).part(engine().arena.memory.buffer.byteLength, 8);
      workspace.run("fillNoise", { y, key: 1n, first: 0n }, 100_000, 1000);
    };
    expect(() => withWorkspace(pastTheEnd)).toThrow(/out of bounds/);
    expect(engine().arena.freeBytes).toBe(before);
    expectRight(
      withWorkspace((workspace) => vectorSteps(workspace, 70_000, false)),
      false,
    );
  });

  test("vectors that lie across and above 2 GiB, in memory that has just grown", () => {
    withWorkspace((workspace) => {
      workspace.allocate(2 ** 31 - 300_000);
      expectRight(vectorSteps(workspace, 70_000, true), true);
    });
  });
});
