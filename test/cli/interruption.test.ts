// These run the built command, and end it with real signals.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/math/random.js";
import { runJobToFiles } from "../../src/node/index.js";
import { headerOf, SaveEvery, Stop } from "../checkpoint/support.js";
import { CLI } from "../support/command.js";
import { hasSciPy, python, scratchFolders } from "../support/python.js";

const scratch = scratchFolders();
const RUN = [CLI, "run", "job.json"];
const lowest = (length, task = {}) => ({ model: { name: "xxz", length }, task: { kind: "lowest", ...task } });

function folderWith(job) {
  const cwd = scratch();
  writeFileSync(`${cwd}/job.json`, JSON.stringify(job));
  return cwd;
}
const run = (cwd, ...flags) => spawnSync(process.execPath, [...RUN, ...flags], { cwd, encoding: "utf8" });
const shell = (cwd, script, ...flags) =>
  spawnSync("sh", ["-c", script, "sh", process.execPath, ...RUN, ...flags], { cwd, encoding: "utf8" });

/** Starts the command in a process group of its own, and signals that group, as a terminal does, once `isTime`. */
async function interrupt(cwd, flags, signal, isTime, delay = 0) {
  const child = spawn(process.execPath, [...RUN, ...flags], { cwd, detached: true, stdio: "ignore" });
  const closed = once(child, "close");
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  while (isRunning() && !isTime()) await pause(1);
  await pause(delay);
  if (isRunning()) process.kill(-child.pid, signal);
  return (await closed)[1];
}

const stamp = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
const SAVING = ["--checkpoint", "solve", "--checkpoint-interval", "0", "--memory", "8M"];

async function killedOnce(cwd, flags, delay) {
  const before = stamp(`${cwd}/solve`);
  return interrupt(cwd, [...SAVING, ...flags], "SIGKILL", () => stamp(`${cwd}/solve`) !== before, delay);
}

