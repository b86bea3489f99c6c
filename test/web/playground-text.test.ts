import fc from "fast-check";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { parseJob, runJob } from "../../src/index.js";
import { GALLERY } from "../../src/jobs/gallery.js";
import { lineOfRefusal, numberAt, setNumber } from "../../src/web/playground/job-text.js";
import { parseFragment, toFragment } from "../../src/web/playground/link.js";

const JOB = `# value = 7 [[terms]]
lattice = { kind = "chain", size = [6] }
sites.kind = "spin"

[[terms]]
op = "S.S" # "value" = 3
value = 1.0
neighbors = 1

[[terms]]
op = "S.S"
value = 0.5
neighbors = 2

[sector]
momentum = [
  0,
]

[task]
kind = "lowest"
count = 2
`;

function edited(text, key, value) {
  const { from, to, insert } = setNumber(text, key, value);
  return text.slice(0, from) + insert + text.slice(to);
}

test("a control changes its own number, and leaves the rest of the text alone", () => {
  expect(edited(JOB, "terms.1.value", 2)).toBe(JOB.replace("0.5", "2.0"));
  expect(edited(JOB, "terms.0.value", -0.25)).toBe(JOB.replace("1.0", "-0.25"));
  expect(edited(JOB, "lattice.size.0", 8)).toBe(JOB.replace("[6]", "[8]"));
  expect(edited(JOB, "sector.momentum.0", 3)).toBe(JOB.replace("  0,", "  3,"));
  expect(edited('{\n"a": [{"b": 1}, {"b": 2}]}', "a.1.b", 5)).toBe('{\n"a": [{"b": 1}, {"b": 5}]}');
  expect(edited("[[a]]\n[a.b]\nc = 1\n[[a]]\n[a.b]\nc = 2", "a.1.b.c", 5)).toMatch(/c = 1\n[^=]*= 5$/);
});

test.each(["terms.2.value", "lattice.size", "task.kind", "task.count.0", "value"])("%s is no number", (key) => {
  expect(numberAt(JOB, key)).toBeUndefined();
});

test.each(GALLERY.filter(({ controls }) => controls.length > 0))("the controls of $id set their keys", (example) => {
  for (const { key, max } of example.controls) {
    const expected = parse(example.job);
    const path = key.split(".");
    path.slice(0, -1).reduce((table, step) => table[step], expected)[path.at(-1)] = max;
    expect(parse(edited(example.job, key, max))).toEqual(expected);
  }
});

test("half-written text never throws", () => {
  fc.assert(
    fc.property(fc.nat(JOB.length), fc.string({ unit: fc.constantFrom(...`[]{}"'=,.\n#a1`) }), (at, typed) => {
      const text = JOB.slice(0, at) + typed + JOB.slice(at);
      const found = numberAt(text, "task.count");
      if (found) expect(Number(text.slice(found.from, found.to))).toBe(found.value);
    }),
    { seed: 1 },
  );
});

test.each([
  ["value = 0.5", "value = ", 12],
  ["value = 0.5", 'value = "x"', 12],
  ["neighbors = 2", "neighbours = 2", 13],
  ['"S.S"\nvalue = 0.5', '"Q.Q"\nvalue = 0.5', 13],
  ["count = 2", "count = 0", 22],
  ["count = 2", "cuont = 2", 22],
  ['"lowest"', '"least"', 21],
  ["[sector]", "[sectr]", 15],
  ['"chain"', '"chian"', 2],
])("the refusal of %j as %j is at line %i", (right, wrong, line) => {
  const text = JOB.replace(right, wrong);
  let message = "";
  try {
    runJob(parseJob(text));
  } catch (error) {
    message = error.message;
  }
  expect(lineOfRefusal(text, message), message).toBe(line);
});

test("a message about no key has no line", () => {
  expect(lineOfRefusal(JOB, "The link is damaged.")).toBeUndefined();
  expect(lineOfRefusal(JOB, "A sector of 3 states is too small.")).toBeUndefined();
});

test("any job survives a link", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), (job) => {
      expect(parseFragment(new URL(toFragment({ example: "a", job }), "http://host/").hash)).toEqual({
        example: "a",
        job,
      });
    }),
    { seed: 1 },
  );
});

test("a link of version 1 is read", () => {
  expect(parseFragment("#v=1&example=levels&job=%5Btask%5D%0Akind+%3D+%22levels%22")).toEqual({
    example: "levels",
    job: '[task]\nkind = "levels"',
  });
});

test.each([
  ["#job=%5", /damaged/],
  ["#job=%FF", /damaged/],
  ["#v=2&job=a", /version "2"/],
  ["#top", /holds no job/],
  [`#job=${"a".repeat(100_000)}`, /too long/],
])("bad link %# is refused", (fragment, cause) => {
  expect(() => parseFragment(fragment)).toThrow(cause);
});
