import { expect, test } from "vitest";
import { configure, engine } from "../../bindings/engine.js";
import { abandon } from "../../bindings/job-board.js";
import { runJob } from "../../src/index.js";

test.each([1, 2])("work on an abandoned board throws and gives no number, on %i threads", (threads) => {
  configure({ threads });
  const { control } = engine().pool.start();
  const onProgress = ({ fraction }) => fraction > 0 && abandon(control);
  const job = { model: { name: "xxz", length: 18 }, task: { kind: "lowest" } };
  expect(() => runJob(job, { onProgress })).toThrow("The work was abandoned.");
});
