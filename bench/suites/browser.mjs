// A job through eigenlattice/web in Chromium, beside the same job in Node. Each run has a fresh engine.
import { openBrowser, serveFolder } from "../../test/browser/support/index.js";
import { measureNode, median, requireAgreement } from "../support/measure.mjs";
import { WORKLOADS } from "../support/workloads.mjs";

const TARGET = 1.3;

// Node's clock, like the page's, runs from the call to the result, and leaves out the start of the process.
const IN_NODE = `
import { configure, runJob } from "eigenlattice";
const { job, threads } = JSON.parse(process.argv[1]);
configure({ threads });
const start = performance.now();
const [energy] = runJob(job).energies;
console.log(JSON.stringify({ energy, seconds: (performance.now() - start) / 1000 }));`;

async function inPage({ job, threads }) {
  const { startEngine } = await import(`${location.origin}/web.js`);
  let [lastTick, stall] = [performance.now(), 0];
  const tick = () => {
    stall = Math.max(stall, performance.now() - lastTick);
    lastTick = performance.now();
  };
  const loaded = performance.now();
  const engine = await startEngine({ threads });
  if (engine.threads !== threads) throw new Error(engine.notice);
  const start = performance.now();
  lastTick = start;
  const timer = setInterval(tick, 10);
  const { result } = await engine.run(job, { onProgress: () => {} });
  const seconds = (performance.now() - start) / 1000;
  tick();
  clearInterval(timer);
  engine.close();
  return { energy: result.energies[0], seconds, startup: (start - loaded) / 1000, stall };
}

async function compare(browser, url, name, { threads, repeats }) {
  const { job, energy } = WORKLOADS[name];
  const [node, chromium] = [[], []];
  for (let round = 0; round < repeats; round++) {
    const { output } = measureNode(["--input-type=module", "--eval", IN_NODE, JSON.stringify({ job, threads })]);
    node.push(JSON.parse(output));
    const page = await browser.newPage();
    // Any document of the server's gives the page its origin and its headers.
    await page.goto(`${url}web.js`);
    chromium.push(await page.evaluate(inPage, { job, threads }));
    await page.close();
  }
  for (const run of [...node, ...chromium]) requireAgreement(`The energy of ${name}`, run.energy, energy, 1e-8);
  const middle = (runs, key) => median(runs.map((run) => run[key]));
  return {
    workload: name,
    "Node (s)": middle(node, "seconds"),
    "Chromium (s)": middle(chromium, "seconds"),
    ratio: middle(chromium, "seconds") / middle(node, "seconds"),
    target: `≤ ${TARGET}`,
    "startEngine (s)": middle(chromium, "startup"),
    "longest gap of a 10 ms timer (ms)": Math.max(...chromium.map(({ stall }) => stall)),
  };
}

export async function run(options) {
  const names = (options.only ?? ["chain24"]).filter((name) => name in WORKLOADS);
  if (names.length === 0) return [];
  const browser = await openBrowser();
  let server;
  try {
    server = await serveFolder("dist/browser");
    const rows = [];
    for (const name of names) rows.push(await compare(browser, server.url, name, options));
    return [{ title: `Chromium ${browser.version()} beside Node, on ${options.threads} threads`, rows }];
  } finally {
    await browser.close();
    await server?.close();
  }
}
