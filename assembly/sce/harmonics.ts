// Tesseral harmonics and their torques e × ∇Z, tabled for groups of four configurations. An entry of a table is four
// doubles, one for each configuration, so that the contraction is SIMD whatever the shape of a tensor.

export const ENTRY: u32 = 32;

@unmanaged
class HarmonicTables {
  /** For each configuration and atom: the spin's direction, then `components` axes along which torques are wanted. */
  frames: usize;
  configurations: u32;
  atoms: u32;
  components: u32;
  lmax: u32;
  /** By group, atom, and l² + l + m. */
  values: usize;
  /** The same, with `components` entries for each. */
  torques: usize;
}

/** Stores a harmonic, given its value and gradient. */
function storeHarmonic(
  p: HarmonicTables,
  index: u32,
  lane: u32,
  frame: usize,
  value: f64,
  x: f64,
  y: f64,
  z: f64,
): void {
  store<f64>(p.values + index * ENTRY + (lane << 3), value);
  const aboutX = load<f64>(frame, 8) * z - load<f64>(frame, 16) * y;
  const aboutY = load<f64>(frame, 16) * x - load<f64>(frame) * z;
  const aboutZ = load<f64>(frame) * y - load<f64>(frame, 8) * x;
  for (let c: u32 = 0, axis = frame + 24; c < p.components; c++, axis += 24) {
    const along = aboutX * load<f64>(axis) + aboutY * load<f64>(axis, 8) + aboutZ * load<f64>(axis, 16);
    store<f64>(p.torques + (index * p.components + c) * ENTRY + (lane << 3), along);
  }
}

/** Z_l,±n is a polynomial in z, found by the normalized recurrence in l, times a part of (x + iy)ⁿ. */
function tabulateSpin(p: HarmonicTables, first: u32, lane: u32, frame: usize): void {
  const x = load<f64>(frame);
  const y = load<f64>(frame, 8);
  const z = load<f64>(frame, 16);
  let sectoral = sqrt(0.25 / Math.PI);
  let re: f64 = 1;
  let im: f64 = 0;
  // The derivative of (x + iy)ⁿ by x.
  let slopeRe: f64 = 0;
  let slopeIm: f64 = 0;
  for (let n: u32 = 0; n <= p.lmax; n++) {
    let value = n == 0 ? sectoral : sectoral * Math.SQRT2;
    let slope: f64 = 0;
    let lowerValue: f64 = 0;
    let lowerSlope: f64 = 0;
    for (let l = n; l <= p.lmax; l++) {
      const middle = first + l * l + l;
      storeHarmonic(p, middle + n, lane, frame, value * re, value * slopeRe, -value * slopeIm, slope * re);
      if (n > 0) storeHarmonic(p, middle - n, lane, frame, value * im, value * slopeIm, value * slopeRe, slope * im);
      const square = (l + 1) * (l + 1);
      const factor = sqrt(f64(4 * square - 1) / f64(square - n * n));
      const nextValue = factor * (z * value - lowerValue);
      const nextSlope = factor * (value + z * slope - lowerSlope);
      lowerValue = value / factor;
      lowerSlope = slope / factor;
      value = nextValue;
      slope = nextSlope;
    }
    slopeRe = f64(n + 1) * re;
    slopeIm = f64(n + 1) * im;
    const nextRe = re * x - im * y;
    im = re * y + im * x;
    re = nextRe;
    sectoral *= sqrt(f64(2 * n + 3) / f64(2 * n + 2));
  }
}

/** Fills both tables for a range of (group, atom). A short last group repeats its last configuration. */
export function tabulateHarmonics(p: HarmonicTables, begin: u32, end: u32): f64 {
  for (let item = begin; item < end; item++) {
    for (let lane: u32 = 0; lane < 4; lane++) {
      const configuration = min(4 * (item / p.atoms) + lane, p.configurations - 1);
      const frame = p.frames + (configuration * p.atoms + (item % p.atoms)) * (1 + p.components) * 24;
      tabulateSpin(p, item * (p.lmax + 1) * (p.lmax + 1), lane, frame);
    }
  }
  return 0;
}
