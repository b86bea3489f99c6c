// These run the built command, so `npm run build` comes first; `npm test` does that.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI } from "../support/command.js";

const EXAMPLE = "examples/heisenberg-square.toml";
const cli = (args, options = {}) => spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", ...options });
const ring = (length) => JSON.stringify({ model: { name: "xxz", length }, task: { kind: "lowest" } });

test("the default output is a table, and nothing else is printed", () => {
  const { status, stdout, stderr } = cli(["run", EXAMPLE]);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/level +energy +above lowest +residual\n +0 +-11\.228483/);
});

test("--json reads standard input, and gives the same bytes on any number of threads", () => {
  const [one, three] = ["1", "3"].map((n) => cli(["run", "-", "--json", "--threads", n], { input: ring(16) }).stdout);
  expect(JSON.parse(one)).toMatchObject({ dimension: 12870, energies: [expect.closeTo(-7.1422963606, 9)] });
  expect(three).toBe(one);
});

test.each([
  [["run", "nowhere.toml"], "", /nowhere.toml: There is no such file/],
  [["run", "-"], "[task]\ncount = 1,5", /standard input: line 2, .*decimal comma/],
  [["run", "-", "--memory", "2M"], ring(24), /2 MiB/],
  [["run", EXAMPLE, "--memory", "500"], "", /--memory.*unit/],
  [["run", EXAMPLE, "--threads", "0"], "", /--threads/],
  [["run", EXAMPLE, "--threads", "9999"], "", /--threads.*9999/],
  [["run", EXAMPLE, "--jsn"], "", /Did you mean --json/],
  [["run", EXAMPLE, EXAMPLE], "", /too many arguments/],
  [["run"], "", /missing required argument/],
  [["rum"], "", /Did you mean run/],
])("%j is refused with status 2", (args, input, message) => {
  const { status, stdout, stderr } = cli(args, { input });
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^error: /);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a mean-field solution above an unconverged start is printed, with a warning and status 3", () => {
  const task = { kind: "meanField", grid: 4, cell: [2], chemicalPotential: 1, temperature: 0.1, channels: ["hartree"] };
  const run = (maxIterations) => {
    const input = JSON.stringify({
      lattice: { kind: "chain" },
      sites: { kind: "electron" },
      terms: [
        { kind: "hopping", value: -1 },
        { kind: "hubbard", value: 2 },
      ],
      task: { ...task, starts: 0, tolerance: 1e-6, maxIterations },
    });
    const { status, stdout, stderr } = cli(["run", "-", "--json"], { input });
    return { status, stderr, ...JSON.parse(stdout) };
  };
  const [early, patient] = [run(20), run(500)];
  expect(early).toMatchObject({ status: 3, converged: true, stderr: `warning: ${early.warnings[0]}\n` });
  expect(early.stderr).toMatch(/"antiferromagnetic" did not converge, but went .* lower/);
  // Four momenta are too few for this gap, which is said, but is no reason for status 3.
  expect(patient).toMatchObject({ status: 0, converged: true, warnings: [expect.stringMatching(/below what grid/)] });
  expect(patient.grandPotential).toBeLessThan(early.grandPotential - 0.02);
});

test("the version is the package's, and the job in the help runs", () => {
  expect(cli(["--version"]).stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
  const help = cli(["run", "--help"]);
  expect(help.status).toBe(0);
  const input = help.stdout.match(/^ +\w+ += .*$/gm).join("\n");
  expect(cli(["run", "-"], { input }).stdout).toContain("-7.14229636");
});

test("a reader that has closed the pipe causes no error", async () => {
  const child = spawn(process.execPath, [CLI, "run", EXAMPLE]);
  child.stdout.destroy();
  const stderr = child.stderr.toArray();
  expect([await once(child, "close"), await stderr]).toEqual([[0, null], []]);
});

test.skipIf(!existsSync("/dev/full"))("a full disk is an error", () => {
  const full = openSync("/dev/full", "w");
  const { status, stderr } = cli(["run", EXAMPLE], { stdio: ["ignore", full, "pipe"] });
  closeSync(full);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: The output could not be written/);
});
