// A worker that is a file of its own gets lost when a user bundles the library. So its code travels as text, and is
// bundled from the sources whenever the module that starts it is. bindings/embedded.d.ts declares the two imports.
import { basename, resolve } from "node:path";
import { build } from "esbuild";
import { FOR_BROWSERS, FOR_NODE } from "./bundling.mjs";

/** `entry` and all that it imports as the text of one script, and the files that went in. */
export async function bundleScript(entry, options = { ...FOR_NODE, format: "cjs" }) {
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [entry], minify: true, write: false });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** `entry` as a module for browsers, with a further one for each part that it imports on demand. */
async function bundleChunks(entry) {
  const options = { ...FOR_BROWSERS, entryPoints: [entry], splitting: true, outdir: "chunks", write: false };
  const { outputFiles, metafile } = await build(options);
  const chunks = outputFiles.map(({ path, text }) => {
    const name = basename(path);
    const imports = metafile.outputs[`chunks/${name}`].imports.filter(({ kind }) => kind === "import-statement");
    return {
      name,
      imports: [...new Set(imports.map(({ path }) => basename(path)))],
      // A Blob has no neighbours, so the worker asks the page for what it imports on demand.
      text: text.replace(/\bimport\("\.\/([\w.-]+)"\)/g, 'self.importChunk("$1")'),
    };
  });
  return { chunks, inputs: Object.keys(metafile.inputs) };
}

export const textModule = (text) => `export default ${JSON.stringify(text)};`;

/** The plugin for esbuild. It adds the files that went into the workers to `inputs`. */
export function embedWorkers(inputs) {
  const texts = new Map();
  return {
    name: "embed-workers",
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, async ({ path, suffix }) => {
        if (suffix === "?script") {
          const worker = await bundleScript(path);
          inputs.push(...worker.inputs);
          return { contents: textModule(worker.text) };
        }
        if (suffix !== "?chunks") return undefined;
        const worker = await bundleChunks(path);
        inputs.push(...worker.inputs);
        const members = worker.chunks.map(({ name, imports, text }) => {
          texts.set(`embedded-${name}`, text);
          return `"${name}": { imports: ${JSON.stringify(imports)}, load: () => import("embedded-${name}") }`;
        });
        return { contents: `export default { ${members.join(", ")} };` };
      });
      bundler.onResolve({ filter: /^embedded-/ }, ({ path }) => ({ path, namespace: "embedded" }));
      bundler.onLoad({ filter: /./, namespace: "embedded" }, ({ path }) => ({ contents: textModule(texts.get(path)) }));
    },
  };
}

/** The plugin for the tests that run the sources in Node. */
export const embedWorkersInTests = {
  name: "embed-workers",
  enforce: "pre",
  async load(id) {
    const [path, query] = id.split("?");
    // Only a browser can start these, and its tests use the built package.
    if (query === "chunks") return "export default {};";
    if (query !== "script") return undefined;
    const { text, inputs } = await bundleScript(path);
    for (const input of inputs) this.addWatchFile(resolve(input));
    return textModule(text);
  },
};
