// Many-body matrices by Kronecker products and Jordan-Wigner strings. It shares no code with the engine.
import { boson, eigenvalues, electron, fermion, Matrix, spin } from "../../src/index.js";

export class Dense {
  constructor(n) {
    this.n = n;
    this.re = new Float64Array(n * n);
    this.im = new Float64Array(n * n);
  }

  static of(n, element) {
    const m = new Dense(n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) [m.re[i * n + j], m.im[i * n + j] = 0] = [element(i, j)].flat();
    }
    return m;
  }

  static identity = (n) => Dense.of(n, (i, j) => Number(i === j));

  at(i, j) {
    return [this.re[i * this.n + j], this.im[i * this.n + j]];
  }

  /** this + factor · other */
  plus(other, factor = 1) {
    const [a, b = 0] = [factor].flat();
    const m = new Dense(this.n);
    for (let k = 0; k < m.re.length; k++) {
      m.re[k] = this.re[k] + a * other.re[k] - b * other.im[k];
      m.im[k] = this.im[k] + a * other.im[k] + b * other.re[k];
    }
    return m;
  }

  scaled(factor) {
    return new Dense(this.n).plus(this, factor);
  }

  times(other) {
    const { n } = this;
    const m = new Dense(n);
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < n; k++) {
        const [a, b] = [this.re[i * n + k], this.im[i * n + k]];
        if (a === 0 && b === 0) continue;
        for (let j = 0; j < n; j++) {
          m.re[i * n + j] += a * other.re[k * n + j] - b * other.im[k * n + j];
          m.im[i * n + j] += a * other.im[k * n + j] + b * other.re[k * n + j];
        }
      }
    }
    return m;
  }

  adjoint() {
    const { n } = this;
    const m = new Dense(n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        m.re[i * n + j] = this.re[j * n + i];
        m.im[i * n + j] = -this.im[j * n + i];
      }
    }
    return m;
  }

  /** this ⊗ low, with `low` on the fast index. */
  kron(low) {
    const m = new Dense(this.n * low.n);
    for (let p = 0; p < this.re.length; p++) {
      const [a, b] = [this.re[p], this.im[p]];
      if (a === 0 && b === 0) continue;
      for (let q = 0; q < low.re.length; q++) {
        const at = (Math.floor(p / this.n) * low.n + Math.floor(q / low.n)) * m.n + (p % this.n) * low.n + (q % low.n);
        m.re[at] = a * low.re[q] - b * low.im[q];
        m.im[at] = a * low.im[q] + b * low.re[q];
      }
    }
    return m;
  }

  /** The product with a list of [re, im]. */
  apply(vector) {
    return vector.map((_, i) =>
      vector.reduce(
        ([re, im], [x, y], j) => {
          const [a, b] = this.at(i, j);
          return [re + a * x - b * y, im + a * y + b * x];
        },
        [0, 0],
      ),
    );
  }

  get largest() {
    return this.re.reduce((most, re, k) => Math.max(most, Math.hypot(re, this.im[k])), 0);
  }

  get trace() {
    return Array.from({ length: this.n }, (_, i) => this.at(i, i)[0]).reduce((a, b) => a + b, 0);
  }

  eigenvalues() {
    const { n } = this;
    const hermitian = this.plus(this.adjoint()).scaled(0.5);
    const data = Float64Array.from({ length: 2 * n * n }, (_, k) => (k % 2 ? hermitian.im : hermitian.re)[k >> 1]);
    return [...eigenvalues(new Matrix(n, n, true, data))];
  }
}

const diagonal = (values) => Dense.of(values.length, (i, j) => (i === j ? values[i] : 0));

function withSpinComponents(plus, z) {
  const minus = plus.adjoint();
  return {
    "S+": plus,
    "S-": minus,
    Sz: z,
    Sx: plus.plus(minus).scaled(0.5),
    Sy: plus.plus(minus, -1).scaled([0, -0.5]),
  };
}

export function spinSite(S) {
  const m = Array.from({ length: 2 * S + 1 }, (_, d) => d - S);
  const plus = Dense.of(m.length, (i, j) => (i === j + 1 ? Math.sqrt((S - m[j]) * (S + m[j] + 1)) : 0));
  const ops = withSpinComponents(plus, diagonal(m));
  if (S === 0.5) Object.assign(ops, { X: ops.Sx.scaled(2), Y: ops.Sy.scaled(2), Z: ops.Sz.scaled(2) });
  const inverted = m.map((_, d) => [m.length - 1 - d, 1]);
  return { type: spin(S), ops, odd: m.map(() => 0), charges: { sz: m }, values: m, inverted };
}

function particleSite(type, letter, most, odd) {
  const n = Array.from({ length: most + 1 }, (_, d) => d);
  const create = Dense.of(n.length, (i, j) => (i === j + 1 ? Math.sqrt(i) : 0));
  const ops = { [`${letter}+`]: create, [letter]: create.adjoint(), n: diagonal(n) };
  return { type, ops, odd: n.map((d) => d * odd), charges: { particles: n }, values: n };
}

export const bosonSite = (most) => particleSite(boson(most), "b", most, 0);
export const fermionSite = () => particleSite(fermion(), "c", 1, 1);

