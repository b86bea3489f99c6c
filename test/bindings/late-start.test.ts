import { afterAll, expect, test, vi } from "vitest";
import { configure, engine } from "../../bindings/engine.js";
import { platform } from "../../bindings/platform/node.js";
import { ResidentSpace } from "../../bindings/vectors/resident.js";
import { withWorkspace } from "../../bindings/workspace.js";

afterAll(() => {
  vi.restoreAllMocks();
  configure({ threads: undefined });
});

const noise = () =>
  withWorkspace((workspace) => {
    const space = new ResidentSpace(workspace, 400_000, false);
    const y = space.allocate();
    return [space.fillNoise(y, 5n), space.read(y).reduce((sum, x) => sum + x)];
  });

test("workers start only once the work has lasted, even within a kernel, and change no bit", () => {
  configure({ threads: 2 });
  const started = vi.spyOn(platform, "startWorker");
  let time = 0;
  const clock = vi.spyOn(Date, "now").mockImplementation(() => time);
  const alone = noise();
  expect(started).not.toHaveBeenCalled();
  clock.mockImplementation(() => (time += 6));
  expect(noise()).toEqual(alone);
  expect(started).toHaveBeenCalledTimes(1);
  expect(engine().pool.awaitWorkers()).toBe(1);
  expect(noise()).toEqual(alone);
});

test.each([0, 1, 1023, 1024, 1025, 3 * 2 ** 20 + 8])(
  "zeros clears %i bytes of used memory, and no other block",
  (bytes) => {
    withWorkspace((workspace) => {
      const [used, after] = [workspace.allocate(bytes), workspace.allocate(64)];
      for (const block of [used, after]) block.view(Uint8Array).fill(255);
      workspace.release(used);
      const cleared = workspace.zeros(bytes);
      expect(cleared.address).toBe(used.address);
      expect([cleared.view(Uint8Array).includes(255), after.view(Uint8Array).includes(0)]).toEqual([false, false]);
    });
  },
);
