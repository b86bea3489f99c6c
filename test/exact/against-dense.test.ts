import { afterAll, describe, test } from "vitest";
import { configure, sector } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";
import { expectDense } from "../support/sectors.js";

afterAll(() => configure({ sharedMemory: undefined }));

describe.each([true, false])("with sharedMemory %s", (sharedMemory) => {
  test.each(Object.keys(FAMILIES))("every strategy gives the dense levels of random %s", (name) => {
    configure({ sharedMemory });
    for (const seed of range(10)) {
      const problem = randomProblem(FAMILIES[name], seed + 100 * Number(sharedMemory), { grouped: seed > 2 });
      const { space, options, terms, whole } = problem;
      expectDense(sector(space, options), whole, terms, whole.projector(options));
    }
  });
});
