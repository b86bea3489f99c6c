import { createHash } from "node:crypto";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadNpz, runJobToFiles } from "../../src/node/index.js";
import { SceWriter } from "../../src/node/sce-writer.js";
import { SpinModel } from "../../src/sce.js";
import { randomModel, ring } from "../sce/quantum-models.js";
import { scratchFolders } from "../support/python.js";

const scratch = scratchFolders();
const recordIn = (folder) => JSON.parse(readFileSync(`${folder}/result.json`, "utf8"));
const sha256 = (content) => createHash("sha256").update(content).digest("hex");

const hoppings = (t) => `chain\n1\n3\n1 1 1\n-1 0 0 1 1 ${t} 0\n0 0 0 1 1 0 0\n1 0 0 1 1 ${t} 0\n`;
const bands = {
  lattice: { vectors: [[1]] },
  wannier90: { file: "a_hr.dat" },
  task: { kind: "bands", momenta: [[0]] },
};

test("a job is known by its keys in any order, and by the content of its file", async () => {
  const out = scratch();
  const run = (job, t, more = {}) => runJobToFiles(job, { out, readFile: () => hoppings(t), ...more });
  await run(bands, 1);
  const first = recordIn(out);
  expect(first).toMatchObject({ job: bands, inputs: { "a_hr.dat": sha256(hoppings(1)) }, bands: [[2]] });
  expect(first).toMatchObject(JSON.parse(loadNpz(`${out}/result.npz`).metadata.data[0]));
  await run(Object.fromEntries(Object.entries(bands).reverse()), 1);
  // The files spell the job in its new order.
  const reordered = recordIn(out);
  expect(reordered).toEqual({ ...first, digests: reordered.digests });
  await expect(run(bands, 2)).rejects.toThrow(/from another content of "a_hr.dat"/);
  expect(recordIn(out)).toEqual(reordered);
  await run(bands, 2, { overwrite: true });
  expect(recordIn(out).jobId).not.toBe(first.jobId);
});

test("a spin model that lies in no file is known by its coefficients", async () => {
  const out = scratch();
  const model = randomModel(ring(4), { isotropy: true, bodies: [[2, 2.6]] });
  const job = { spinModel: { file: "mine", spin: 0.5 }, task: { kind: "lowest" } };
  const run = (factor) =>
    runJobToFiles(job, {
      out,
      readSpinModel: () =>
        new SpinModel(
          model.basis,
          0,
          model.jphi.map((J) => factor * J),
        ),
    });
  await run(1);
  await run(1);
  await expect(run(2)).rejects.toThrow(/another content of "mine"/);
});

function raiseVersion(folder) {
  writeFileSync(`${folder}/result.json`, JSON.stringify({ ...recordIn(folder), formatVersion: 2 }));
}

test("a result of a later version is not replaced unasked", async () => {
  const out = scratch();
  cpSync("test/node/samples/result-1", out, { recursive: true });
  raiseVersion(out);
  const { job } = recordIn(out);
  await expect(runJobToFiles(job, { out })).rejects.toThrow(/result.json has the format version 2.*Update/);
  await runJobToFiles(job, { out, overwrite: true });
  expect(recordIn(out).formatVersion).toBe(1);
});

test("the sample of an sce result is still known as that of its inputs, and a later version is refused", () => {
  const out = scratch();
  cpSync("test/node/samples/sce-result-1", out, { recursive: true });
  const content = readFileSync("test/sce/samples/format-1.xml");
  const open = (content) => () =>
    new SceWriter({ out }, ["exchange.csv"], { command: "exchange", files: { model: { name: "moved", content } } });
  expect(recordIn(out).inputs.model.sha256).toBe(sha256(content));
  expect(open(content)).not.toThrow();
  expect(open(`${content} `)).toThrow(/does not come from these inputs/);
  raiseVersion(out);
  expect(open(content)).toThrow(/format version 2/);
});
