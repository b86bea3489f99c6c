import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { parseJob } from "../../src/jobs/all-tasks.js";

const JOB = {
  lattice: { kind: "chain", size: [4] },
  sites: { kind: "spin", spin: 0.5 },
  terms: [{ op: "S.S", value: [1, 0], neighbors: 1 }],
  task: { kind: "lowest" },
};

test("TOML and JSON give the same plain job", () => {
  const toml = `
    lattice = { kind = "chain", size = [4] }
    sites = { kind = "spin", spin = 0.5 }
    task.kind = "lowest"
    [[terms]]
    op = "S.S"
    value = [1.0, 0]
    neighbors = 1`;
  expect(parseJob(toml)).toStrictEqual(JOB);
  expect(parseJob(JSON.stringify(JOB))).toStrictEqual(JOB);
});

test.each([
  [{ secter: {} }, 'The job has no key "secter". Did you mean "sector"?'],
  [{ sector: { momentun: [0] } }, 'sector has no key "momentun". Did you mean "momentum"?'],
  [{ terms: [{ op: "X" }, { opp: "X" }] }, 'terms[1] has no key "opp". Did you mean "op"?'],
  [{ terms: [{ value: 1 }] }, "terms[0].op is missing."],
  [{ terms: { op: "X" } }, "[[double brackets]]"],
  [{ terms: [{ op: "X", value: "1" }] }, 'terms[0].value must be a finite number or a pair [re, im], not "1".'],
  [{ terms: [{ op: "X", value: [1, 2, 3] }] }, "terms[0].value must have 2 entries"],
  [{ terms: [{ op: "X X", on: [[0, 1.5]] }] }, "terms[0].on[0][1] must be an integer, not 1.5."],
  [{ terms: [{ op: "X X", on: [0, 1] }] }, "terms[0].on[0] must be a list of integers, not 0."],
  [{ terms: [{ op: "X X", bonds: [0, 1, [1]] }] }, "terms[0].bonds[0] must be a bond [a, b, [dx, dy]], not 0."],
  [{ sites: { kind: "spins" } }, 'not "spins". Did you mean "spin"?'],
  [{ sites: { kind: "fermion", spin: 1 } }, 'sites has no key "spin"'],
  [{ sites: [{ kind: "spin" }, { kind: "boson" }] }, "sites[1].maxOccupation is missing."],
  [{ sector: { reflection: 0 } }, "sector.reflection must be 1 or -1, not 0."],
  [{ lattice: { kind: "chain", boundary: "closed" } }, 'lattice.boundary must be "periodic" or "open" or a list'],
  [{ model: { name: "xxz", lenght: 4 } }, 'model has no key "lenght". Did you mean "length"?'],
  [{ task: undefined }, "task is missing."],
  [{ task: { count: 2 } }, "task.kind is missing."],
  [{ task: { kin: "lowest" } }, 'task has no key "kin". Did you mean "kind"?'],
  [{ task: { kind: "lowest", count: 0 } }, "task.count must be an integer of at least 1, not 0."],
  [{ task: { kind: "dimension", count: 1 } }, 'task has no key "count"'],
])("%j is refused", (change, message) => {
  const text = JSON.stringify({ ...JOB, ...change });
  expect(() => parseJob(text)).toThrow(InputError);
  expect(() => parseJob(text)).toThrow(message);
});

test("values that only a file can hold", () => {
  expect(() => parseJob("sector.sz = nan")).toThrow("sector.sz must be a finite number, not NaN.");
  expect(() => parseJob('{"sector": {"sz": 1e999}}')).toThrow("not Infinity");
  expect(() => parseJob('{"__proto__": {}}')).toThrow('no key "__proto__"');
  expect(() => parseJob("")).toThrow("task is missing");
});
