// Sums of products of tesseral harmonics, and their torques, for many configurations at once.
import type { MatrixBlock } from "./multiply.js";
import type { Workspace } from "./workspace.js";

/** As in assembly/sce: configurations to a group, and the bytes of one entry for a group. */
const LANES = 4;
const ENTRY_BYTES = 8 * LANES;
/** Multiplications that are worth handing to a thread. */
const CHUNK_WORK = 2 ** 15;

/** The lists are those of `DesignColumns` in assembly/sce/design.ts. */
export interface PackedColumns {
  readonly starts: Uint32Array;
  readonly terms: Uint32Array;
  readonly tensors: Float64Array;
  readonly clusters: Uint32Array;
  readonly atoms: number;
  readonly lmax: number;
  /** The most entries that the partial contractions of one term take. */
  readonly partialEntries: number;
  /** The entries of all tensors, each counted once for every translate. */
  readonly work: number;
}

export interface DesignRequest {
  readonly configurations: number;
  /** For each configuration and atom: the direction, then `components` axes. A torque is multiplied by its axis. */
  readonly frames: Float64Array;
  readonly components: number;
  readonly energies?: MatrixBlock | undefined;
  readonly energyScale?: number;
  /** Equally many rows for each configuration. Only those that `atomRows` leads to are written. */
  readonly torques?: MatrixBlock | undefined;
  readonly atomRows: Uint32Array;
}

/** The linear memory that `fillDesign` borrows for each configuration, at most. */
export const tableBytes = ({ atoms, lmax }: PackedColumns): number => 32 * atoms * ((lmax + 1) ** 2 + 3);

/** Writes the energy and the torques of every column into the matrices of the request. */
export function fillDesign(workspace: Workspace, packed: PackedColumns, request: DesignRequest): void {
  const { atoms, lmax } = packed;
  const { configurations, frames, components, energies, torques } = request;
  const groups = Math.ceil(configurations / LANES);
  const columns = packed.starts.length - 1;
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
    columns,
    harmonics,
    torqueTable,
    energies: energies?.block ?? null,
    energyStride: 8 * (energies?.stride ?? configurations),
    energyScale: request.energyScale ?? 1,
    torques: torques?.block ?? null,
    torqueStride: 8 * (torques?.stride ?? torques?.rows ?? 0),
    torqueRows: (torques?.rows ?? 0) / configurations,
    atomRows: request.atomRows,
    scratch,
    scratchPerThread,
    partialBytes,
  };
  workspace.run("fillDesign", record, groups * columns, CHUNK_WORK / (packed.work / columns + atoms * harmonics + 1));
  workspace.release(values, torqueTable, scratch);
}
