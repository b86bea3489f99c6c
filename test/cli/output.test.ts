// These run the built package, so `npm run build` comes first; `npm test` does that.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI } from "../support/command.js";
import { hasSciPy, python, scratchFolders } from "../support/python.js";

const scratch = scratchFolders();
const cli = (cwd, job, ...flags) =>
  spawnSync(process.execPath, [CLI, "run", "-", ...flags], {
    cwd,
    encoding: "utf8",
    input: JSON.stringify(job),
  });
const model = { name: "xxz", length: 8, disorder: 1.5, seed: 7 };
const lowest = { model, task: { kind: "lowest", count: 3 } };
const CSV = "lowest_model_xxz_length_8_disorder_1.5000_seed_7.csv";

test.skipIf(!hasSciPy)("the files agree with the output and with each other, in NumPy and SciPy", () => {
  const folder = scratch();
  const { status, stdout } = cli(folder, lowest, "--json", "--out", ".", "--states", "--matrix", "--plot", "a/b.svg");
  expect(status).toBe(0);
  const printed = JSON.parse(stdout);
  expect(JSON.parse(readFileSync(`${folder}/result.json`, "utf8"))).toEqual({
    ...printed,
    format: "eigenlattice-result",
    digests: expect.objectContaining({
      "result.npz": createHash("sha256")
        .update(readFileSync(`${folder}/result.npz`))
        .digest("hex"),
    }),
    jobId: expect.stringMatching(/^[0-9a-f]{16}$/),
    job: lowest,
    inputs: {},
    seeds: { model: 7, task: 1 },
    packageVersion: JSON.parse(readFileSync("package.json", "utf8")).version,
    files: [CSV, "result.npz", "states.npz", "hamiltonian.mtx"],
  });
  const [csv, npz, residual, configurations] = python(
    folder,
    `import scipy.io
s = np.load('states.npz'); v = s['states']
out = [np.genfromtxt('${CSV}', delimiter=',', names=True)['energies'].tolist(), np.load('result.npz')['energies'].tolist(),
  abs(scipy.io.mmread('hamiltonian.mtx') @ v - v * s['energies']).max() + abs(v.T @ v - np.eye(3)).max(),
  s['configurations'].tolist() == [n for n in range(256) if bin(n).count('1') == 4]]`,
  );
  expect([csv, npz, configurations]).toEqual([printed.energies, printed.energies, true]);
  expect(residual).toBeLessThan(1e-8);
  expect(readFileSync(`${folder}/a/b.svg`, "utf8")).toMatch(/^<svg.*Lowest levels/);
});

test("the same job may write again, and another only with --overwrite, which takes the old states away", () => {
  const folder = scratch();
  cpSync("test/node/samples/result-1", folder, { recursive: true });
  const { job, files } = JSON.parse(readFileSync(`${folder}/result.json`, "utf8"));
  writeFileSync(`${folder}/notes.csv`, "mine");
  for (const _ of [1, 2]) expect(cli(folder, job, "--out", ".", "--plot", "a.svg").stderr).toBe("");
  expect(cli(folder, lowest, "--out", ".").stderr).toMatch(/holds another job's result.*--overwrite/);
  expect(cli(folder, lowest, "--plot", "a.svg").status).toBe(2);
  expect(readdirSync(folder).sort()).toEqual([...files, "result.json", "a.svg", "notes.csv"].sort());
  expect(cli(folder, lowest, "--out", ".", "--overwrite").status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(["a.svg", CSV, "notes.csv", "result.json", "result.npz"]);
});

test.skipIf(process.platform === "win32")(
  "if writing fails after the solve, the result is printed and no file is left",
  () => {
    const folder = scratch();
    const command = [process.execPath, CLI, "run", "-", "--json", "--out", ".", "--matrix"];
    const options = { cwd: folder, encoding: "utf8", input: JSON.stringify(lowest) };
    const { status, stdout, stderr } = spawnSync("sh", ["-c", 'ulimit -f 2; exec "$@"', "sh", ...command], options);
    expect(stderr).toMatch(/^error: The output could not be written/);
    expect([status, JSON.parse(stdout).energies.length, readdirSync(folder)]).toEqual([1, 3, []]);
  },
);

// Solving it would be refused for its size, with another message.
const huge = (task = { kind: "lowest" }) => ({ model: { name: "xxz", length: 40 }, task });

test.each([
  [huge(), ["--out", "taken.svg"], /--out: .*is a file, not a folder/],
  [huge(), ["--out", ""], /--out needs a folder/],
  [huge(), ["--plot", "taken.svg/a.svg"], /--plot: .*is a file, not a folder/],
  [huge(), ["--plot", "taken.svg"], /this job did not write/],
  [huge(), ["--plot", "a.png"], /writes SVG/],
  [huge(), ["--states"], /--states needs --out/],
  [huge(), ["--out", "new", "--states"], /--states: .*limit is 2 GiB/],
  [huge({ kind: "dimension" }), ["--plot", "a.svg"], /dimension has nothing to plot/],
  [huge({ kind: "levels" }), ["--out", "new", "--states"], /levels has no states/],
  [huge(), ["--out", "new/er", "--plot", "new/a.svg"], /memory|too large/],
])("%#: a refusal comes before the solve, and leaves nothing", (job, flags, message) => {
  const folder = scratch();
  writeFileSync(`${folder}/taken.svg`, "mine");
  const { status, stdout, stderr } = cli(folder, job, ...flags);
  expect(stderr).toMatch(message);
  expect([status, stdout, readdirSync(folder)]).toEqual([2, "", ["taken.svg"]]);
  expect(readFileSync(`${folder}/taken.svg`, "utf8")).toBe("mine");
});
