import { describe, expect, test } from "vitest";
import { decodeText } from "../../src/formats/text.js";
import { InputError, parseJob } from "../../src/index.js";
import { SAMPLES, SAVED_AS } from "../support/sample-files.js";

describe.each(Object.entries(SAMPLES))("%s", (_, { text, read }) => {
  test.each(Object.entries(SAVED_AS))("saved as %s reads like the clean file", (_, save) => {
    expect(read(save(text))).toEqual(read(text));
  });

  /** Makes the slip at each place in turn. It may be harmless there, but must never change the data. */
  function expectNamed(pattern, slip, cause) {
    let refusals = 0;
    for (const { 0: found, index } of text.matchAll(pattern)) {
      const before = text.slice(0, index);
      let data: unknown;
      try {
        data = read(before + slip + text.slice(index + found.length));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(new RegExp(`^(\\S+ file: )?line ${before.split("\n").length}\\b.*${cause}`));
        refusals++;
        continue;
      }
      expect(data).toEqual(read(text));
    }
    return refusals;
  }

  // A _wsvec.dat file holds only integers.
  test.runIf(/\d\.\d/.test(text))("a decimal comma is named with its line", () => {
    expect(expectNamed(/(?<=\d)\.(?=\d)/g, ",", "comma")).toBeGreaterThan(0);
  });

  test("a typographic minus or quote, or a no-break space, is named with its line", () => {
    const refusals = [
      expectNamed(/-(?=\d)|(?<=S)-/g, "\u2212", "typographic minus"),
      expectNamed(/"(?=\w)/g, "\u201C", "typographic quote"),
      expectNamed(/ (?=[-\da-z])/g, "\u00A0", "non-breaking"),
    ];
    expect(refusals[0]).toBeGreaterThan(0);
  });
});

test("line ends are the same wherever a long text is cut into pieces", () => {
  for (const end of ["\r", "\r\n", "\r\r\n"]) {
    for (const start of ["", "a", "ab", "abc"]) {
      expect(decodeText(start + `x${end}`.repeat(70_000), Infinity) === start + "x\n".repeat(70_000)).toBe(true);
    }
  }
});

describe("commas in a list", () => {
  const job = (line) => SAMPLES["job.toml"].text.replace(/temperatures.*/, line);

  test.each(["[0,5, 1,5]", "[0.25, 1,5, 2]", "[\n0,5, # cold\n1,5,\n]", "[0,05]", "[0,5; 1,5]", "[1,5e-3, 2]"])(
    "%j has a decimal comma",
    (list) => expect(() => parseJob(job(`temperatures = ${list}`))).toThrow(/^line 1[34], .*decimal comma/),
  );

  test.each(["[1,2]", "[1,2,3, 4,5,6]", "[0.5,1, 2]", "[1, 2] # [0,5, 1]"])("%j has none", (list) => {
    expect(parseJob(job(`temperatures = ${list}`)).task.temperatures).toEqual(JSON.parse(list.split("#")[0]));
  });

  test("so has a list of a sweep that supplies a required key", () => {
    const sweep = '[sweep]\nvalues."task.temperatures" = [[0,5, 1,5]]';
    expect(() => parseJob(job(sweep))).toThrow(/^line 14, .*decimal comma/);
  });

  test("sites and species may be grouped at will, since they cannot be fractions", () => {
    expect(parseJob(`${job("temperatures = [1]")}[measure]\nentropy = [0,1, 2,3]`).measure.entropy).toEqual([
      0, 1, 2, 3,
    ]);
    const { text, read } = SAMPLES["input.toml"];
    expect(read(text.replace("[1, 1, 1, 1, 2, 2]", "[1,1, 1,1, 2,2]"))).toEqual(read(text));
  });
});

test.each([
  ["job.toml", /^/, "{\\rtf1\\ansi\n", /^line 1, .*rich text/],
  ["job.toml", /^/, 'file = "C:\\data\\a_hr.dat"\n', /^line 1, .*backslash in a path/],
  ["job.toml", "hc = true", 'hc = "#\uFFFD"', /^line 9, .*not UTF-8/],
  ["job.toml", "hc = true", "value = 1 # a – b", /^line 9, .*given twice/],
  ["model.xml", '"Mn"', '"Mn\uFFFD"', /^line 14: .*not UTF-8/],
  ["model.xml", 'unit="eV"', 'unit="meV" unit="eV"', /^line 46: .*unit twice/],
  ["model.xml", "</a2>", "</a3>", /^line 9: <\/a3> stands where <\/a2> is due/],
  ["chain_hr.dat", "    2    1    2\n", `2 ${"9".repeat(400)} 2\n`, /^line 4: .*weights/],
])("%s with %s turned into %j is refused", (name, from, to, cause) => {
  expect(() => SAMPLES[name].read(SAMPLES[name].text.replace(from, to))).toThrow(cause);
});
