// Every solver on a map with a projector. The unwanted levels lie far below and far above the others, where any leak
// grows quickly, and the basis is turned so that rounding does leak.

import { describe, expect, test } from "vitest";
import { withSpace } from "../../bindings/vectors/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { drawSample } from "../../src/response/thermal/sampling.js";
import { spectralBounds } from "../../src/solvers/bounds.js";
import { Chains } from "../../src/solvers/chains.js";
import { dampen } from "../../src/solvers/damping.js";
import { densitySettings, estimateDensity } from "../../src/solvers/density.js";
import { lowestEigenpairs } from "../../src/solvers/lowest.js";
import { lowestSettings } from "../../src/solvers/lowest-options.js";
import { interiorEigenpairs } from "../../src/solvers/polfed/interior.js";
import { interiorSettings } from "../../src/solvers/polfed/options.js";
import { boundedMap, Propagator } from "../../src/solvers/propagator.js";
import { gaussRule } from "../../src/solvers/quadrature.js";
import { userMap } from "../../src/solvers/user-map.js";
import { expectClose, plantedMap } from "../math/planted.js";

const meant = (rank) => range(rank).map((i) => (i === 1 ? -1 : -Math.cos((3 * i) / rank) + i / rank ** 2));

describe.each([false, true])("complex: %s", (complex) => {
  function withProjected(rank, others, work) {
    const outside = range(others).map((i) => (i % 2 ? 1 : -1) * (4 + i / others));
    const [H, P] = [
      [...meant(rank), ...outside],
      [...meant(rank).fill(1), ...outside.map(() => 0)],
    ].map((levels) => plantedMap(levels, complex));
    return withSpace(rank + others, complex, (space) => {
      const projector = {
        rank,
        outerNorm: 5,
        calls: 0,
        apply(vectors) {
          this.calls++;
          for (const vector of vectors) {
            const image = new Float64Array(space.doubles);
            P.apply(space.read(vector), image);
            space.write(vector, image);
          }
        },
      };
      return work({ ...userMap(space, H), projector });
    });
  }

  test.each([
    [400, 200, 1],
    [400, 200, 5],
    [10, 15, 20],
    [6, 200, 9],
    [0, 100, 2],
  ])("the lowest of %i levels beside %i others, %i wanted", (rank, others, count) => {
    for (const withVectors of [false, true]) {
      const found = withProjected(rank, others, (map) => lowestEigenpairs(map, lowestSettings({ count }), withVectors));
      expectClose(found.energies, meant(rank).slice(0, count), 1e-10);
    }
  });

  test("Lanczos projects at fewer than a third of its steps, and would go astray with no more than a clean start", () => {
    withProjected(400, 200, (map) => {
      const { products } = lowestEigenpairs(map, lowestSettings({}), false);
      expect(map.projector.calls).toBeLessThan(products / 3);
      let calls = 0;
      const once = { ...map.projector, apply: (vectors) => calls++ < 2 && map.projector.apply(vectors) };
      expect(lowestEigenpairs({ ...map, projector: once }, lowestSettings({}), false).energies[0]).toBeLessThan(-4);
    });
  });

  test("the bounds, and the density's moments", () => {
    withProjected(60, 40, (map) => {
      const bounds = spectralBounds(map);
      expectClose([bounds.min, bounds.max], [-1, meant(60)[59]], 1e-12);
      const [center, radius] = [(bounds.safeMin + bounds.safeMax) / 2, (bounds.safeMax - bounds.safeMin) / 2];
      const exact = range(80).map((k) =>
        meant(60).reduce((sum, level) => sum + Math.cos(k * Math.acos((level - center) / radius)), 0),
      );
      const moments = (samples) => estimateDensity(map, bounds, densitySettings({ moments: 80, samples })).moments;
      expectClose(moments(100), exact, 1e-8);
      expectClose(moments(99), exact, 4);
    });
  });

  test.each([
    ["polfed", 0.1, "polfed"],
    ["dense", 0.1, "dense"],
    ["polfed", -1, "lanczos"],
  ])("interior levels by %s near %d", (method, target, taken) => {
    const settings = interiorSettings({ method, target, count: 3 });
    const found = withProjected(200, 20, (map) => interiorEigenpairs(map, settings, { withVectors: false }));
    const nearest = meant(200).sort((a, b) => Math.abs(a - target) - Math.abs(b - target));
    expect(found.method).toBe(taken);
    expectClose(found.energies, Float64Array.from(nearest.slice(0, 3)).sort(), 1e-10);
  });

  test("a chain, a cooled sample and an evolved one", () => {
    withProjected(20, 40, (map) => {
      const { space } = map;
      const [sample, start, spare] = range(3).map(() => space.allocate());
      drawSample(map, [sample], [], new Random(1));
      space.copy(start, sample);
      const run = new Chains(map, { starts: [start], spares: [spare] }, { origin: 0, norm: 1 });
      for (let step = 0; step < 100; step++) run.advance();
      const { nodes, weights } = gaussRule(run.chains[0]);
      expectClose([nodes[0], nodes.at(-1)], [-1, meant(20)[19]], 1e-10);
      const mean = (f) => nodes.reduce((sum, node, j) => sum + weights[j] * f(node), 0);

      const propagator = new Propagator(boundedMap(map));
      const [before, after] = [0, 1].map(() => propagator.space.load(space.store(sample)));
      propagator.advance(after, 50);
      const echo = [mean((level) => Math.cos(50 * level)), mean((level) => -Math.sin(50 * level))];
      expectClose(propagator.space.overlaps([before], [after]), echo, 1e-9);

      const { center, radius } = propagator.generator;
      const cooled = mean((level) => Math.exp(-60 * (level - center + radius)));
      expect(dampen(propagator.generator, sample, 30) ** 2).toBeCloseTo(cooled, 10);
    });
  });
});
