import { afterAll, describe, expect, test } from "vitest";
import { configure, lowestEnergies, lowestStates, sector } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { dimensionByTraces } from "../../src/symmetry/trace.js";
import { projectedLevels } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";

afterAll(() => configure({ sharedMemory: undefined }));

describe.each([true, false])("with sharedMemory %s", (sharedMemory) => {
  test.each(Object.keys(FAMILIES))("every strategy gives the dense levels of random %s", (name) => {
    configure({ sharedMemory });
    for (const seed of range(10)) {
      const problem = randomProblem(FAMILIES[name], seed + 100 * Number(sharedMemory), { grouped: seed > 2 });
      const { space, hamiltonian, options, terms, whole } = problem;
      const [matrix, projector] = [whole.matrix(terms), whole.projector(options)];
      const wanted = projectedLevels(matrix, projector);
      const chosen = sector(space, options);
      expect(chosen.dimension).toBe(wanted.length);
      expect(dimensionByTraces(chosen.filter, chosen.group)).toBe(BigInt(wanted.length));
      for (const strategy of ["packed", "onTheFly", ...(chosen.groupOrder === 1 ? ["split"] : [])]) {
        const all = lowestEnergies(hamiltonian, chosen, { count: whole.size, strategy });
        expect(all.strategy).toBe(wanted.length > 0 ? strategy : "none");
        expectClose(all.energies, wanted);
        // Levels alone cannot tell a matrix from its transpose, nor show a wrong sign in the basis.
        const { states, energies } = lowestStates(hamiltonian, chosen, { count: 2, strategy });
        for (const [i, state] of states.entries()) {
          const vector = range(whole.size).map((configuration) => state.amplitude(configuration));
          const scaled = vector.map((z) => z.map((x) => energies[i] * x));
          expectClose([Math.hypot(...vector.flat())], [1]);
          expectClose(projector.apply(vector), vector);
          expectClose(matrix.apply(vector), scaled, 1e-7);
        }
      }
    }
  });
});
