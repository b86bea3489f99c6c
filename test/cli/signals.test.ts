// What the built command does on a batch system: under its signals, and under a limit on address space.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { NO_GUARDS, planAddresses } from "../../bindings/platform/node-addresses.js";
import { SaveRequest } from "../../src/node/save-request.js";
import { schedule } from "../../src/node/sweep/schedule.js";
import { start } from "../slurm/support.js";
import { CLI } from "../support/command.js";
import { scratchFolders } from "../support/python.js";

const scratch = scratchFolders();
const GIB = 2 ** 30;
const PATIENCE = { timeout: 60_000, interval: 10 };
const ENDLESS = {
  model: { name: "xxz", length: 14 },
  task: {
    kind: "evolve",
    method: "chebyshev",
    initial: Array.from({ length: 14 }, (_, i) => (i % 2) - 0.5),
    times: [1e7],
  },
};

/** Starts Node under `ulimit -v`, in a folder with the job. */
function limited(kibibytes, words, job = {}) {
  const cwd = scratch();
  writeFileSync(`${cwd}/job.json`, JSON.stringify(job));
  const script = `ulimit -v ${kibibytes} && exec "$@"`;
  return { cwd, ...start("sh", ["-c", script, "sh", process.execPath, ...words], { cwd }) };
}

function statusOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/status`, "utf8");
  } catch {
    return "State:\tZ";
  }
}
const childrenOf = (pid) =>
  readdirSync("/proc").filter((name) => /^\d+$/.test(name) && statusOf(name).includes(`PPid:\t${pid}\n`));

/** Until the solve has begun, there is nothing to save. */
async function askUntilSaved({ child, printed }) {
  // Once it has started a janitor or a second Node, the command is past its own start.
  await expect.poll(() => childrenOf(child.pid), PATIENCE).not.toEqual([]);
  await expect.poll(() => child.kill("SIGUSR1") && printed.stderr, PATIENCE).toContain("Saved");
}

describe.skipIf(process.platform !== "linux")("on Linux", () => {
  test.each([
    ["run", "unlimited", ["--checkpoint", "solve"], "solve", ENDLESS],
    ["sweep", 8_000_000, ["--out", "."], "checkpoints/000000.checkpoint", { ...ENDLESS, sweep: { samples: 1 } }],
  ])(
    "%s under ulimit -v %s saves on SIGUSR1 and goes on, and on SIGTERM and ends",
    async (name, limit, flags, file, job) => {
      const running = limited(limit, [CLI, name, "job.json", "--threads", "1", ...flags], job);
      try {
        await askUntilSaved(running);
        const saved = () => readFileSync(`${running.cwd}/${file}`);
        const first = saved();
        running.child.kill("SIGTERM");
        const { signal, stderr } = await running.ended;
        expect([signal, saved().equals(first)]).toEqual(["SIGTERM", false]);
        expect(stderr).not.toMatch(/debugger|inspector/i);
        expect(readdirSync(running.cwd, { recursive: true }).join()).not.toContain(".tmp");
      } finally {
        running.child.kill("SIGKILL");
      }
    },
  );

  test("a command that was started again does not outlive the first process", async () => {
    const running = limited(8_000_000, [CLI, "run", "job.json", "--threads", "1", "--checkpoint", "solve"], ENDLESS);
    const { pid } = running.child;
    const children = await askUntilSaved(running)
      .then(() => childrenOf(pid))
      .finally(() => running.child.kill("SIGKILL"));
    expect(children).toHaveLength(2);
    await expect.poll(() => children.filter((child) => !statusOf(child).includes("State:\tZ")), PATIENCE).toEqual([]);
  });

  test("a debugger that a signal has opened during Node's own start is closed", () => {
    const early = `${scratch()}/early.cjs`;
    writeFileSync(
      early,
      `const { url } = require("node:inspector");
      process.kill(process.pid, "SIGUSR1");
      while (!url());
      process.on("exit", () => console.log(url() ?? "closed"));`,
    );
    const { stdout } = spawnSync(process.execPath, ["--inspect-port=0", "-r", early, CLI, "-V"], { encoding: "utf8" });
    expect(stdout).toMatch(/\nclosed\n$/);
  });

  test("under a limit, a sweep on two threads gives its result, and a refusal its status", async () => {
    // With no disorder, each sample has the energy of the Heisenberg ring of 4.
    const job = {
      model: { name: "xxz", length: 4 },
      task: { kind: "lowest" },
      sweep: { values: { "model.seed": [1, 2] } },
    };
    const { status, stdout } = await limited(4_000_000, [CLI, "sweep", "job.json", "--threads", "2"], job).ended;
    expect([status, stdout.match(/ -2(\.0+)?\b/g)?.length]).toEqual([0, 2]);
    expect((await limited(16_000_000, [CLI, "run", "job.json"]).ended).status).toBe(2);
  });

  test("the library names the limit and the flag, and listens for no signal", async () => {
    const program = `import(${JSON.stringify(CLI.replace("cli.cjs", "index.js"))}).then(({ runJob }) => {
      try { runJob({ model: { name: "xxz", length: 4 }, task: { kind: "lowest" } }); } catch (error) { console.log(error.message); }
      console.log(process.eventNames().filter((name) => /^SIG/.test(name)));
    })`;
    const { stdout } = await limited(8_000_000, ["-e", program]).ended;
    expect(stdout).toMatch(new RegExp(`limited to 7.6.* \\(ulimit -v\\).*${NO_GUARDS}.*\n\\[\\]\n$`));
  });
});

test("threads, guards and the workers' memories stay within the free addresses", () => {
  expect(planAddresses(64, Infinity, true)).toEqual({ threads: 64, engines: Infinity, bytes: Infinity });
  expect(planAddresses(4, 25 * GIB, true)).toEqual({ threads: 4, engines: 2, bytes: Infinity });
  const { threads, ...addresses } = planAddresses(64, 6 * GIB, false);
  expect([threads, addresses.bytes < 4 * GIB]).toEqual([16, true]);
  const batches = Array(20).fill({ memoryBytes: GIB / 16, isLarge: false });
  const [{ workers }] = schedule(batches, [...batches.keys()], { threads, memoryBytes: 64 * GIB, addresses });
  expect(workers).toBe(2);
});

test("nobody waits for a save within a dense matrix, and the request is kept for afterwards", async () => {
  const request = new SaveRequest();
  request.noteAway();
  request.ask();
  await request.answer({ toBegin: Infinity, toEnd: Infinity });
  expect(request.poll()).toBe(true);
});
