// eigenlattice/web and the synchronous library, from the packed package, as a user's page would load them.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import * as vite from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { InputError, runJob } from "../../src/index.js";
import { ALL_TASKS } from "../../src/jobs/all-tasks.js";
import { parseSpinModel, runSceFit, spinConfiguration, toEmbset } from "../../src/sce.js";
import { partsIn } from "../support/heavy-parts.js";
import { openBrowser, serveFolder } from "./support/index.js";
import { userProject } from "./support/user-project.js";

const ring = (length, task = {}) => ({ model: { name: "xxz", length }, task: { kind: "lowest", ...task } });
const SMALL = ring(18);
const ENDLESS = ring(22, { kind: "densityOfStates", moments: 20_000 });
const EXPECTED = runJob(SMALL);

const XML = readFileSync("test/sce/samples/format-1.xml", "utf8");
const SPIN_JOB = { spinModel: { file: "fit/model.xml", spin: 1, size: [1, 1, 1] }, task: { kind: "lowest" } };
const configurations = Array.from({ length: 30 }, (_, n) => {
  const moments = Array.from({ length: 18 }, (_, i) => Math.sin((n + 1) * (i + 2) ** 2));
  return spinConfiguration({ energy: Math.cos(n), moments });
});
const FIT = {
  input: { name: "input.toml", content: readFileSync("test/sce/samples/input.toml", "utf8") },
  data: { name: "EMBSET", content: toEmbset(configurations) },
};

const DIST = "./node_modules/eigenlattice/dist/browser";
const app = (main, web) => `
import { InputError, runJob } from "${main}";
import * as web from "${web}";
Object.assign(window, { web, main: { InputError, runJob } });`;
const html = (script, policy = "") => `<!doctype html><link rel="icon" href="data:,">
${policy && `<meta http-equiv="Content-Security-Policy" content="${policy}">`}
<script type="module" src="${script}"></script>`;

let [project, browser] = [];
beforeAll(async () => {
  const manual = readFileSync("docs/browser.md", "utf8");
  const [, policy] = manual.match(/^Content-Security-Policy: (.*)/m);
  const [, example] = manual.match(/^```ts skip\n(.*?)^```/ms);
  project = userProject({
    "index.html": html("./app.js"),
    "app.js": app("eigenlattice", "eigenlattice/web"),
    "plain.html": html("./plain.js"),
    "plain.js": app(`${DIST}/index.js`, `${DIST}/web.js`),
    "documented.html": html("./plain.js", policy),
    "example.js": example.replace("eigenlattice/web", `${DIST}/web.js`),
    "forbidding.html": html("./plain.js", "default-src 'self'"),
    "esbuild.html": html("./bundle.js"),
    "own-worker.js": `import { runJob } from "${DIST}/index.js"; onmessage = ({ data }) => postMessage(runJob(data));`,
  });
  browser = await openBrowser();
});
afterAll(async () => {
  await browser?.close();
  rmSync(project, { recursive: true, force: true });
});

async function visit(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  await page.waitForFunction(() => window.web);
  return page;
}

async function open(path, { isolated = true, folder = project } = {}) {
  const server = await serveFolder(folder, { isolated });
  onTestFinished(() => server.close());
  return visit(server.url + path);
}

const start = (page) =>
  page.evaluate(async () => {
    window.engine = await web.startEngine({ threads: 3 });
    return { threads: engine.threads, notice: engine.notice };
  });
const solve = (page, job = SMALL) => page.evaluate(async (job) => (await engine.run(job)).result, job);

/** A job, a refusal and a fit, which between them need every part of the package. */
async function expectWorking(page, threads) {
  expect((await start(page)).threads).toBe(threads);
  expect(await solve(page)).toEqual(EXPECTED);
  const isOfBothEntries = () =>
    engine.run("x =").catch((e) => e instanceof web.InputError && e instanceof main.InputError);
  expect(await page.evaluate(isOfBothEntries)).toBe(true);
  expect(await page.evaluate(async (fit) => (await engine.runSceFit(fit)).result.atoms, FIT)).toBe(6);
}

