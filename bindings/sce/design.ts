// Sums of products of tesseral harmonics, and their torques, for many configurations at once.
import type { DenseMatrix } from "../dense/matrix.js";
import type { Workspace } from "../workspace.js";

/** As in assembly/sce: configurations to a group, and the bytes of one entry for a group. */
const LANES = 4;
const ENTRY_BYTES = 8 * LANES;
/** Multiplications that are worth handing to a thread. */
const CHUNK_WORK = 2 ** 15;

/** A product of harmonics of the degrees `ls`, summed over `translates` clusters of as many atoms. */
export interface TermShape {
  readonly ls: readonly number[];
  readonly translates: number;
  /** Where their atoms begin in the list of clusters. */
  readonly place: number;
}

/** A sum of terms, each with the tensor that its harmonics are contracted with. */
export type Column = Map<TermShape, Float64Array>;

/** Columns as `DesignColumns` in assembly/sce/design.ts lists them. Outside `bindings/`, only their number is read. */
export type PackedColumns = Readonly<ReturnType<typeof packColumns>>;

export function packColumns(columns: readonly Column[], clusters: Uint32Array, atoms: number) {
  const starts = new Uint32Array(columns.length + 1);
  const terms: number[] = [];
  const parts = columns.flatMap((column) => [...column.values()]);
  const tensors = new Float64Array(parts.reduce((entries, { length }) => entries + length, 0));
  // `partialEntries` is the most that the partial contractions of one term take.
  let [filled, lmax, partialEntries, work] = [0, 0, 1, 0];
  for (const [index, column] of columns.entries()) {
    for (const [{ ls, translates, place }, tensor] of column) {
      terms.push(ls.length, filled, place, translates, ...ls);
      tensors.set(tensor, filled);
      filled += tensor.length;
      work += tensor.length * translates;
      lmax = Math.max(lmax, ...ls);
      const partial = ls.slice(0, -1).reduceRight((sum, l) => 1 + (2 * l + 1) * sum, 1);
      partialEntries = Math.max(partialEntries, partial);
    }
    starts[index + 1] = terms.length;
  }
  const lists = { starts, terms: Uint32Array.from(terms), tensors, clusters };
  return { ...lists, columns: columns.length, atoms, lmax, partialEntries, work };
}

export interface DesignRequest {
  readonly configurations: number;
  /** For each configuration and atom: the direction, then `components` axes. A torque is multiplied by its axis. */
  readonly frames: Float64Array;
  readonly components: number;
  readonly energies?: DenseMatrix | undefined;
  /** Equally many rows for each configuration. Only those that `atomRows` leads to are written. */
  readonly torques?: DenseMatrix | undefined;
  readonly atomRows: Uint32Array;
}

/** The linear memory that `fillDesign` borrows for each configuration, at most. */
export const tableBytes = ({ atoms, lmax }: PackedColumns): number => 32 * atoms * ((lmax + 1) ** 2 + 3);

/** Writes the energy and the torques of every column into the matrices of the request. */
export function fillDesign(workspace: Workspace, packed: PackedColumns, request: DesignRequest): void {
  const { columns, atoms, lmax } = packed;
  const { configurations, frames, components, energies, torques } = request;
  const groups = Math.ceil(configurations / LANES);
  const harmonics = (lmax + 1) ** 2;
  const groupBytes = atoms * harmonics * ENTRY_BYTES;
  const values = workspace.allocate(groups * groupBytes);
  const torqueTable = workspace.allocate(groups * groupBytes * components);
  const shape = { configurations, atoms, components, values };
  const tables = { ...shape, frames, lmax, torques: torqueTable };
  workspace.run("tabulateHarmonics", tables, groups * atoms, CHUNK_WORK / (16 * harmonics));

  const partialBytes = packed.partialEntries * ENTRY_BYTES;
  const scratchPerThread = groupBytes + 2 * partialBytes + 64;
  const scratch = workspace.allocate(scratchPerThread * workspace.threads);
  const record = {
    ...packed,
    ...shape,
    harmonics,
    torqueTable,
    energies: energies?.block ?? null,
    energyStride: energies?.strideBytes ?? 0,
    torques: torques?.block ?? null,
    torqueStride: torques?.strideBytes ?? 0,
    torqueRows: (torques?.rows ?? 0) / configurations,
    atomRows: request.atomRows,
    scratch,
    scratchPerThread,
    partialBytes,
  };
  workspace.run("fillDesign", record, groups * columns, CHUNK_WORK / (packed.work / columns + atoms * harmonics + 1));
  workspace.release(values, torqueTable, scratch);
}
