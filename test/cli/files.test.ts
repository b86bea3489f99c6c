// These run the built command.
import { execFile, execFileSync } from "node:child_process";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI } from "../support/command.js";
import { scratchFolders } from "../support/python.js";
import { SAMPLES, SAVED_AS } from "../support/sample-files.js";

const scratch = scratchFolders();
const BANDS = `lattice.kind = "chain"
wannier90.file = "My CHAIN_HR.DAT"
task = { kind = "bands", momenta = [[0.25]] }
`;

const cli = (cwd, args, input = "") =>
  new Promise((done) => {
    const child = execFile(process.execPath, [CLI, ...args], { cwd }, (error, stdout, stderr) =>
      done({ status: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on("error", () => undefined).end(input);
  });

function folderOf(save) {
  const folder = scratch();
  for (const [name, { text }] of Object.entries(SAMPLES))
    writeFileSync(join(folder, `My ${name.toUpperCase()}`), save(text));
  writeFileSync(join(folder, "EMBSET"), save(SAMPLES.EMBSET.text));
  return folder;
}

test.concurrent.each([
  [["run", "My JOB.TOML"]],
  [["run", "-"], BANDS],
  [["sce", "fit", "My INPUT.TOML"]],
  [["sce", "predict", "My MODEL.XML", "-"], SAMPLES.EMBSET.text],
])("%j reads what Windows saves like clean files", async (args, input = "") => {
  const [clean, saved] = await Promise.all(
    [SAVED_AS["UTF-8"], SAVED_AS["UTF-16LE with a mark and CRLF"]].map((save) =>
      cli(folderOf(save), [...args, "--json"], save(input)),
    ),
  );
  expect(clean.status, clean.stderr).toBe(0);
  expect(saved).toEqual(clean);
});

test.skipIf(process.platform === "win32").concurrent.each([
  [["run", "."], "", /^error: \.: This is a folder/],
  [["run", "/dev/zero"], "", /limit of 16 MiB/],
  [["run", "huge"], "", /^error: huge: .*limit of 16 MiB/],
  [["run", "-"], BANDS.replace("My CHAIN_HR.DAT", "pipe"), /pipe: .*not a regular file/],
  [["sce", "fit", "-"], SAMPLES["input.toml"].text.replace("EMBSET", "pipe"), /pipe: .*not a regular file/],
  [["sce", "fit", "My INPUT.TOML", "--data", "huge"], "", /^error: huge: .*limit of 256 MiB/],
])("%j is refused, since that is no file that can be read: %#", async (args, input, cause) => {
  const folder = folderOf(SAVED_AS["UTF-8"]);
  execFileSync("mkfifo", [join(folder, "pipe")]);
  writeFileSync(join(folder, "huge"), "");
  truncateSync(join(folder, "huge"), 2 ** 28 + 1);
  expect(await cli(folder, args, input)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
});
