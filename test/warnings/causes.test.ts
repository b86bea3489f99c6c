import { describe, expect, test } from "vitest";
import {
  allEnergies,
  chain,
  densityOfStates,
  energyBounds,
  evolve,
  fermion,
  floquet,
  hilbertSpace,
  levels,
  lowestEnergies,
  planJob,
  productState,
  runJob,
  sector,
  spin,
  term,
  thermal,
} from "../../src/index.js";
import { runSceFit } from "../../src/jobs/sce/fit-command.js";
import { sampleFiles } from "../../src/web/playground/spin-fit-sample.js";

const warningsOf = (job) => {
  const { warnings } = runJob(job);
  expect(planJob(job).warnings).toEqual(warnings);
  return warnings;
};
const one = (pattern) => [expect.stringMatching(pattern)];
const hop = (places) => ({ op: "c+ c", value: -1, hc: true, ...places });
const fermions = (lattice, terms, rest = {}) => ({
  lattice,
  sites: { kind: "fermion" },
  terms,
  sector: { particles: 1 },
  task: { kind: "lowest" },
  ...rest,
});
const ring = (size, more = {}) => ({ kind: "chain", size: [size], ...more });
const around = (size) => Array.from({ length: size }, (_, i) => [i, (i + 1) % size]);

describe("a twist", () => {
  const twisted = ring(6, { twist: 1 });

  test("that reaches no term is warned of, by direction", () => {
    expect(warningsOf(fermions(twisted, [hop({ on: around(6) })]))).toEqual(one(/twist\[0\] reaches no term/));
    const square = { kind: "square", size: [3, 3], twist: [1, 1] };
    const terms = [hop({ bonds: [[0, 0, [1, 0]]] }), { op: "n n", neighbors: 1 }];
    expect(warningsOf(fermions(square, terms))).toEqual(one(/twist\[1\] reaches no term/));
  });

  test("that misses one bond names it", () => {
    const terms = [hop({ neighbors: 1 }), hop({ on: [[4, 0]] })];
    expect(warningsOf(fermions(twisted, terms))).toEqual(one(/only some.*c\+\(4\) c\(0\)/));
  });

  test("that is felt is not, also beside inner bonds, long bonds and a drive that cannot feel it", () => {
    const terms = [
      hop({ neighbors: 1 }),
      hop({ on: [[1, 2]] }),
      hop({ bonds: [[0, 0, [4]]] }),
      { op: "n n", on: [[5, 0]] },
    ];
    expect(warningsOf(fermions(twisted, terms))).toBeUndefined();
    const drives = [{ kind: "cosine", omega: 20, terms: [{ op: "n", on: [[0]] }] }];
    expect(warningsOf(fermions(twisted, terms, { task: { kind: "floquet", drives } }))).toBeUndefined();
  });

  test("is warned of by every solver of the library, each time", () => {
    const space = hilbertSpace(chain(4, { twist: 1 }), fermion());
    const [H, single] = [term(space, "c+ c", { hc: true, on: around(4) }), sector(space, { particles: 1 })];
    for (const { warnings } of [
      lowestEnergies(H, single),
      allEnergies(H, single),
      levels(H),
      thermal(H, single, { temperatures: [1] }),
      energyBounds(H, single),
      densityOfStates(H, single),
      evolve(H, productState(single, [1, 0, 0, 0]), [1]),
      floquet(H, single, { period: 1 }),
    ]) {
      expect(warnings).toEqual(one(/twist/));
    }
  });
});

