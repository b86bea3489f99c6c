// A Chebyshev series Σ c_k T_k(H) v by Clenshaw's recurrence: b_k = c_k v + 2H b_{k+1} − b_{k+2}, from the top down.
// bindings/compact-matrix.ts writes the matrix, and draws the layout of a quad's record and of a group of vectors.
import { addressAt, multiplyAdd, scaled } from "./simd";

/** In bytes: the fields of a record. */
const OTHERS_BYTES: usize = 4;
const DIAGONAL: usize = 8;
const LISTS: usize = 40;
/** Four rows of a group. */
const QUAD_BYTES: usize = 64;

@unmanaged
class CompactSeries {
  /** One for each quad: four rows, which advance together. */
  records: usize;
  /** Where the record of each four rows begins. */
  starts: usize;
  common: f64;
  complex: bool;
  /** The inputs, the even and the odd terms, `span` bytes of each. A group has its rows, then four rows of zeros. */
  groups: usize;
  span: u32;
  quads: u32;
  /** An item is one of so many parts of a group's rows. With several, a call can take only one step. */
  parts: u32;
  coefficients: usize;
  /** The steps run down from `top` − 1 to `bottom`. */
  top: u32;
  bottom: u32;
}

/** The product of the value and the row whose addresses are the high and the low half. */
function term<S>(addresses: u64): v128 {
  return scaled<S>(usize(addresses >> 32), v128.load(usize(addresses)));
}

/** y ← a·Hx + c·v − y on the rows from `row` to `stop`, in bytes. */
function step<S>(p: CompactSeries, at: usize, row: usize, stop: usize, v: usize, k: u32): void {
  const x = v + p.span * (2 - (k & 1));
  const y = v + p.span * (1 + (k & 1));
  const twice = u64(x) * 0x100000001;
  const common = f64x2.splat(p.common);
  const a = f64x2.splat(k ? 2 : 1);
  const c = v128.load64_splat(p.coefficients + (k << 3));
  for (; row < stop; row += QUAD_BYTES) {
    const head = at;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    at += LISTS;
    for (const end = at + load<u32>(head); at < end; at += 16) {
      // Loads limit this loop, so each fetches two offsets. No address passes 2³², so one sum serves both.
      const first = load<u64>(at) + twice;
      const second = load<u64>(at, 8) + twice;
      sum0 = f64x2.add(sum0, v128.load(usize(first)));
      sum1 = f64x2.add(sum1, v128.load(usize(first >> 32)));
      sum2 = f64x2.add(sum2, v128.load(usize(second)));
      sum3 = f64x2.add(sum3, v128.load(usize(second >> 32)));
    }
    sum0 = multiplyAdd(f64x2.mul(common, sum0), v128.load64_splat(head, DIAGONAL), v128.load(x + row));
    sum1 = multiplyAdd(f64x2.mul(common, sum1), v128.load64_splat(head, DIAGONAL + 8), v128.load(x + row, 16));
    sum2 = multiplyAdd(f64x2.mul(common, sum2), v128.load64_splat(head, DIAGONAL + 16), v128.load(x + row, 32));
    sum3 = multiplyAdd(f64x2.mul(common, sum3), v128.load64_splat(head, DIAGONAL + 24), v128.load(x + row, 48));
    for (const end = at + load<u32>(head, OTHERS_BYTES); at < end; at += 32) {
      sum0 = f64x2.add(sum0, term<S>(load<u64>(at) + x));
      sum1 = f64x2.add(sum1, term<S>(load<u64>(at, 8) + x));
      sum2 = f64x2.add(sum2, term<S>(load<u64>(at, 16) + x));
      sum3 = f64x2.add(sum3, term<S>(load<u64>(at, 24) + x));
    }
    const from = v + row;
    const to = y + row;
    v128.store(to, multiplyAdd(f64x2.sub(f64x2.mul(c, v128.load(from)), v128.load(to)), a, sum0));
    v128.store(to, multiplyAdd(f64x2.sub(f64x2.mul(c, v128.load(from, 16)), v128.load(to, 16)), a, sum1), 16);
    v128.store(to, multiplyAdd(f64x2.sub(f64x2.mul(c, v128.load(from, 32)), v128.load(to, 32)), a, sum2), 32);
    v128.store(to, multiplyAdd(f64x2.sub(f64x2.mul(c, v128.load(from, 48)), v128.load(to, 48)), a, sum3), 48);
  }
}

/** Both kinds of terms start as zeros, and step 0 leaves the sum among the even ones. */
export function sumSeries(p: CompactSeries, begin: u32, end: u32): f64 {
  for (let item = begin; item < end; item++) {
    const v = p.groups + (p.quads + 1) * QUAD_BYTES * (item / p.parts);
    const first = ((item % p.parts) * p.quads) / p.parts;
    const last = (((item % p.parts) + 1) * p.quads) / p.parts;
    const at = p.records + addressAt(p.starts, first);
    for (let k = p.top; k > p.bottom; k--) {
      if (p.complex) step<v128>(p, at, first * QUAD_BYTES, last * QUAD_BYTES, v, k - 1);
      else step<f64>(p, at, first * QUAD_BYTES, last * QUAD_BYTES, v, k - 1);
    }
  }
  return 0;
}
