// These run the built package, so `npm run build` comes first; `npm test` does that.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exchangeBonds, toSceXml } from "../../src/sce.js";
import { randomModel, ring } from "../sce/quantum-models.js";
import { CLI } from "../support/command.js";
import { scratchFolders } from "../support/python.js";

const scratch = scratchFolders();

test("a job reads the model beside it, and warns of what its spin cannot carry", () => {
  const folder = scratch();
  const model = randomModel(ring(4), { isotropy: true, bodies: [[4, 2.6]] });
  writeFileSync(join(folder, "jphi.xml"), toSceXml(model));
  const run = (keys, ...flags) => {
    const job = { spinModel: { file: "jphi.xml", spin: 0.5, ...keys }, task: { kind: "lowest" } };
    writeFileSync(join(folder, "job.json"), JSON.stringify(job));
    return spawnSync(process.execPath, [CLI, "run", join(folder, "job.json"), ...flags], {
      encoding: "utf8",
    });
  };
  expect(run({})).toMatchObject({ status: 2, stderr: expect.stringMatching(/^error: spinModel: .*l = \(2, 2\)/) });
  const warned = run({ dropUncarried: true }, "--out", join(folder, "out"));
  expect(warned).toMatchObject({ status: 0, stderr: expect.stringMatching(/^warning: Terms with l > 2S/) });
  const { energies, spinModel } = JSON.parse(readFileSync(join(folder, "out/result.json"), "utf8"));
  const unit = 4 * exchangeBonds(model)[0].J;
  expect(energies[0]).toBeCloseTo(Math.min(-2 * unit, unit), 10);
  expect(spinModel).toMatchObject({ offset: -7.5, omitted: [{ reason: "spin" }] });
});
