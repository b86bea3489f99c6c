import fc from "fast-check";
import { expect, test } from "vitest";
import { Arena, type Block } from "../../bindings/arena.js";

const PAGE = 65_536;
const arenaOf = (pages) => new Arena(new WebAssembly.Memory({ initial: 1, maximum: pages }), pages * PAGE);

test("blocks are aligned, never overlap, and merge again when freed", () => {
  const action = fc.tuple(fc.constantFrom("allocate", "allocate", "free", "shrink"), fc.nat(100_000), fc.nat());
  fc.assert(
    fc.property(fc.array(action, { maxLength: 60, size: "max" }), (actions) => {
      const arena = arenaOf(8);
      const whole = arena.freeBytes;
      const blocks: Block[] = [];
      for (const [kind, bytes, choice] of actions) {
        const index = choice % blocks.length;
        if (kind === "allocate") blocks.push(...[arena.allocate(bytes, true)].filter((block) => block !== undefined));
        else if (blocks.length === 0) continue;
        else if (kind === "free") arena.free(blocks.splice(index, 1)[0]);
        else arena.shrink(blocks[index], Math.min(bytes, blocks[index].bytes));
        let end = 1;
        for (const { address, bytes: size } of blocks.toSorted((a, b) => a.address - b.address)) {
          expect(address >= end && address % 64 === 0).toBe(true);
          end = address + Math.max(size, 1);
        }
        expect(end + 255).toBeLessThanOrEqual(arena.memory.buffer.byteLength);
      }
      for (const block of blocks) arena.free(block);
      expect(arena.allocate(whole, true)?.bytes).toBe(whole);
    }),
    { seed: 1 },
  );
});

test("the memory grows only when allowed, keeps its contents, and stops at the limit", () => {
  const arena = arenaOf(4);
  const first = arena.allocate(16, false) as Block;
  first.view(Float64Array).set([1.5, 2.5]);
  expect(arena.allocate(2 * PAGE, false)).toBeUndefined();
  expect(arena.allocate(2 * PAGE, true)).toBeDefined();
  expect(arena.allocate(2 * PAGE, true)).toBeUndefined();
  expect([...first.part(8).view(Float64Array)]).toEqual([2.5]);
});

test("memory that the system denies is no block, and costs no free bytes", () => {
  const arena = new Arena(new WebAssembly.Memory({ initial: 1, maximum: 2 }), 100 * PAGE);
  const before = arena.freeBytes;
  expect(arena.allocate(10 * PAGE, true)).toBeUndefined();
  expect(arena.freeBytes).toBe(before);
});
