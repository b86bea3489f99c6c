import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import * as el from "../../src/index.js";
import { parseSpinModel, runSceExchange, runScePredict } from "../../src/sce.js";
import { lineOfRefusal, numberAt } from "../../src/web/playground/job-text.js";
import { parseFragment, toFragment } from "../../src/web/playground/link.js";
import { SAMPLES, SAVED_AS } from "../support/sample-files.js";
import { damagedBytes, damagedText } from "./damage.js";
import { fuzz } from "./support.js";

const XML = SAMPLES["model.xml"].text;
const EXAMPLES = readdirSync("examples")
  .filter((name) => name.endsWith(".toml"))
  .map((name) => readFileSync(`examples/${name}`, "utf8"));

test.each(Object.entries(SAMPLES))("%s", (_, { text, read }) => {
  fuzz(damagedText(text), read, { runs: 200 });
  const encoded = ["UTF-8", "UTF-16BE without a mark"].map((form) => damagedBytes(SAVED_AS[form](text)));
  fuzz(fc.oneof(fc.constant(text), ...encoded), read, { runs: 50 });
});

test("the examples, and the playground's search of their text", () => {
  fuzz(damagedText(...EXAMPLES), (text) => {
    try {
      return [numberAt(text, "terms.0.value"), el.parseJob(text)];
    } catch (error) {
      expect(lineOfRefusal(text, error.message) ?? 1).toBeLessThanOrEqual(text.split("\n").length);
      throw error;
    }
  });
});

test("a model and data that were read give finite predictions", () => {
  const uncoupled =
    '<SALC index="1" body="2"><basis multiplicity="2" index-1="1 1 0 1" index-2="2 1 0 1">0.7</basis></SALC>';
  const models = damagedText(XML, XML.replace(/<SALC.*<\/SALC>/s, uncoupled), XML.replace(">5.77", ">-5.77"));
  const data = SAMPLES.EMBSET.text;
  const files = fc.oneof(fc.tuple(models, fc.constant(data)), fc.tuple(fc.constant(XML), damagedText(data)));
  fuzz(files, (contents) => {
    const [model, data] = contents.map((content) => ({ name: "file", content }));
    return [runScePredict({ model, data }).result, runSceExchange(model).result];
  });
});

test("markup that means nothing changes nothing in an XML file", () => {
  const idle = fc.constantFrom("<!-- <a> & -->", "<?note a?>", "<![CDATA[]]>", "<note a='>'/>", "<", "&");
  const places = [...XML.matchAll(/>/g)].map(({ index }) => index + 1).slice(1, -1);
  const { jphi, j0 } = parseSpinModel(XML);
  fuzz(
    fc.tuple(fc.constantFrom(...places), idle),
    ([at, markup]) => {
      const read = () => parseSpinModel(XML.slice(0, at) + markup + XML.slice(at));
      if (markup.length > 1) expect(read).not.toThrow();
      expect(read()).toMatchObject({ jphi, j0 });
    },
    { runs: 100 },
  );
});

const STATES = readFileSync("test/node/samples/result-1/states.npz");
const MEMBERS = unzipSync(STATES);

/** The checksums are right, so the damage reaches the readers of arrays and states. */
const damagedMember = fc.oneof(
  ...Object.entries(MEMBERS).map(([name, bytes]) => {
    const header = Buffer.from(bytes.subarray(10, 128)).toString("latin1");
    const withHeader = (text) =>
      Buffer.concat([
        bytes.subarray(0, 10),
        Buffer.from(text.padEnd(118).slice(0, 118), "latin1"),
        bytes.subarray(128),
      ]);
    return fc
      .oneof(damagedBytes(bytes), damagedText(header).map(withHeader))
      .map((member) => zipSync({ ...MEMBERS, [name]: member }, { level: 0 }));
  }),
);

test("a damaged archive gives the arrays that were stored, or a refusal", () => {
  const arrays = { numbers: [[1, 2.5]], names: ["a", "é"] };
  const plain = el.toNpz(arrays);
  const stored = Object.values(el.parseNpz(plain));
  fuzz(fc.oneof(damagedBytes(plain), damagedBytes(zipSync(unzipSync(plain), { mtime: "2000-01-02" }))), (bytes) => {
    for (const array of Object.values(el.parseNpz(bytes))) expect(stored).toContainEqual(array);
  });
});

test("arrays", () => fuzz(damagedMember, el.parseNpz, { finite: false }));

test("saved states", () => {
  const arrays = el.parseNpz(STATES);
  const metadata = damagedText(arrays.metadata.data[0]).map((text) => el.toNpz({ ...arrays, metadata: text }));
  fuzz(fc.oneof(damagedMember, metadata), (bytes) => {
    const { states, energies } = el.parseStates(bytes);
    return [energies, states.map(({ amplitudes }) => amplitudes.data)];
  });
});

const SPACES = [el.spin(), el.spin(1), el.fermion(), el.electron()].map((site) => el.hilbertSpace(el.chain(4), site));
const space = fc.constantFrom(...SPACES);
const names = damagedText("Sz Sz", "S+ S-", "S.S", "X Y", "c+ c", "n n", "cup+ cdn", "|0><1| |1><0|");

test("op strings", () => {
  fuzz(fc.tuple(space, names), ([space, op]) => el.term(space, op, { neighbors: 1 }).products);
});

test("couplings by name", () => {
  fuzz(fc.tuple(space, names), ([space, text]) => {
    const coupling = el.coupling(text);
    return [
      `${coupling}`,
      coupling.toLatex(),
      el.terms.custom({ value: 1, coupling, neighbors: 1 }).expand(space).products,
    ];
  });
});

test("chain notation", () => {
  const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 4 }, odd);
  const word = (letters) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 3 });
  const text = mostly(fc.oneof(word("XYZ+-I"), word("DCN1")), damagedText("X Z", "DC"));
  const site = mostly(fc.nat(3), fc.double());
  const placed = fc.array(fc.tuple(site, text), { maxLength: 2 });
  const letters = mostly(text, fc.oneof(placed, placed.map(Object.fromEntries), fc.anything({ maxDepth: 2 })));
  const options = fc.record({ start: site, period: site, hc: fc.boolean() }, { requiredKeys: [] });
  fuzz(fc.tuple(space, letters, options), (given) => el.chainTerm(...given).products);
});

test("playground links", () => {
  const link = toFragment({ example: "levels", job: SAMPLES["job.toml"].text });
  fuzz(damagedText(link), (fragment) => {
    const read = parseFragment(fragment);
    if (read.job !== undefined) expect(parseFragment(toFragment(read))).toEqual(read);
  });
});