/** The states are empty, ↓, ↑ and c†↓c†↑|0⟩. */
export function electronSite(doubleOccupancy = true) {
  const size = doubleOccupancy ? 4 : 3;
  const cut = (list) => list.slice(0, size);
  const down = Dense.of(size, (i, j) => Number(j % 2 === 0 && i === j + 1));
  const up = Dense.of(size, (i, j) => (i === j + 2 ? 1 - 2 * j : 0));
  const [nup, ndn, n, sz] = [
    [0, 0, 1, 1],
    [0, 1, 0, 1],
    [0, 1, 1, 2],
    [0, -0.5, 0.5, 0],
  ].map(cut);
  const ops = {
    ...{ "cup+": up, cup: up.adjoint(), "cdn+": down, cdn: down.adjoint() },
    ...{ nup: diagonal(nup), ndn: diagonal(ndn), n: diagonal(n) },
    ...withSpinComponents(up.times(down.adjoint()), diagonal(sz)),
  };
  const inverted = cut([0, 2, 1, 3]).map((image) => [image, image === 3 ? -1 : 1]);
  const charges = { sz, particles: n, up: nup, down: ndn };
  return { type: electron({ doubleOccupancy }), ops, odd: n.map((count) => count % 2), charges, values: n, inverted };
}

/** The whole space of a list of sites, site 0 the lowest digit. */
export class BruteForce {
  constructor(sites) {
    this.sites = sites;
    this.size = sites.reduce((size, site) => size * site.odd.length, 1);
  }

  digits(configuration) {
    let rest = configuration;
    return this.sites.map(({ odd }) => {
      const digit = rest % odd.length;
      rest = (rest - digit) / odd.length;
      return digit;
    });
  }

  configuration(digits) {
    return digits.reduceRight((value, digit, i) => value * this.sites[i].odd.length + digit, 0);
  }

  factor(name, at) {
    return this.sites.reduce((low, { ops, odd }, i) => {
      const string = diagonal(odd.map((parity) => (i < at && name.startsWith("c") && parity ? -1 : 1)));
      return (i === at ? ops[name] : string).kron(low);
    }, Dense.identity(1));
  }

  /** Terms as in a job, all placed with `on`. */
  matrix(terms) {
    let total = new Dense(this.size);
    for (const { op, value = 1, on, hc } of terms) {
      for (const sites of on) {
        const factors = op.split(" ").map((name, i) => this.factor(name, sites[i]));
        const product = factors.reduce((left, right) => left.times(right)).scaled(value);
        total = hc ? total.plus(product).plus(product.adjoint()) : total.plus(product);
      }
    }
    return total;
  }

  /** The matrix that takes each list of digits to [another, a sign]. */
  action(act) {
    const m = new Dense(this.size);
    for (let from = 0; from < this.size; from++) {
      const [digits, sign] = act(this.digits(from));
      m.re[this.configuration(digits) * this.size + from] = sign;
    }
    return m;
  }

  permutation(map) {
    return this.action((digits) => {
      const moved = digits.map((_, site) => digits[map.indexOf(site)]);
      const targets = map.filter((_, site) => this.sites[site].odd[digits[site]]);
      const inversions = targets.flatMap((a, i) => targets.slice(i).filter((b) => b < a)).length;
      return [moved, (-1) ** inversions];
    });
  }

  inversion(sites = [...this.sites.keys()]) {
    return this.action((digits) => {
      const images = digits.map((d, i) => (sites.includes(i) && this.sites[i].inverted?.[d]) || [d, 1]);
      return [images.map(([digit]) => digit), images.reduce((sign, [, own]) => sign * own, 1)];
    });
  }

  keeping(test) {
    return this.action((digits) => [digits, Number(test(digits))]);
  }

  /** The projector onto a sector with charges, `permutations`, `spinInversion` and `flips`. */
  projector({ permutations = [], spinInversion, flips = [], ...charges }) {
    const total = (digits, name) => digits.reduce((sum, d, i) => sum + (this.sites[i].charges[name]?.[d] ?? 0), 0);
    let projector = this.keeping((digits) =>
      Object.keys(charges).every((name) => total(digits, name) === charges[name]),
    );
    for (const { map, k } of permutations) {
      const step = this.permutation(map);
      const powers = [Dense.identity(this.size)];
      for (let at = map; at.some((image, site) => image !== site); at = at.map((image) => map[image])) {
        powers.push(step.times(powers.at(-1)));
      }
      const n = powers.length;
      const weight = (r) => [Math.cos((2 * Math.PI * k * r) / n) / n, Math.sin((2 * Math.PI * k * r) / n) / n];
      projector = powers.reduce((sum, power, r) => sum.plus(power, weight(r)), new Dense(this.size)).times(projector);
    }
    for (const { sites, value } of spinInversion ? [...flips, { value: spinInversion }] : flips) {
      projector = projector.plus(this.inversion(sites).times(projector), value).scaled(0.5);
    }
    return projector;
  }
}

/** The eigenvalues of `matrix` within the range of a projector. */
export function projectedLevels(matrix, projector) {
  const far = 10 * (1 + matrix.largest) * Math.sqrt(matrix.n);
  const outside = Dense.identity(matrix.n).plus(projector, -1);
  const levels = projector.times(matrix.times(projector)).plus(outside, far).eigenvalues();
  return levels.slice(0, Math.round(projector.trace));
}