describe.each([true, false])("isolated: %s", (isolated) => {
  test("a plain script gets Node's bits, on threads or with a notice", async () => {
    const page = await open("plain.html", { isolated });
    const notice = isolated ? undefined : expect.stringContaining("not cross-origin isolated");
    expect(await start(page)).toEqual({ threads: isolated ? 3 : 1, notice });
    expect(await solve(page)).toEqual(EXPECTED);
    await expect.poll(() => page.workers().length).toBe(isolated ? 3 : 1);
  });

  test("a cancelled run leaves no worker, and the engine runs again", async () => {
    const page = await open("plain.html", { isolated });
    await start(page);
    const reason = await page.evaluate((job) => {
      const cancel = new AbortController();
      const onProgress = ({ fraction }) => fraction > 0 && fraction < 1 && cancel.abort();
      return engine.run(job, { signal: cancel.signal, onProgress }).catch((error) => error.name);
    }, ENDLESS);
    expect(reason).toBe("AbortError");
    await expect.poll(() => page.workers().length, { timeout: 15_000 }).toBe(0);
    expect(await solve(page)).toEqual(EXPECTED);
  });

  test("the synchronous library runs in the page and in a user's worker", async () => {
    const page = await open("plain.html", { isolated });
    expect(await page.evaluate((job) => main.runJob(job), SMALL)).toEqual(EXPECTED);
    const inWorker = (job) =>
      new Promise((resolve, onerror) => {
        const onmessage = ({ data }) => resolve(data);
        Object.assign(new Worker("own-worker.js", { type: "module" }), { onmessage, onerror }).postMessage(job);
      });
    expect(await page.evaluate(inWorker, SMALL)).toEqual(EXPECTED);
  });
});

test("calls queue, each can be cancelled alone, and close ends the rest", async () => {
  const page = await open("plain.html");
  await start(page);
  const log = await page.evaluate(
    async ([small, endless]) => {
      const [log, running, waiting] = [[], new AbortController(), new AbortController()];
      const note = (name, call) =>
        call.then(({ job }) => job.model.length, String).then((x) => log.push(`${name} ${x}`));
      const throwing = () => {
        throw new Error("enough");
      };
      const calls = [
        note("running", engine.run(endless, { signal: running.signal, onProgress: () => running.abort("stop") })),
        note("waiting", engine.run(endless, { signal: waiting.signal })),
        note("throwing", engine.run(endless, { onProgress: throwing })),
        note("last", engine.run(small)),
      ];
      small.model.length = 4;
      waiting.abort("skip");
      await Promise.all(calls);
      await note("closing", engine.run(endless, { onProgress: () => engine.close() }));
      await note("closed", engine.run(small));
      return log;
    },
    [SMALL, ENDLESS],
  );
  const closed = "InputError: The engine has been closed. Start another with startEngine.";
  const before = ["waiting skip", "running stop", "throwing Error: enough", "last 18"];
  expect(log).toEqual([...before, `closing ${closed}`, `closed ${closed}`]);
  await expect.poll(() => page.workers().length, { timeout: 15_000 }).toBe(0);
});

test("errors have Node's class and message", async () => {
  const page = await open("plain.html");
  await start(page);
  const transverse = {
    lattice: { kind: "chain", size: [4] },
    sites: { kind: "spin", spin: 0.5 },
    terms: [{ op: "Sx" }],
  };
  const jobs = {
    InputError: ring(4, { count: -1 }),
    CapacityError: ring(40),
    SymmetryError: { ...transverse, sector: { sz: 0 }, task: { kind: "lowest" } },
  };
  for (const [name, job] of Object.entries(jobs)) {
    const [isInstance, message] = await page.evaluate(
      ([name, job]) => engine.run(job).catch((error) => [error instanceof web[name], error.message]),
      [name, job],
    );
    expect(isInstance, message).toBe(true);
    // Sizes of memory depend on the machine.
    expect(() => runJob(job)).toThrow(name === "CapacityError" ? message.slice(0, 20) : message);
  }
  expect(await solve(page)).toEqual(EXPECTED);
});

test("a long result arrives whole", async () => {
  const page = await open("plain.html");
  await start(page);
  const job = ring(8, { kind: "densityOfStates", points: 3000 });
  expect(await solve(page, job)).toEqual(await page.evaluate((job) => main.runJob(job), job));
});

test("inspect and benchmark answer", async () => {
  const page = await open("plain.html");
  await start(page);
  const { dimension, cluster } = await page.evaluate((job) => engine.inspect(job), SMALL);
  expect([dimension, cluster.sites.length, cluster.bonds.length]).toEqual([48_620, 18, 18]);
  expect((await page.evaluate(() => engine.benchmark())).threads).toBe(3);
});

test("a worker that dies gives an error, and the next call gets another", async () => {
  const page = await open("plain.html");
  await page.evaluate(() => {
    window.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        if (args[1].name === "eigenlattice") window.latest = this;
      }
    };
  });
  await start(page);
  const killed = (job) => engine.run(job, { onProgress: () => latest.terminate() }).catch(String);
  expect(await page.evaluate(killed, ENDLESS)).toBe("Error: The engine's worker stopped: the browser ended it.");
  expect(await solve(page)).toEqual(EXPECTED);
});