describe("a wave", () => {
  const probed = (lattice, amplitude) =>
    fermions(lattice, [hop({ neighbors: 1 })], {
      task: { kind: "spectralFunction", operator: [{ op: "c", amplitude }], frequencies: [1], broadening: 0.1 },
    });

  test("that does not join up is warned of under its key", () => {
    expect(warningsOf(probed(ring(6), { wave: [0.1] }))).toEqual(
      one(/^task\.operator\[0\]: amplitude\.wave.*0\.6 turns/),
    );
    const terms = [{ kind: "hopping", amplitude: { cosine: [0.5] } }];
    expect(warningsOf(fermions(ring(5), terms))).toEqual(one(/^terms\[0\]: amplitude\.cosine/));
    const measure = { structureFactor: { S: { op: "n n", momenta: [[0.5], [0.3], [0.4]] } } };
    expect(warningsOf(fermions(ring(6), [hop({ neighbors: 1 })], { measure }))).toEqual(
      one(/structureFactor."S": momenta\[1\]/),
    );
  });

  test("is free along an open direction, and follows a tilted torus", () => {
    expect(warningsOf(probed(ring(6, { boundary: "open" }), { wave: [0.1] }))).toBeUndefined();
    const tilted = {
      kind: "square",
      size: [
        [2, 1],
        [-1, 2],
      ],
    };
    expect(warningsOf(probed(tilted, { wave: [0.4, 0.2] }))).toBeUndefined();
    expect(warningsOf(probed(tilted, { wave: [0.2, 0.4] }))).toHaveLength(1);
  });

  test("under a twist passes just where it takes the particle out whole", () => {
    const at = (q) => runJob(probed(ring(6, { twist: 1 }), { wave: [q] }));
    const q = -1 / (2 * Math.PI * 6);
    expect(at(q).totalWeight).toBeCloseTo(6, 9);
    expect([q, 0, -q].map((q) => at(q).warnings?.length)).toEqual([undefined, 1, 1]);
  });
});

test("a chain model's ensemble says that it keeps to one magnetization, unless the job does", () => {
  const [model, task] = [
    { name: "xxz", length: 4 },
    { kind: "thermal", temperatures: [1] },
  ];
  expect(warningsOf({ model, task })).toEqual(one(/model\.up.*sz = 0/));
  expect(warningsOf({ model: { ...model, up: 2 }, task })).toBeUndefined();
  expect(warningsOf({ model, sector: { sz: 0 }, task })).toBeUndefined();
  const correlation = { kind: "correlation", operator: [{ op: "Sz", on: [[0]] }], times: [1] };
  expect(warningsOf({ model, task: correlation })).toBeUndefined();
  expect(warningsOf({ model, task: { ...correlation, temperature: "infinite" } })).toHaveLength(1);
});

describe("a drive that is a function", () => {
  const space = hilbertSpace(1, spin());
  const [whole, operator] = [sector(space), term(space, "Sx")];
  const pulse = (width) => (t) => Math.exp(-(((t - 3.3712) / width) ** 2)) / (width * Math.sqrt(Math.PI));
  /** The spin turns by the area under the drive, so it stays with the amplitude cos(area / 2). */
  const run = (drive, area) => {
    const { states, errorBound, warnings } = evolve([{ operator, drive }], productState(whole, [-0.5]), [10]);
    return { error: Math.abs(states[0].amplitudes.at(0)[0] - Math.cos(area / 2)), errorBound, warnings };
  };

  test.each([
    ["a short pulse", pulse(3e-4), 1],
    ["one on a smooth ground", (t) => Math.cos(t) + pulse(3e-4)(t), 1 + Math.sin(10)],
    ["a square one", (t) => (t > 3.371 && t < 3.372 ? 1000 : 0), 1],
  ])("is followed through %s", (_, drive, area) => {
    const { error, warnings } = run(drive, area);
    expect(error).toBeLessThan(1e-9);
    expect(warnings).toBeUndefined();
  });

  test("is followed in floquet too", () => {
    expect(floquet([{ operator, drive: pulse(3e-4) }], whole, { period: 10 }).quasiEnergies[1]).toBeCloseTo(0.05, 9);
  });

  test("warns of a pulse that is barely seen, or not at all", () => {
    expect(run(pulse(3e-5), 1).warnings).toEqual(one(/hamiltonian\[0\]\.drive has a feature as short/));
    expect(run(pulse(1e-8), 1).warnings).toEqual(one(/is 0 at all its 65,536 samples/));
  });
});

test("a fit warns of its default weight, and of no stated one", () => {
  const files = sampleFiles();
  const unweighted = { ...files, input: { ...files.input, content: files.input.content.replace(/^weight.*$/m, "") } };
  expect(runSceFit(unweighted).result).toMatchObject({ weight: 0, warnings: one(/No weight.*Magesty/) });
  expect(runSceFit(unweighted, { weight: 0 }).warnings).toEqual([]);
});
