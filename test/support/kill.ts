import { spawnSync } from "node:child_process";
import { CLI } from "./command.js";

/** Runs the built command, and kills it once it has moved `count` files into places that match `path`. */
export const killedAtMove = (path, count, words, job = {}) =>
  spawnSync(process.execPath, [CLI, ...words], {
    encoding: "utf8",
    input: JSON.stringify(job),
    env: {
      ...process.env,
      NODE_OPTIONS: "--require ./test/support/kill-at-move.cjs",
      KILL_PATH: path.source,
      KILL_COUNT: `${count}`,
    },
  });
