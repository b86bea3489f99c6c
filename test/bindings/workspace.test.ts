import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { configure, engine } from "../../bindings/engine.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { CapacityError, InputError } from "../../src/errors.js";
import { range } from "../../src/math/integers.js";

const MIB = 2 ** 20;
const freeBytes = () => engine().arena.freeBytes;

afterAll(() => configure({ memoryLimit: undefined, sharedMemory: undefined }));

describe.each([true, false])("shared memory: %s", (sharedMemory) => {
  beforeEach(() => {
    configure({ sharedMemory, memoryLimit: 16 * MIB });
    engine().cache.evictAll();
  });

  test("a call gives its memory back, also when it throws", () => {
    const before = freeBytes();
    withWorkspace((workspace) => workspace.allocate(MIB));
    expect(() => withWorkspace((workspace) => [workspace.allocate(MIB), workspace.allocate(16 * MIB)])).toThrow(
      CapacityError,
    );
    expect([freeBytes(), engine().depth]).toEqual([before, 0]);
  });

  test("a nested call leaves the outer one's blocks alone", () => {
    withWorkspace((outer) => {
      const block = outer.store(Float64Array.of(1, 2, 3));
      const before = freeBytes();
      withWorkspace((inner) => {
        inner
          .allocate(8 * MIB)
          .view(Uint8Array)
          .fill(255);
        expect(() => inner.release(block)).toThrow(/does not hold/);
      });
      expect(freeBytes()).toBe(before);
      expect([...block.view(Float64Array)]).toEqual([1, 2, 3]);
      expect(outer.zeros(1000).view(Uint8Array).some(Boolean)).toBe(false);
    });
  });

  test("a plan that does not fit is refused with its figures", () => {
    const plan = (workspace) => workspace.requireBytes(2 ** 30, "The job", "Use a symmetry.");
    expect(() => withWorkspace(plan)).toThrow(/The job needs 1 GiB.*16 MiB.*Use a symmetry/);
  });

  test("settings are checked, and cannot change within a call", () => {
    expect(() => configure({ threads: 0 })).toThrow(InputError);
    expect(() => configure({ thread: 2 } as never)).toThrow(/Did you mean "threads"/);
    expect(() => withWorkspace(() => configure({ memoryLimit: 8 * MIB }))).toThrow(/running call/);
    expect(configure()).toMatchObject({ memoryLimit: 16 * MIB, sharedMemory });
  });

  test("a cached table is built once for each list of keys", () => {
    const build = vi.fn((workspace) => workspace.store(Uint32Array.of(7)));
    const key = {};
    const read = (keys) => withWorkspace((workspace) => workspace.cached(keys, build).view(Uint32Array)[0]);
    expect([[key], [key], [{}], [key, 1], [key]].map(read)).toEqual([7, 7, 7, 7, 7]);
    expect(build).toHaveBeenCalledTimes(3);
  });

  test("a table is evicted for room, but never while in use", () => {
    const build = vi.fn((workspace) => workspace.allocate(10 * MIB));
    withWorkspace((workspace) => {
      workspace.cached(["table"], build);
      expect(withWorkspace((inner) => inner.tryAllocate(10 * MIB))).toBeUndefined();
    });
    withWorkspace((workspace) => {
      expect(workspace.availableBytes).toBeGreaterThan(15 * MIB);
      workspace.allocate(10 * MIB);
    });
    withWorkspace((workspace) => workspace.cached(["table"], build));
    expect(build).toHaveBeenCalledTimes(2);
  });

  test("a table keeps alive the tables that it was built on, and goes with them", () => {
    const basis = (workspace) => workspace.cached(["basis"], (inner) => inner.allocate(10 * MIB));
    const build = vi.fn((inner) => [basis(inner), inner.allocate(MIB)]);
    withWorkspace((workspace) => workspace.cached(["matrix"], build));
    withWorkspace((workspace) => {
      workspace.cached(["matrix"], build);
      expect(workspace.tryAllocate(10 * MIB)).toBeUndefined();
    });
    withWorkspace((workspace) => workspace.allocate(10 * MIB));
    withWorkspace((workspace) => workspace.cached(["matrix"], build));
    expect(build).toHaveBeenCalledTimes(2);
  });

  test("a build that throws leaves nothing behind", () => {
    const before = freeBytes();
    const build = (inner) => [inner.allocate(MIB), inner.allocate(99 * MIB)];
    expect(() => withWorkspace((workspace) => workspace.cached(["key"], build))).toThrow(CapacityError);
    expect(freeBytes()).toBe(before);
    expect(withWorkspace((workspace) => workspace.cached(["key"], () => "rebuilt"))).toBe("rebuilt");
  });

  test("the cache does not grow with the number of calls", () => {
    for (const key of range(500))
      withWorkspace((workspace) => workspace.cached([key], (inner) => inner.allocate(1024)));
    expect(engine().cache.idleBytes).toBeLessThanOrEqual(64 * 1024);
  });
});