describe.skipIf(process.platform === "win32")("with signals and limits", () => {
  test("a run that is killed again and again ends with the bytes of an unbroken one", async () => {
    const job = lowest(16, { count: 2 });
    const [whole, broken] = [folderWith(job), folderWith(job)];
    const flags = ["--out", "out", "--states"];
    const expected = run(whole, ...flags, "--memory", "8M").stdout;
    const random = new Random(1);
    // On a loaded machine a run may end before the signal is sent, and the count then begins again.
    for (let kills = 0; kills < 3; ) {
      const signal = await killedOnce(broken, [...flags, "--threads", `${1 + (kills % 2)}`], random.uniform(0, 40));
      kills = signal === "SIGKILL" && existsSync(`${broken}/solve`) ? kills + 1 : 0;
      rmSync(`${broken}/out`, { recursive: true, force: true });
    }
    expect(headerOf(`${broken}/solve`)).toMatchObject({
      job,
      seeds: { model: 1, task: 1 },
      formatVersion: 1,
      packageVersion: expect.any(String),
    });
    expect(run(broken, ...flags, "--checkpoint", "solve", "--memory", "8M")).toMatchObject({
      status: 0,
      stdout: expected,
      stderr: "Resuming from solve.\n",
    });
    for (const name of readdirSync(`${whole}/out`)) {
      expect(readFileSync(`${broken}/out/${name}`).equals(readFileSync(`${whole}/out/${name}`))).toBe(true);
    }
    expect(readdirSync(broken).sort()).toEqual(["job.json", "out"]);
  });

  test("a full disk loses neither the last checkpoint nor the solve, and another job gets neither", async () => {
    const cwd = folderWith(lowest(12));
    await expect(runJobToFiles(lowest(12), { checkpoint: new SaveEvery(`${cwd}/solve`, 9) })).rejects.toThrow(Stop);
    const saved = readFileSync(`${cwd}/solve`);
    const { status, stdout, stderr } = shell(cwd, 'ulimit -f 2; exec "$@"', ...SAVING, "--out", "out", "--matrix");
    expect([status, stdout]).toEqual([1, run(cwd, "--memory", "8M").stdout]);
    expect(stderr).toMatch(
      /^Resuming.*\n(warning: The checkpoint could not be written.*\n)+error: The output could not.*\n$/,
    );
    expect([readFileSync(`${cwd}/solve`).equals(saved), readdirSync(cwd).sort()]).toEqual([
      true,
      ["job.json", "out", "solve"],
    ]);
    expect(shell(cwd, 'ulimit -f 0; exec "$@" > printed', "--checkpoint", "solve").status).toBe(1);
    writeFileSync(`${cwd}/job.json`, JSON.stringify(lowest(10)));
    expect(run(cwd, ...SAVING)).toMatchObject({ status: 2, stderr: expect.stringMatching(/belongs to another job/) });
    expect(readFileSync(`${cwd}/solve`).equals(saved)).toBe(true);
  });

  test.each(["SIGINT", "SIGTERM"])("%s ends a solve that would take hours", async (signal) => {
    const initial = Array.from({ length: 16 }, (_, site) => (site % 2) - 0.5);
    const cwd = folderWith({ ...lowest(16), task: { kind: "evolve", method: "chebyshev", initial, times: [1e7] } });
    const flags = ["--checkpoint", "solve", "--checkpoint-interval", "0.05"];
    expect(await interrupt(cwd, flags, signal, () => existsSync(`${cwd}/solve`))).toBe(signal);
  });

  test.each(["SIGINT", "SIGKILL"])("%s in the middle of a file leaves nothing of it", async (signal) => {
    const cwd = folderWith({ model: { name: "xxz", length: 19 }, task: { kind: "dimension" } });
    const listed = () => readdirSync(cwd, { recursive: true }).sort();
    const isLarge = (name) => statSync(`${cwd}/${name}`, { throwIfNoEntry: false })?.size > 100_000;
    expect(await interrupt(cwd, ["--out", "new", "--matrix"], signal, () => listed().some(isLarge))).toBe(signal);
    await expect.poll(listed, { timeout: 60_000 }).toEqual(["job.json", "new"]);
  });

  test.skipIf(!hasSciPy)("Ctrl-C at a progress bar leaves the terminal's modes and cursor as they were", () => {
    const initial = Array.from({ length: 16 }, (_, site) => (site % 2) - 0.5);
    const cwd = folderWith({ ...lowest(16), task: { kind: "evolve", method: "chebyshev", initial, times: [1e7] } });
    const [signal, isSame, modes] = python(
      cwd,
      `import os, pty, re, termios
pid, terminal = pty.fork()
if pid == 0: os.execve(${JSON.stringify(process.execPath)}, ${JSON.stringify(["node", ...RUN])}, {'TERM': 'xterm'})
before, shown = termios.tcgetattr(terminal), b''
while b'%' not in shown: shown += os.read(terminal, 4096)
os.write(terminal, b'\\x03')
out = [os.WTERMSIG(os.waitpid(pid, 0)[1]), termios.tcgetattr(terminal) == before, re.findall(r'\\x1b\\[\\?\\d+l', shown.decode(errors='ignore'))]`,
    );
    expect([signal, isSame, modes]).toEqual([2, true, []]);
  });

  test("a disk that fills up half way through the print is an error", () => {
    const cwd = folderWith({ ...lowest(10), task: { kind: "spectrum" } });
    const { status, stderr } = shell(cwd, 'ulimit -f 2; exec "$@" > printed');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: The output could not be written: .*\n$/)]);
  });
});

test.each([
  [["--checkpoint", "."], /--checkpoint: .*is a folder/],
  [["--checkpoint", "job.json"], /no checkpoint/],
  [["--checkpoint", "a/result.json", "--out", "a"], /needs another place/],
  [["--checkpoint-interval", "5m"], /needs --checkpoint/],
  [["--checkpoint", "a", "--checkpoint-interval", "1,5"], /such as 90s/],
])("%j is refused before the solve", (flags, cause) => {
  const cwd = folderWith(lowest(40));
  expect(run(cwd, ...flags)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
  expect(readdirSync(cwd)).toEqual(["job.json"]);
});
