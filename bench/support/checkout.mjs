import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commandOf } from "./command.mjs";

function commitOf(revision) {
  const words = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`];
  const { status, stdout } = spawnSync("git", words, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${revision} is neither a folder nor a revision of this repository.`);
  return stdout.trim();
}

/**
 * Yields what `work` yields for the folder of a built checkout. A folder is used as it is. A git revision is built, with
 * the packages of its own lock file, in a temporary folder.
 */
export function* inCheckout(folderOrRevision, work) {
  if (existsSync(folderOrRevision)) {
    commandOf(folderOrRevision);
    return yield* work(folderOrRevision);
  }
  const commit = commitOf(folderOrRevision);
  const folder = mkdtempSync(join(tmpdir(), "eigenlattice-checkout-"));
  try {
    console.error(`Building ${folderOrRevision} in ${folder}`);
    execFileSync("tar", ["-x"], {
      cwd: folder,
      input: execFileSync("git", ["archive", commit], { maxBuffer: 2 ** 30 }),
    });
    execFileSync("npm", ["ci", "--no-audit", "--no-fund"], { cwd: folder, stdio: "pipe" });
    yield* work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
