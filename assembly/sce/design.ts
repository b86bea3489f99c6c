// Columns of the design matrices. A term is Σ T[m_1 … m_K] Z[m_1] ··· Z[m_K]. Its value and its derivatives by all
// the Z come from one sweep, as in reverse-mode differentiation, for little over two multiplications per entry of T.
// The derivatives are summed over a column's terms, and only then turned into torques.
import { indexAt } from "../dense/scalars";
import { multiplyAdd } from "../simd";
import { ENTRY } from "./harmonics";

/** The degrees l_1 … l_K follow it, and then the next term. */
@unmanaged
class Term {
  /** K */
  bodies: u32;
  /** Its places in `tensors` and in `clusters`. */
  tensor: u32;
  cluster: u32;
  translates: u32;
}

@unmanaged
class DesignColumns {
  /** Where each column's terms begin in `terms`, and where the last ends. */
  starts: usize;
  terms: usize;
  tensors: usize;
  /** K atoms for each translate. */
  clusters: usize;
  columns: u32;
  /** The tables of `tabulateHarmonics`, with `harmonics` entries to an atom. */
  values: usize;
  torqueTable: usize;
  harmonics: u32;
  atoms: u32;
  components: u32;
  configurations: u32;
  /** Either may be null. Strides are bytes from column to column. */
  energies: usize;
  energyStride: u32;
  torques: usize;
  torqueStride: u32;
  /** The first row of each atom within a configuration's `torqueRows`. */
  atomRows: usize;
  torqueRows: u32;
  scratch: usize;
  scratchPerThread: u32;
  /** Bytes of scratch for the products of harmonics, and as many again for the partly contracted tensors. */
  partialBytes: u32;
}

function clearEntries(at: usize, bytes: usize): void {
  for (const stop = at + bytes; at < stop; at += 16) v128.store(at, f64x2.splat(0));
}

function addToEntry(at: usize, low: v128, high: v128): void {
  v128.store(at, f64x2.add(v128.load(at), low));
  v128.store(at, f64x2.add(v128.load(at, 16), high), 16);
}

/** to[i, m] ← from[i] · z[m] */
function extendProducts(to: usize, from: usize, bytes: usize, z: usize, width: u32): void {
  for (; width > 0; width--, z += ENTRY) {
    const low = v128.load(z);
    const high = v128.load(z, 16);
    for (let at = from; at < from + bytes; at += ENTRY, to += ENTRY) {
      v128.store(to, f64x2.mul(v128.load(at), low));
      v128.store(to, f64x2.mul(v128.load(at, 16), high), 16);
    }
  }
}

/**
 * to[i] += Σ_m T[i, m] z[m] and slopes[m] += Σ_i T[i, m] products[i].
 * S is f64 for a term's own tensor, which all configurations share, and v128 for a partly contracted one.
 */
function contractSite<S>(
  to: usize,
  tensor: usize,
  bytes: usize,
  z: usize,
  width: u32,
  products: usize,
  slopes: usize,
): void {
  for (; width > 0; width--, z += ENTRY, slopes += ENTRY) {
    const zLow = v128.load(z);
    const zHigh = v128.load(z, 16);
    let sumLow = f64x2.splat(0);
    let sumHigh = sumLow;
    for (let at: usize = 0; at < bytes; at += ENTRY, tensor += isVector<S>() ? ENTRY : 8) {
      const low = isVector<S>() ? v128.load(tensor) : v128.load64_splat(tensor);
      const high = isVector<S>() ? v128.load(tensor, 16) : low;
      sumLow = multiplyAdd(sumLow, low, v128.load(products + at));
      sumHigh = multiplyAdd(sumHigh, high, v128.load(products + at, 16));
      v128.store(to + at, multiplyAdd(v128.load(to + at), low, zLow));
      v128.store(to + at, multiplyAdd(v128.load(to + at, 16), high, zHigh), 16);
    }
    addToEntry(slopes, sumLow, sumHigh);
  }
}

