// A Hamiltonian that a job takes from a Wannier90 file, and from those that the same run left beside it.
import * as z from "zod/mini";
import type { Operator } from "../algebra/operator.js";
import { InputError, quote } from "../errors.js";
import { readWannier90, SIDE_FILES, type SideFile, SPIN_ORDERS, statesCell } from "../formats/wannier90.js";
import { MAX_WANNIER_BYTES } from "../formats/wannier90-lines.js";
import { type LatticeOptions, lattice } from "../lattice/builders.js";
import { type FileReader, readBeside } from "./file-reader.js";
import { type KeysOf, number, numbers, table } from "./keys.js";
import { underKey } from "./validate.js";

export const wannier90Keys = table(
  { file: z.string() },
  { spin: z.literal(SPIN_ORDERS), centers: z.array(numbers), cutoff: number, wsvec: z.boolean() },
);
type Wannier90Keys = KeysOf<typeof wannier90Keys>;
type Geometry = Partial<Record<"kind" | "vectors" | "positions", unknown>>;

/** The paths of the side files that such a job looks for. Only a name as Wannier90 gives it has any. */
function sidePaths({ file, wsvec, centers }: Wannier90Keys, geometry: Geometry = {}): Map<SideFile, string> {
  const [, seed, form] = /^(.*)_(hr|tb)\.dat$/is.exec(file) ?? [];
  if (seed === undefined) return new Map();
  const needsCell = !statesCell(geometry) && form.toLowerCase() === "hr";
  const wanted = { wsvec: wsvec !== false, win: needsCell, xyz: needsCell && !centers && !geometry.positions };
  const sides = (Object.keys(SIDE_FILES) as SideFile[]).filter((side) => wanted[side]);
  return new Map(sides.map((side) => [side, seed + SIDE_FILES[side]]));
}

/** The contents of all files that the job takes, by their paths. Those in `files` are not read again. */
export function readWannier90Files(
  keys: Wannier90Keys,
  geometry: Geometry | undefined,
  readFile: FileReader,
  files = new Map<string, string | Uint8Array>(),
): Map<string, string | Uint8Array> {
  return underKey("wannier90.file", () => {
    const main = files.get(keys.file) ?? readFile(keys.file, MAX_WANNIER_BYTES);
    files.set(keys.file, main);
    for (const path of sidePaths(keys, geometry).values()) {
      const content = files.get(path) ?? readBeside(readFile, path, MAX_WANNIER_BYTES, main);
      if (content !== undefined) files.set(path, content);
    }
    return files;
  });
}

export function wannier90Operator(
  keys: Wannier90Keys,
  geometry: LatticeOptions | undefined,
  readFile: FileReader | undefined,
): Operator {
  const { file, wsvec, ...options } = keys;
  if (geometry && statesCell(geometry)) underKey("lattice", () => lattice(geometry));
  if (typeof readFile !== "function") {
    throw new InputError(
      `wannier90.file: ${quote(file)} cannot be read here. Use the command line, or give runJob a readFile function.`,
    );
  }
  const [files, paths] = [readWannier90Files(keys, geometry, readFile), sidePaths(keys, geometry)];
  const sides = Object.fromEntries(Array.from(paths, ([side, path]) => [side, files.get(path)]));
  if (wsvec && sides.wsvec === undefined) {
    const path = paths.get("wsvec");
    const cause = path ? `there is no ${quote(path)}` : `${quote(file)} does not end in _hr.dat or _tb.dat`;
    throw new InputError(
      `wannier90.wsvec is true, but ${cause}. Put the _wsvec.dat beside the file, or leave wsvec out.`,
    );
  }
  const content = files.get(file) as string | Uint8Array;
  return underKey(`wannier90 (${quote(file)})`, () =>
    readWannier90(content, { ...geometry, ...options, ...sides }, (side) => paths.get(side) ?? SIDE_FILES[side]),
  );
}
