import { execFileSync } from "node:child_process";
import { dirname, resolve } from "node:path";
import { cachePath } from "../cache.mjs";

const FLAGS =
  "-O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536";

/** Compiles a file for a shared memory that it imports, and returns the path of the binary. */
export function compileAssemblyScript(source, name) {
  const binary = cachePath(name);
  const args = [resolve("node_modules/assemblyscript/bin/asc.js"), resolve(source), "-o", binary, ...FLAGS.split(" ")];
  // In the cache folder, the package's own asconfig.json does not apply.
  execFileSync(process.execPath, args, { cwd: dirname(binary), stdio: "pipe" });
  return binary;
}
