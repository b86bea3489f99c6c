// A frame is the matrix of some eigenvectors of a series at one point. The kernels are in assembly/topology/.
import { ConvergenceError } from "../../src/errors.js";
import { DenseMatrix } from "../dense/matrix.js";
import { configure } from "../engine.js";
import { type Block, type Workspace, withWorkspace } from "../workspace.js";
import { inLines, type MatrixSeries, scratchFields, seriesRecord } from "./series.js";

const STRIP_BYTES = 2 ** 21;
/** Of a gap and two links. */
const POINT_BYTES = 40;

/** The ascending coordinates of the columns and of the rows. */
export type Mesh = readonly [readonly number[], readonly number[]];

export interface MeshRow {
  /** For each point, the distance from the chosen eigenvalues to the others. */
  readonly gaps: Float64Array;
  /** For each point, two complex numbers: the determinant of its frame's overlap with the next column's, and that of the previous row's with it. */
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

/** The frames of some ascending bands, on meshes in the plane whose third coordinate is `height`. */
export class Frames {
  private readonly amplitudes: number;
  private readonly fixed: Record<"table" | "bands" | "scratch", Block> &
    Record<"bandCount" | "scratchPerThread" | "height", number>;

  /** @param step So many points are worth handing to a thread. */
  constructor(
    workspace: Workspace,
    series: MatrixSeries,
    bands: readonly number[],
    height: number,
    private readonly step: number,
  ) {
    this.amplitudes = series.size * bands.length;
    const [table, scratch] = [
      seriesRecord(workspace, series),
      scratchFields(workspace, scratchBytes(series.size, bands.length)),
    ];
    this.fixed = {
      table,
      bands: workspace.store(Uint32Array.from(bands)),
      bandCount: bands.length,
      height,
      ...scratch,
    };
  }

  /** Visits the rows in order, with no links, those along the rows, or all. Only a strip is in memory at a time. */
  eachRow(points: Mesh, linked: "none" | "along" | "all", visit: (row: MeshRow, j: number) => void): void {
    withWorkspace((workspace) => {
      const [width, rowCount] = points.map((axis) => axis.length);
      const amplitudes = linked === "none" ? 0 : this.amplitudes;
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
        requireSolved(workspace.run("solveFrames", strip, rows * width, this.step));
        if (amplitudes) workspace.run("linkFrames", strip, rows * width, 4 * this.step);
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
      const loops = DenseMatrix.allocate(workspace, this.fixed.bandCount ** 2, points[1].length, true);
      const record = { mesh: this.meshRecord(workspace, points), positions, loops: loops.block };
      requireSolved(workspace.run("transportFrames", record, loops.columns, this.step / points[0].length));
      return points[1].map((_, row) => read(loops.read(row, 1)));
    });
  }

  private meshRecord(workspace: Workspace, points: Mesh): Block {
    const [columns, rows] = points.map((axis) => Float64Array.from(axis));
    return workspace.record("BandMesh", { ...this.fixed, columns, rows, width: columns.length });
  }
}
