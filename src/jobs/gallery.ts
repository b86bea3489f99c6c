// The examples of all tasks. The playground is built with this module's data in its place, so that it loads no solver.
import { ALL_TASKS } from "./all-tasks.js";
import type { Example } from "./task.js";

export const GALLERY: readonly Example[] = ALL_TASKS.list
  .flatMap(({ example, furtherExamples = [] }) => [example, ...furtherExamples])
  .sort((a, b) => a.listed[1] - b.listed[1]);
