// Each example stands in the module of its task, beside the calls of its solver. The playground lists the examples
// before any solver is loaded, so its build takes their data in place of the module that collects them.
import { jsonOf } from "./bundling.mjs";

/** The plugin for esbuild. */
export const galleryAsData = {
  name: "gallery-as-data",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]jobs[\\/]gallery\.ts$/ }, async () => ({
      contents: `export const GALLERY = ${await jsonOf("./src/jobs/gallery.js", "GALLERY")};`,
    }));
  },
};
