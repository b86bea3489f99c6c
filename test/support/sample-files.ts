// One small, clean file for each text reader, and the ways in which people save such files.
import { readFileSync } from "node:fs";
import { parseJob, parseWannier90 } from "../../src/index.js";
import { parseEmbset, parseSceInput, parseSpinModel } from "../../src/sce.js";
import { PAIR } from "./wannier90-files.js";

const JOB = `# Néel order
lattice = { kind = "chain", size = [4] }
sites.kind = 'spin'

[[terms]]
op = "S+ S-"
value = -0.5
neighbors = 1
hc = true

[task]
kind = "thermal"
temperatures = [0.5, 1.5, 2e1]
`;

const HOPPINGS = ` Néel order
           2
           3
    2    1    2
   -1    0    0    1    1    0.000000    0.000000
   -1    0    0    2    1   -1.000000   -0.500000
   -1    0    0    1    2    0.000000    0.000000
   -1    0    0    2    2    0.250000    0.000000
    0    0    0    1    1    0.125000    0.000000
    0    0    0    2    1    0.000000    0.000000
    0    0    0    1    2    0.000000    0.000000
    0    0    0    2    2    1.500000    0.000000
    1    0    0    1    1    0.000000    0.000000
    1    0    0    2    1    0.000000    0.000000
    1    0    0    1    2   -1.000000    0.500000
    1    0    0    2    2    0.250000    0.000000
`;

const atomLine = (atom, step) =>
  `${atom}  ${[1, 2, 3, 4, 5, 6].map((k) => Math.sin(k * atom * step + k).toFixed(5)).join("  ")}\n`;
const configuration = (step) =>
  `# Néel order\n-3.${step}\n${[1, 2, 3, 4, 5, 6].map((i) => atomLine(i, step)).join("")}`;

/** One file of the Wannier90 run `PAIR`, read with the others that it needs. */
const ofPair = (name, option) => ({
  text: PAIR[name].replace("## written", "## Néel order, written"),
  read(content) {
    const options = { ...(name !== "pair_tb.dat" && { win: PAIR["pair.win"] }), ...(option && { [option]: content }) };
    const { products, space } = parseWannier90(option ? PAIR["pair_hr.dat"] : content, options);
    return [products, space.lattice.vectors, space.lattice.positions];
  },
});

/** `read` gives plain data, which are equal for files that mean the same. Each comment has a letter outside ASCII. */
export const SAMPLES = {
  "job.toml": { text: JOB, read: parseJob },
  "job.json": { text: `${JSON.stringify(parseJob(JOB), null, 2)}\n`, read: parseJob },
  "input.toml": { text: `# Néel order\n${readFileSync("test/sce/samples/input.toml", "utf8")}`, read: parseSceInput },
  EMBSET: { text: [1, 2, 3].map(configuration).join(""), read: parseEmbset },
  "model.xml": {
    text: readFileSync("test/sce/samples/format-1.xml", "utf8").replace("<System>", "<!-- Néel order --><System>"),
    read(content) {
      const model = parseSpinModel(content);
      const { structure, functions, translations } = model.basis;
      return { structure, functions, translations, j0: model.j0, jphi: model.jphi };
    },
  },
  "chain_hr.dat": {
    text: HOPPINGS,
    read: (content) => parseWannier90(content, { kind: "chain" }).products,
  },
  "pair_tb.dat": ofPair("pair_tb.dat"),
  "sparse_hr.dat": ofPair("sparse_hr.dat"),
  "pair_wsvec.dat": ofPair("pair_wsvec.dat", "wsvec"),
  "pair.win": ofPair("pair.win", "win"),
  "pair_centres.xyz": ofPair("pair_centres.xyz", "xyz"),
};

const utf16 = (text) => Buffer.from(text, "utf16le");
const crlf = (text) => text.replaceAll("\n", "\r\n");

export const SAVED_AS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "a string with a mark": (text) => `\uFEFF${text}`,
  "UTF-16LE with a mark and CRLF": (text) => utf16(`\uFEFF${crlf(text)}`),
  "UTF-16BE with a mark": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16LE without a mark": utf16,
  "UTF-16BE without a mark": (text) => utf16(text).swap16(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "Shift JIS, whose second bytes look like ASCII": (text) => Buffer.from(text.replaceAll("é", "\x95\\\x83]"), "latin1"),
  CRLF: crlf,
  "CRLF converted twice": (text) => crlf(crlf(text)),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a closing Ctrl-Z": (text) => `${crlf(text)}\x1a`,
  "tabs and blank lines": (text) => `\n\n${text.replace(/^ +| {2,}| (?==)/gm, "\t").replaceAll("\n", " \n\t\n")}`,
  "no last line end": (text) => text.trimEnd(),
};
