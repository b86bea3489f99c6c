import { buildBlochMatrix, HoppingTable } from "../bloch/matrix";
import { phaseOfTurns } from "../bloch/phase";
import { diagonalizeHermitian } from "../dense/hermitian";
import { clear, doubleAt, indexAt, setDouble, times } from "../dense/scalars";
import { adjointProduct, determinant, makeUnitary, squareProduct } from "./overlaps";

/** Chosen bands on a mesh. A frame is the matrix of their eigenvectors at one momentum. */
@unmanaged
class BandMesh {
  table: HoppingTable;
  /** Ascending. */
  bands: usize;
  bandCount: u32;
  /** Which coordinates of a momentum change from column to column and from row to row. The other is `height`. */
  columnAxis: u32;
  rowAxis: u32;
  /** The coordinate of each column and of each row. */
  columns: usize;
  rows: usize;
  height: f64;
  width: u32;
  /** For each thread: │ matrix │ energies │ 5 · size doubles for the solver │ 3 frames │ 3 overlaps │ */
  scratch: usize;
  scratchPerThread: u32;
}

@unmanaged
class MeshStrip {
  mesh: BandMesh;
  firstRow: u32;
  /** Those of the row before the strip and then of the strip; null if only gaps are wanted. */
  frames: usize;
  gaps: usize;
  /** For each point, the determinants of the links to the next column and from the previous row. */
  links: usize;
  linksRows: bool;
}

@unmanaged
class MeshLoops {
  mesh: BandMesh;
  /** For each orbital, its coordinate along the loops. */
  positions: usize;
  /** Receives a unitary matrix for each row. */
  loops: usize;
}

function frameBytes(mesh: BandMesh): usize {
  return (mesh.table.size * mesh.bandCount) << 4;
}

function coordinate(mesh: BandMesh, axis: u32, column: u32, row: u32): f64 {
  if (axis === mesh.columnAxis) return doubleAt(mesh.columns, column);
  return axis === mesh.rowAxis ? doubleAt(mesh.rows, row) : mesh.height;
}

/** Returns the gap to the other bands, or NaN if the eigensolver failed. `frame` may be null. */
function solveFrame(mesh: BandMesh, column: u32, row: u32, frame: usize, scratch: usize): f64 {
  const n = mesh.table.size;
  const bytes: usize = n << 4;
  const energies = scratch + n * bytes;
  const k1 = coordinate(mesh, 0, column, row);
  const k2 = coordinate(mesh, 1, column, row);
  const k3 = coordinate(mesh, 2, column, row);
  buildBlochMatrix(mesh.table, k1, k2, k3, scratch);
  if (!diagonalizeHermitian<v128>(scratch, n, energies, frame !== 0, energies + (n << 3))) return NaN;
  let gap: f64 = Infinity;
  for (let m: u32 = 0; m < mesh.bandCount; m++) {
    const band = indexAt(mesh.bands, m);
    const energy = doubleAt(energies, band);
    if (band > 0 && (m === 0 || indexAt(mesh.bands, m - 1) !== band - 1))
      gap = min(gap, energy - doubleAt(energies, band - 1));
    if (band + 1 < n && (m + 1 === mesh.bandCount || indexAt(mesh.bands, m + 1) !== band + 1))
      gap = min(gap, doubleAt(energies, band + 1) - energy);
    if (!frame) continue;
    for (let at: usize = 0; at < bytes; at += 16)
      v128.store(frame + m * bytes + at, v128.load(scratch + band * bytes + at));
  }
  return gap;
}

/** The frames and gaps at a range of a strip's points. Returns how often the eigensolver failed. */
export function solveFrames(p: MeshStrip, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const mesh = p.mesh;
  const scratch = mesh.scratch + thread * mesh.scratchPerThread;
  let failures: f64 = 0;
  for (let point = begin; point < end; point++) {
    const frame = p.frames ? p.frames + (point + mesh.width) * frameBytes(mesh) : 0;
    const gap = solveFrame(mesh, point % mesh.width, p.firstRow + point / mesh.width, frame, scratch);
    setDouble(p.gaps, point, gap);
    if (F64.isNaN(gap)) failures++;
  }
  return failures;
}

function link(mesh: BandMesh, from: usize, to: usize, scratch: usize): v128 {
  adjointProduct(scratch, from, to, mesh.table.size, mesh.bandCount);
  return determinant(scratch, mesh.bandCount);
}

/** The determinants of the overlaps of neighbouring frames, at a range of a strip's points. */
export function linkFrames(p: MeshStrip, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const mesh = p.mesh;
  const scratch = mesh.scratch + thread * mesh.scratchPerThread;
  const bytes = frameBytes(mesh);
  const none = f64x2.splat(0);
  for (let point = begin; point < end; point++) {
    const below = p.frames + point * bytes;
    const frame = below + mesh.width * bytes;
    const hasNext = (point + 1) % mesh.width !== 0;
    const hasBelow = p.linksRows && (p.firstRow > 0 || point >= mesh.width);
    v128.store(p.links + (point << 5), hasNext ? link(mesh, frame, frame + bytes, scratch) : none);
    v128.store(p.links + (point << 5), hasBelow ? link(mesh, below, frame, scratch) : none, 16);
  }
  return 0;
}

/** The frame one reciprocal vector further on. */
function wrapFrame(p: MeshLoops, frame: usize): void {
  const n = p.mesh.table.size;
  for (let entry: u32 = 0; entry < n * p.mesh.bandCount; entry++) {
    const at = frame + (entry << 4);
    v128.store(at, times<v128>(phaseOfTurns(-doubleAt(p.positions, entry % n)), v128.load(at)));
  }
}

/**
 * The Wilson loops along a range of rows: the product of the unitary parts of the overlaps.
 * Returns how often the eigensolver failed.
 */
export function transportFrames(p: MeshLoops, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const mesh = p.mesh;
  const n = mesh.table.size;
  const count = mesh.bandCount;
  const bytes = frameBytes(mesh);
  const square: usize = (count * count) << 4;
  const scratch = mesh.scratch + thread * mesh.scratchPerThread;
  const start = scratch + ((n * (n + 3)) << 4);
  const overlap = start + 3 * bytes;
  const work = overlap + square;
  let failures: f64 = 0;
  for (let row = begin; row < end; row++) {
    const loop = p.loops + row * square;
    clear(loop, square);
    for (let at: usize = 0; at < square; at += (count + 1) << 4) store<f64>(loop + at, 1);
    if (F64.isNaN(solveFrame(mesh, 0, row, start, scratch))) failures++;
    let from = start;
    for (let column: u32 = 1; column < mesh.width; column++) {
      const to = start + (1 + (column & 1)) * bytes;
      if (column + 1 === mesh.width) {
        memory.copy(to, start, bytes);
        wrapFrame(p, to);
      } else if (F64.isNaN(solveFrame(mesh, column, row, to, scratch))) failures++;
      adjointProduct(overlap, from, to, n, count);
      makeUnitary(overlap, count, work);
      squareProduct(work, loop, overlap, count);
      memory.copy(loop, work, square);
      from = to;
    }
  }
  return failures;
}
