// Counts the states of a grid of bands into a mesh of energies, by the share of each that lies below each energy.
import { clear, doubleAt, indexAt, setDouble } from "../dense/scalars";
import { addTo } from "../simd";

@unmanaged
class BandCount {
  /** As `solveBands` leaves them for a grid whose first coordinate runs fastest. */
  energies: usize;
  weights: usize;
  bands: u32;
  groups: u32;
  n1: u32;
  n2: u32;
  n3: u32;
  /** Three steps on the grid, none negative, for each corner of each simplex. One corner alone is a Gaussian. */
  offsets: usize;
  simplices: u32;
  corners: u32;
  /** A Gaussian is cut off at ±reach. Its distribution and slope stand at intervals + 1 points between. */
  reach: f64;
  gaussian: usize;
  intervals: u32;
  lowest: f64;
  spacing: f64;
  meshPoints: u32;
  /** For each thread 16 bytes and `groups` doubles. */
  scratch: usize;
  scratchPerThread: u32;
  /** For each energy of the mesh, the states since the one before: in all, then in each group. */
  sums: usize;
}

/** The share of a simplex below x, for corner energies 0 ≤ a ≤ b ≤ 1 and 0 < x < 1. A triangle has only a. */
function simplexShare(corners: u32, a: f64, b: f64, x: f64): f64 {
  if (corners === 2) return x;
  const rest = 1 - x;
  if (corners === 3) return x < a ? (x / a) * x : 1 - (rest / (1 - a)) * rest;
  if (x < a) return (x / a) * (x / b) * x;
  if (x >= b) return 1 - (rest / (1 - b)) * (rest / (1 - a)) * rest;
  const y = x - a;
  return (a * a + 3 * x * y - ((b + 1 - a) / (1 - a)) * (y / (b - a)) * y * y) / b;
}

/** Cubic Hermite interpolation, for 0 < x < 1. */
function gaussianShare(p: BandCount, x: f64): f64 {
  const place = x * p.intervals;
  const interval = min(<u32>place, p.intervals - 1);
  const t = place - interval;
  const at = p.gaussian + (interval << 4);
  const rise = doubleAt(at, 2) - doubleAt(at, 0);
  const bend = (1 - t) * (doubleAt(at, 1) - rise) - t * (doubleAt(at, 3) - rise);
  return doubleAt(at, 0) + t * (rise + (1 - t) * bend);
}

/** `points` lists the simplex's corners on the grid, and has room for the mean weights behind them. */
function countBand(p: BandCount, points: usize, band: u32, sums: usize): void {
  const groups = p.groups;
  const weights = points + 16;
  clear(weights, groups << 3);
  let low: f64 = Infinity;
  let second: f64 = Infinity;
  let third: f64 = -Infinity;
  let high: f64 = -Infinity;
  for (let corner: u32 = 0; corner < p.corners; corner++) {
    const state = indexAt(points, corner) * p.bands + band;
    const energy = doubleAt(p.energies, state);
    second = min(second, max(low, energy));
    low = min(low, energy);
    third = max(third, min(high, energy));
    high = max(high, energy);
    for (let g: u32 = 0; g < groups; g++)
      setDouble(weights, g, doubleAt(weights, g) + doubleAt(p.weights, state * groups + g) / p.corners);
  }
  low -= p.reach;
  high += p.reach;
  const span = high - low;
  const a = (second - low) / span;
  const b = (third - low) / span;
  let below: f64 = 0;
  let m = <u32>min<f64>(p.meshPoints, max<f64>(0, floor((low - p.lowest) / p.spacing)));
  for (; m < p.meshPoints && below < 1; m++) {
    const height = p.lowest + m * p.spacing - low;
    if (height <= 0) continue;
    const x = height / span;
    const share = x >= 1 ? 1 : p.corners === 1 ? gaussianShare(p, x) : simplexShare(p.corners, a, b, x);
    const gain = max<f64>(0, share - below);
    const row = sums + ((m * (groups + 1)) << 3);
    addTo(row, gain);
    for (let g: u32 = 0; g < groups; g++) addTo(row + ((g + 1) << 3), gain * doubleAt(weights, g));
    below = share;
  }
}

/** Counts the simplices that belong to a range of grid points. */
export function countBandStates(p: BandCount, begin: u32, end: u32, chunk: u32, thread: u32): f64 {
  const sums = p.sums + ((chunk * p.meshPoints * (p.groups + 1)) << 3);
  const points = p.scratch + thread * p.scratchPerThread;
  for (let point = begin; point < end; point++) {
    const line = point / p.n1;
    const plane = line / p.n2;
    for (let simplex: u32 = 0; simplex < p.simplices; simplex++) {
      for (let corner: u32 = 0; corner < p.corners; corner++) {
        const steps = p.offsets + 12 * (simplex * p.corners + corner);
        const m1 = (point + indexAt(steps, 0)) % p.n1;
        const m2 = (line + indexAt(steps, 1)) % p.n2;
        const m3 = (plane + indexAt(steps, 2)) % p.n3;
        store<u32>(points + (corner << 2), m1 + p.n1 * (m2 + p.n2 * m3));
      }
      for (let band: u32 = 0; band < p.bands; band++) countBand(p, points, band, sums);
    }
  }
  return 0;
}