test("a thread that cannot start leaves the work to one, with a notice", async () => {
  const page = await open("plain.html");
  await page.evaluate(() => {
    window.Worker = class extends Worker {
      constructor(url, options) {
        super(options.name.endsWith("thread 2") ? "missing.js" : url, options);
      }
    };
  });
  expect(await start(page)).toEqual({ threads: 1, notice: expect.stringContaining("another did not start") });
  expect(await solve(page)).toEqual(EXPECTED);
});

async function fetchedTexts(page) {
  const urls = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  const files = urls.filter((url) => url.startsWith("http")).map((url) => join(project, new URL(url).pathname));
  return files.map((file) => readFileSync(file, "utf8"));
}

test("the XML reader and the space-group module are fetched only when needed", async () => {
  const page = await open("plain.html");
  const fetched = async () => partsIn(await fetchedTexts(page));
  await start(page);
  await solve(page);
  expect(await fetched()).toEqual(["kernels"]);

  await expect(solve(page, SPIN_JOB)).rejects.toThrow('No file named "fit/model.xml" came with the job');
  const withFile = async ([job, text]) => (await engine.run(job, { files: { "model.xml": text } })).result.energies[0];
  const { energies } = runJob(SPIN_JOB, { readSpinModel: () => parseSpinModel(XML) });
  expect(await page.evaluate(withFile, [SPIN_JOB, XML])).toBeCloseTo(energies[0], 10);
  expect(await fetched()).toEqual(["kernels", "xmlReader"]);

  const { result, files } = await page.evaluate((fit) => engine.runSceFit(fit), FIT);
  expect(result.rmseEnergy).toBeCloseTo(runSceFit(FIT).result.rmseEnergy, 10);
  expect(parseSpinModel(files["jphi.xml"]).basis.functions.length).toBe(result.basisFunctions);
  expect(await fetched()).toEqual(["kernels", "spaceGroups", "xmlReader"]);
});

test("a task is fetched when a job names it, and a refusal still names all tasks", async () => {
  // The longest stretch of its example's blurb that a bundler does not escape.
  const markOf = (kind) =>
    ALL_TASKS.get(kind)
      .example.blurb.split(/[^\w ,]/)
      .reduce((a, b) => (b.length > a.length ? b : a));
  const page = await open("plain.html");
  const fetched = async () => {
    const texts = await fetchedTexts(page);
    return ALL_TASKS.kinds.filter((kind) => texts.some((text) => text.includes(markOf(kind))));
  };
  // The page has also imported the synchronous library, which holds every task.
  await page.evaluate(() => performance.clearResourceTimings());
  await start(page);
  expect(await fetched()).toEqual([]);
  await solve(page);
  expect(await fetched()).toEqual(["lowest"]);
  await page.evaluate((job) => engine.inspect(job), ALL_TASKS.get("bandDensity").example.job);
  expect(await fetched()).toEqual(["lowest", "bandDensity"]);

  const refused = [
    ...["lowset", "index", "band-density", "constructor", 1].map((kind) => ring(4, { kind })),
    { ...ring(4, { kind: "bounds" }), measure: { entropy: [0] } },
    { ...ring(4), sweep: { values: { "task.kind": ["lowest", "bounds"] } } },
  ];
  for (const job of refused) {
    const message = await page.evaluate((job) => engine.run(job).catch(({ message }) => message), JSON.stringify(job));
    expect(() => runJob(job)).toThrow(new InputError(message));
  }
});

test("the documented Content-Security-Policy is enough, and one that forbids the worker is named", async () => {
  await expectWorking(await open("documented.html"), 3);
  await expect(start(await open("forbidding.html"))).rejects.toThrow("Content-Security-Policy");
});

test("the documented example prints its result", async () => {
  const page = await open("plain.html");
  const last = await page.evaluate(`(async () => {
    let logged;
    console.log = (item) => (logged = item);
    await import("./example.js");
    return logged;
  })()`);
  expect(last.energies[0]).toBeCloseTo(-7.142296361, 8);
});

test("under esbuild", async () => {
  await build({ entryPoints: ["app.js"], absWorkingDir: project, bundle: true, minify: true, outfile: "bundle.js" });
  await expectWorking(await open("esbuild.html"), 3);
});

test("under Vite's development server", async () => {
  const server = await vite.createServer({ root: project, logLevel: "warn", server: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  await server.listen();
  await expectWorking(await visit(server.resolvedUrls.local[0]), 1);
});

test("after Vite's build", async () => {
  await vite.build({ root: project, logLevel: "error" });
  await expectWorking(await open("", { folder: join(project, "dist") }), 3);
});