/** Adds one translate of a term to the first entry of `partials` and to `slopes`. `products` begins with ones. */
function addCluster(p: DesignColumns, term: Term, cluster: usize, values: usize, slopes: usize, products: usize): void {
  const degrees = changetype<usize>(term) + offsetof<Term>();
  const last = term.bodies - 1;
  const partials = products + p.partialBytes;
  let level: usize = 0;
  let bytes: usize = ENTRY;
  for (let site: u32 = 0; site < last; site++) {
    const l = indexAt(degrees, site);
    const z = values + (indexAt(cluster, site) * p.harmonics + l * l) * ENTRY;
    extendProducts(products + level + bytes, products + level, bytes, z, 2 * l + 1);
    level += bytes;
    bytes *= 2 * l + 1;
  }
  clearEntries(partials + ENTRY, level + bytes - ENTRY);
  let tensor = p.tensors + (term.tensor << 3);
  for (let site = last; ; site--) {
    const l = indexAt(degrees, site);
    const at = (indexAt(cluster, site) * p.harmonics + l * l) * ENTRY;
    const to = partials + level;
    if (site == last) contractSite<f64>(to, tensor, bytes, values + at, 2 * l + 1, products + level, slopes + at);
    else contractSite<v128>(to, tensor, bytes, values + at, 2 * l + 1, products + level, slopes + at);
    if (site == 0) break;
    tensor = to;
    bytes /= 2 * indexAt(degrees, site - 1) + 1;
    level -= bytes;
  }
}

function storeLanes(at: usize, step: usize, lanes: u32, low: v128, high: v128): void {
  store<f64>(at, f64x2.extract_lane(low, 0));
  if (lanes > 1) store<f64>(at + step, f64x2.extract_lane(low, 1));
  if (lanes > 2) store<f64>(at + 2 * step, f64x2.extract_lane(high, 0));
  if (lanes > 3) store<f64>(at + 3 * step, f64x2.extract_lane(high, 1));
}

function storeTorques(p: DesignColumns, group: u32, column: u32, lanes: u32, slopes: usize): void {
  const bytes = p.harmonics * ENTRY;
  const step = p.torqueRows << 3;
  const target = p.torques + column * p.torqueStride + 4 * group * step;
  for (let atom: u32 = 0; atom < p.atoms; atom++, slopes += bytes) {
    for (let c: u32 = 0; c < p.components; c++) {
      let table = p.torqueTable + (group * p.atoms + atom) * bytes * p.components + c * ENTRY;
      let low = f64x2.splat(0);
      let high = low;
      for (let at = slopes; at < slopes + bytes; at += ENTRY, table += p.components * ENTRY) {
        low = multiplyAdd(low, v128.load(at), v128.load(table));
        high = multiplyAdd(high, v128.load(at, 16), v128.load(table, 16));
      }
      storeLanes(target + ((indexAt(p.atomRows, atom) + c) << 3), step, lanes, low, high);
    }
  }
}

/** Writes the rows of four configurations in one column, for a range of (group, column). */
export function fillDesign(p: DesignColumns, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const tableBytes = p.atoms * p.harmonics * ENTRY;
  const slopes = p.scratch + thread * p.scratchPerThread;
  const products = slopes + tableBytes;
  const energy = products + p.partialBytes;
  v128.store(products, f64x2.splat(1));
  v128.store(products, f64x2.splat(1), 16);
  for (let item = begin; item < end; item++) {
    const group = item / p.columns;
    const column = item % p.columns;
    clearEntries(slopes, tableBytes);
    clearEntries(energy, ENTRY);
    const stop = p.terms + (indexAt(p.starts, column + 1) << 2);
    for (let at = p.terms + (indexAt(p.starts, column) << 2); at < stop; ) {
      const term = changetype<Term>(at);
      at += offsetof<Term>() + (term.bodies << 2);
      let cluster = p.clusters + (term.cluster << 2);
      for (let left = term.translates; left > 0; left--, cluster += term.bodies << 2)
        addCluster(p, term, cluster, p.values + group * tableBytes, slopes, products);
    }
    const lanes = p.configurations - 4 * group;
    if (p.energies) {
      const target = p.energies + column * p.energyStride + group * ENTRY;
      storeLanes(target, 8, lanes, v128.load(energy), v128.load(energy, 16));
    }
    if (p.torques) storeTorques(p, group, column, lanes, slopes);
  }
  return 0;
}
