// The product for a sector with no group. A state is a high word and a low word; the states with one high word are a
// row of the vector, and H = Σ_k A_k(high) ⊗ B_k(low). There is no list of states and no matrix.
//
//   tables   Panel ─┬─▶ Row ──▶ Term ──▶ a factor, and weights or a Listing       first sweep: split-rows.ts
//                   └─▶ Tile ──▶ the Columns of its class                         second sweep: split-tiles.ts
//
// A panel of consecutive rows is swept twice. The first sweep takes every term that involves the high half, in the order
// of the vector, so that all it reads from main memory comes in long streams. The second finds the panel in the cache.
import { addressAt, addTo } from "../simd";
import { Fusion } from "./fusion";
import { Row, startRow } from "./split-rows";
import { finishTile, ROW_OFFSETS_BYTES, Tile } from "./split-tiles";

/** Where its rows and tiles begin; they end where those of the next panel begin. */
@unmanaged
class Panel {
  rows: u32;
  tiles: u32;
}

@unmanaged
class SplitProduct {
  panels: usize;
  rows: usize;
  terms: usize;
  tiles: usize;
  tables: usize;
  /** Whether the matrix is complex. A real one acts on a complex vector as on a real one of twice the length. */
  complex: bool;
  fusion: Fusion;
  scratch: usize;
  scratchBytes: u32;
  sums: usize;
}

function multiplyPanel<S>(p: SplitProduct, index: u32, j: u32, scratch: usize): f64 {
  const panel = changetype<Panel>(p.panels + index * offsetof<Panel>());
  const next = changetype<Panel>(changetype<usize>(panel) + offsetof<Panel>());
  const x = addressAt(p.fusion.xs, j);
  const y = addressAt(p.fusion.ys, j);
  for (let at = p.rows + panel.rows; at < p.rows + next.rows; at += offsetof<Row>()) {
    startRow<S>(changetype<Row>(at), p.terms, p.tables, p.fusion, x, y, scratch);
  }
  let overlap: f64 = 0;
  for (let at = p.tiles + panel.tiles; at < p.tiles + next.tiles; at += offsetof<Tile>() + ROW_OFFSETS_BYTES) {
    overlap += finishTile<S>(changetype<Tile>(at), p.tables, p.fusion, x, y, scratch);
  }
  return overlap;
}

/** The fused product. An item is one panel of one vector. */
export function splitProduct(p: SplitProduct, begin: u32, end: u32, chunk: u32, thread: u32): f64 {
  const scratch = p.scratch + thread * p.scratchBytes;
  const count = p.fusion.count;
  for (let item = begin; item < end; item++) {
    const panel = item / count;
    const j = item % count;
    const overlap = p.complex ? multiplyPanel<v128>(p, panel, j, scratch) : multiplyPanel<f64>(p, panel, j, scratch);
    addTo(p.sums + ((chunk * count + j) << 3), overlap);
  }
  return 0;
}
