// A frame is the matrix of some eigenvectors of a series at one point. The kernels are in assembly/topology/.
import { ConvergenceError } from "../../src/errors.js";
import { DenseMatrix } from "../dense/matrix.js";
import { configure } from "../engine.js";
import { type Block, type Workspace, withWorkspace } from "../workspace.js";
import { inLines, type MatrixSeries, scratchFields, seriesRecord } from "./series.js";

const STRIP_BYTES = 2 ** 21;
/** Of a gap and two links. */
const POINT_BYTES = 40;

/** The ascending coordinates of the columns and of the rows, and the third of all if it is not the selection's. */
export type Mesh = readonly [columns: readonly number[], rows: readonly number[], height?: number];

export interface MeshRow {
  /** For each point, the distance from the chosen eigenvalues to the others. */
  readonly gaps: Float64Array;
  /** For each point, the complex determinants of two overlaps of frames: to the next column, and from the row before. */
  readonly links: Float64Array;
}

/** A matrix with its solver's room, three frames and three overlaps. */
const scratchBytes = (size: number, bands: number): number =>
  inLines(2 * (size * (size + 3) + 3 * bands * (size + bands)), 0);

/** So many rows are solved at a time, with so many amplitudes at each point. The row before them is kept too. */
function stripOf(width: number, rows: number, amplitudes: number): { stripRows: number; bytes: number } {
  const rowBytes = width * (16 * amplitudes + POINT_BYTES);
  const stripRows = Math.min(rows, Math.ceil(STRIP_BYTES / rowBytes));
  return { stripRows, bytes: (stripRows + 1) * rowBytes };
}

/** For some of `size` bands; with a mesh of `rows` × `width` points, also for visiting its rows. */
export const frameBytes = (size: number, bands: number, width = 0, rows = 0): number =>
  scratchBytes(size, bands) * configure().threads + stripOf(width, rows, size * bands).bytes;

function requireSolved(failures: number): void {
  if (failures > 0) throw new ConvergenceError(`The eigensolver failed at ${failures} momenta.`, undefined);
}

/**
 * Some ascending bands, in the plane of two `axes` whose third coordinate is `height`.
 * `step` points are worth handing to a thread.
 */
type Selection = Readonly<{ bands: readonly number[]; axes: readonly number[]; height: number; step: number }>;

export class Frames {
  private readonly table: Block;
  private readonly room: ReturnType<typeof scratchFields>;

  constructor(
    workspace: Workspace,
    private readonly series: MatrixSeries,
    private readonly chosen: Selection,
  ) {
    this.table = seriesRecord(workspace, series);
    this.room = scratchFields(workspace, scratchBytes(series.size, chosen.bands.length));
  }

  /** Visits the rows in order, with no links, those along the rows, or all. Only a strip is in memory at a time. */
  eachRow(points: Mesh, linked: "none" | "along" | "all", visit: (row: MeshRow, j: number) => void): void {
    withWorkspace((workspace) => {
      const [width, rowCount] = [points[0].length, points[1].length];
      const amplitudes = linked === "none" ? 0 : this.series.size * this.chosen.bands.length;
      const { stripRows, bytes } = stripOf(width, rowCount, amplitudes);
      workspace.requireBytes(bytes, `A row of ${width} momenta`);
      // A column of these holds a row of the mesh.
      const frames = DenseMatrix.allocate(workspace, width * amplitudes, stripRows + 1, true);
      const gaps = DenseMatrix.allocate(workspace, width, stripRows, false);
      const links = DenseMatrix.allocate(workspace, amplitudes && 2 * width, stripRows, true);
      const outputs = { frames: amplitudes ? frames.block : null, gaps: gaps.block, links: links.block };
      const mesh = this.meshRecord(workspace, points);
      for (let firstRow = 0; firstRow < rowCount; firstRow += stripRows) {
        const rows = Math.min(stripRows, rowCount - firstRow);
        const strip = { mesh, firstRow, ...outputs, linksRows: linked === "all" };
        requireSolved(workspace.run("solveFrames", strip, rows * width, this.chosen.step));
        if (amplitudes) workspace.run("linkFrames", strip, rows * width, 4 * this.chosen.step);
        frames.withEntries((entries, stride) => entries.copyWithin(0, rows * stride, (rows + 1) * stride));
        for (let j = 0; j < rows; j++) visit({ gaps: gaps.read(j, 1), links: links.read(j, 1) }, firstRow + j);
      }
    });
  }

  /**
   * What `read` makes of each row's product of the unitary parts of its overlaps. The columns run from 0 to 1, where
   * the frame is the first with its rows turned by e^{−2πi·positions}.
   */
  loops<T>(points: Mesh, positions: Float64Array, read: (unitary: Float64Array) => T): T[] {
    return withWorkspace((workspace) => {
      const loops = DenseMatrix.allocate(workspace, this.chosen.bands.length ** 2, points[1].length, true);
      const record = { mesh: this.meshRecord(workspace, points), positions, loops: loops.block };
      requireSolved(workspace.run("transportFrames", record, loops.columns, this.chosen.step / points[0].length));
      return points[1].map((_, row) => read(loops.read(row, 1)));
    });
  }

  private meshRecord(workspace: Workspace, [first, second, height = this.chosen.height]: Mesh): Block {
    const [columns, rows] = [first, second].map((axis) => Float64Array.from(axis));
    const [columnAxis, rowAxis] = this.chosen.axes;
    const bands = Uint32Array.from(this.chosen.bands);
    const mesh = { columnAxis, rowAxis, columns, rows, width: columns.length, height };
    return workspace.record("BandMesh", { table: this.table, bands, bandCount: bands.length, ...mesh, ...this.room });
  }
}
