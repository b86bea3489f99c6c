// The paged space against the resident one, which the tests of threads hold against plain loops.
import { afterAll, expect, test } from "vitest";
import { configure, engine } from "../../bindings/engine.js";
import { withSpace } from "../../bindings/vectors/index.js";
import { CapacityError, Vector } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../math/planted.js";
import { TINY_PAGES, withPages } from "../support/pages.js";

afterAll(() => configure({ threads: undefined }));

const waves = (length) => Float64Array.from({ length }, (_, i) => Math.sin(1 + i * i));

/** Takes every step of a space, each on the results of those before, and returns all numbers and vectors. */
function everyStep(space) {
  const width = space.complex ? 2 : 1;
  const vectors = range(5).map(() => space.allocate());
  const [x, y, z, u, v] = vectors;
  const numbers = [x, y, z].map((vector, i) => space.fillNoise(vector, 2n ** 63n + BigInt(i)));
  space.setUnit(u, space.dimension - 1);
  space.load(new Vector(space.dimension, false, waves(space.dimension)), v);
  numbers.push(space.update(y, 0.5, x, -2), space.scale(z, 3), ...space.overlaps([x, y, z], [u, v]));
  space.combine([u], [x, y], waves(2 * width), "add");
  space.combine([x], [z, v], waves(2), "replace");
  space.accumulate([u, v], 0.25, [x, y], -3, [y, z]);
  space.projectOut([y], [x]);
  space.rotate([x, y, z], waves(9 * width));
  numbers.push(space.fuse(waves(space.doubles), x, y, { a: 2, b: 3, c: -1 }));
  if (space.complex) {
    const real = space.like(space.dimension, false);
    const stack = real.stacked(2).allocate();
    const [re, im] = real.members(stack, 2);
    numbers.push(Number(space.separateParts(u, re, im)), real.stacked(2).norm(stack));
    space.combine([z], [im, re], waves(4), "add");
  }
  return [numbers, ...vectors.map((vector) => space.store(vector).data)];
}

test.each([
  [1, 1, 8],
  [7, 3, 8],
  [3000, 5, 8],
  [100_001, 251, 8],
  [100_001, 2 ** 20, 2 ** 21],
])("%i entries in pages of %i doubles and a window of %i bytes keep their bits", (size, pageDoubles, windowBytes) => {
  configure({ threads: 2 });
  engine().pool.awaitWorkers();
  for (const complex of [false, true]) {
    const [resident, paged] = [undefined, { ...TINY_PAGES, pageDoubles, windowBytes }].map((paging) =>
      withPages(paging, () => withSpace(size, complex, everyStep)),
    );
    expect(resident.every((part) => part.every(Number.isFinite))).toBe(true);
    for (const [i, part] of resident.entries()) expectClose(paged[i], part, 0);
  }
});

test("pages have a limit of their own, and released ones count as free", () => {
  withPages({ ...TINY_PAGES, limitBytes: 2000 }, () =>
    withSpace(100, false, (space) => {
      const [x] = [space.allocate(), space.allocate()];
      expect(space.tryAllocate()).toBeUndefined();
      expect(() => space.allocate()).toThrow(CapacityError);
      space.release(x);
      expect(space.availableBytes).toBe(1200);
      expect(space.allocate()).toBe(x);
    }),
  );
});

test("a vector of another length, or a complex one in a real space, is refused", () => {
  withSpace(4, false, (space) => {
    for (const vector of [new Vector(5, false), new Vector(4, true)]) expect(() => space.load(vector)).toThrow(/fit/);
  });
});
