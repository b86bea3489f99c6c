// The entry point eigenlattice/node.
export type { DrawOptions } from "../plots/theme.js";
export { type JobFiles, runJobToFiles } from "./job-files.js";
export {
  loadNpz,
  loadStates,
  renderSvg,
  type SaveCsvOptions,
  saveCsv,
  saveMatrix,
  saveNpz,
  savePlot,
  saveStates,
} from "./save.js";
export type { WriteOptions } from "./write.js";
