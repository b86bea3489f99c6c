import { expect, test } from "vitest";
import { formatResult, runJob } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../support/expect.js";

const sites = { kind: "spin", count: 1 };
const measure = { expectations: { y: [{ op: "Sy" }] } };
const job = (task, rest = {}) => ({ sites, task: { kind: "evolve", initial: [0.5], times: [1], ...task }, ...rest });

test.each(["auto", "chebyshev", "magnus"])("by %s, results follow the order of the times", (method) => {
  const times = range(300).map((i) => 5 * Math.sin(i));
  const result = runJob(job({ times, method }, { terms: [{ op: "Sx" }, { op: "Sz Sz" }], measure }));
  expectClose(
    result.expectations.y,
    times.map((t) => -Math.sin(t) / 2),
  );
  expectClose(
    result.returnProbability,
    times.map((t) => Math.cos(t / 2) ** 2),
  );
  expectClose(
    result.energy,
    times.map(() => 0.25),
  );
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  expect(formatResult(result)).toMatch(/time +return probability +energy +y/);
});

test("drives need no other terms, and the energy is that of H(t)", () => {
  const drives = [
    { kind: "steps", times: [1], values: [1, 0], terms: [{ op: "Sx" }] },
    { kind: "ramp", times: [1, 3], values: [0, 2], terms: [{ op: "Sz" }] },
  ];
  const { energy, expectations } = runJob(job({ times: [3, 0.5, 2], drives }, { measure }));
  expectClose(energy, [Math.cos(1), 0, Math.cos(1) / 2]);
  expectClose(expectations.y, [
    (-Math.sin(1) * Math.cos(2)) / 2,
    -Math.sin(0.5) / 2,
    (-Math.sin(1) * Math.cos(0.5)) / 2,
  ]);
});

test("floquet measures its states", () => {
  const drives = [{ kind: "cosine", omega: 4, offset: 0.6, terms: [{ op: "Sy" }] }];
  const result = runJob({ sites: { ...sites, spin: 1 }, task: { kind: "floquet", drives }, measure });
  expectClose([result.quasiEnergies, result.expectations.y], [-0.6, 0, 0.6, -1, 0, 1]);
  expectClose([result.gapRatio], [(1 + (2 * 0.6) / 2.8) / 3]);
  expect(formatResult(result)).toMatch(/level +quasi-energy +residual +y/);
});

test("refusals name the key", () => {
  const terms = [{ op: "Sz" }];
  const drive = { kind: "steps", times: [1], values: [1, 0], terms };
  expect(() => runJob(job({}, { terms, sector: { sz: -0.5 } }))).toThrow(/task.initial: .*outside the sector/);
  expect(() => runJob(job({ initial: [1] }, { terms }))).toThrow(/task.initial: 1 names no single state/);
  expect(() => runJob(job({}))).toThrow(/terms is missing/);
  expect(() => runJob(job({ drives: [{ ...drive, values: [1] }] }))).toThrow(/task.drives\[0\].values/);
  expect(() => runJob(job({ drives: [{ ...drive, terms: [{ op: "S+" }] }] }))).toThrow(
    /task.drives\[0\].terms: .*Hermitian/,
  );
  expect(() => runJob(job({ drives: [{ kind: "sine", omega: "2*pi", terms }] }))).toThrow(/task.drives\[0\].omega/);
});
