// One fit with the built package, in a process of its own. Arguments: a folder with input.toml and EMBSET, and threads.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { configure } from "eigenlattice";
import { buildBasis, fitSpinModel, parseEmbset, parseSceInput } from "eigenlattice/sce";

const [folder, threads] = process.argv.slice(2);
configure({ threads: Number(threads) });

const stages = {};
function timed(stage, work) {
  const start = performance.now();
  const result = work();
  stages[stage] = (performance.now() - start) / 1000;
  return result;
}

const [{ structure, settings }, configurations] = timed("read", () => [
  parseSceInput(readFileSync(join(folder, "input.toml"))),
  parseEmbset(readFileSync(join(folder, "EMBSET"))),
]);
const basis = timed("basis", () => buildBasis(structure, settings));
const { rmseTorque } = timed("fit", () => fitSpinModel(basis, configurations, { weight: 1 }));
console.log(JSON.stringify({ stages, rmseTorque }));
