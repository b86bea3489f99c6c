// XDiag (github.com/awietek/xdiag) as a contender. It runs when EIGENLATTICE_XDIAG names the prefix of an installed copy.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { cachePath } from "../cache.mjs";
import { measureProcess } from "../measure.mjs";
import { describeJob } from "./description.mjs";

const SOURCE = "bench/support/xdiag/driver.cpp";
const LIBRARIES = ["lib", "lib64"].flatMap((folder) => ["a", "so", "dylib"].map((end) => `${folder}/libxdiag.${end}`));

const words = (text = "") => text.split(/\s+/).filter(Boolean);

/** The path of the driver, which is compiled once for each source, library and set of flags. */
function compiledDriver(prefix) {
  const library = LIBRARIES.map((name) => join(prefix, name)).find(existsSync);
  if (!library) throw new Error(`EIGENLATTICE_XDIAG names ${prefix}, which has no lib/libxdiag.a or shared library.`);
  const { CXX = "c++", CXXFLAGS, LDFLAGS } = process.env;
  const [compiler, ...args] = [
    ...words(`${CXX} -std=c++17 -O3 -march=native -fopenmp -DNDEBUG`),
    ...[`-I${join(prefix, "include")}`, ...words(CXXFLAGS), SOURCE],
    ...[library, `-Wl,-rpath,${join(library, "..")}`, ...words(LDFLAGS), "-llapack", "-lblas"],
  ];
  const inputs = JSON.stringify([compiler, args, statSync(library).mtimeMs, readFileSync(SOURCE, "utf8")]);
  const driver = cachePath(`xdiag-${createHash("sha256").update(inputs).digest("hex").slice(0, 12)}`);
  if (!existsSync(driver)) {
    execFileSync(compiler, [...args, "-o", `${driver}.part`], { stdio: "pipe", maxBuffer: 2 ** 28 });
    renameSync(`${driver}.part`, driver);
  }
  return driver;
}

/** A contender, or nothing if XDiag is absent. `choices` are those of `describeJob`. */
export function xdiag(job, threads, choices) {
  if (!process.env.EIGENLATTICE_XDIAG) return undefined;
  const driver = compiledDriver(resolve(process.env.EIGENLATTICE_XDIAG));
  const { text, coding, fits } = describeJob(job, choices);
  if (!fits) return () => ({ skipped: "its matrix would outgrow the memory or 32-bit indices" });
  // OpenBLAS has threads of its own, which would spin on the cores that OpenMP needs, and so slow the solver.
  const env = { OMP_NUM_THREADS: `${threads}`, OPENBLAS_NUM_THREADS: "1" };
  return () => {
    const { seconds, mebibytes, output } = measureProcess(driver, [], { input: text, env });
    return { seconds, mebibytes, route: coding, ...JSON.parse(output) };
  };
}
