import { describe, expect, test } from "vitest";
import { allEnergies, formatResult, levels, lowestEnergies, runJob, sector } from "../../src/index.js";
import { dot } from "../../src/lattice/geometry.js";
import { add, conjugate, multiply, phase, scale } from "../../src/math/complex.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import {
  exchangeBetween,
  fitSpinModel,
  parseSceXml,
  quantumModel,
  SpinBasis,
  SpinModel,
  spinConfiguration,
  toSceXml,
} from "../../src/sce.js";
import { basisOf, bcc, polar, randomDirections, randomModel, ring, triangular } from "./quantum-models.js";

const binomial = (n, k) => range(k).reduce((total, i) => (total * (n - i)) / (i + 1), 1);

/** ⟨e| names |e⟩, from the amplitudes of the coherent state. */
function onOneSite(S, [x, y, z], names) {
  const state = range(2 * S + 1).map((k) =>
    scale(
      phase(-k * Math.atan2(y, x)),
      Math.sqrt(binomial(2 * S, k) * ((1 + z) / 2) ** k * ((1 - z) / 2) ** (2 * S - k)),
    ),
  );
  const act = {
    Sz: (v, k) => scale(v[k], k - S),
    "S+": (v, k) => scale(v[k - 1] ?? [0, 0], Math.sqrt(k * (2 * S - k + 1))),
    "S-": (v, k) => scale(v[k + 1] ?? [0, 0], Math.sqrt((k + 1) * (2 * S - k))),
  };
  const image = names.reduceRight((v, name) => v.map((_, k) => act[name](v, k)), state);
  return image.map((value, k) => multiply(conjugate(state[k]), value)).reduce(add);
}

/** With each site along the direction of its atom. */
function coherentEnergy({ hamiltonian, lattice, species, atoms, offset }, spin, directions) {
  let total = [offset, 0];
  for (const { value, factors } of hamiltonian.unrolled().products) {
    const sites = factors.map((factor) => lattice.cluster.wrap(factor).site);
    const parts = [...new Set(sites)].map((site) => {
      const names = factors.filter((_, i) => sites[i] === site).map(({ name }) => name);
      return onOneSite(spin[species[site % species.length]] ?? spin, directions[atoms[site]], names);
    });
    total = add(total, parts.reduce(multiply, value));
  }
  expect(total[1]).toBeCloseTo(0, 10);
  return total[0];
}

/** Fitted to the energies Σ bond(e_i·e_i+1) of a ring. */
function fittedRing(length, lsum, bond) {
  const random = new Random(3);
  const configurations = range(12).map(() => {
    const e = randomDirections(length, random);
    const energy = e.reduce((total, own, i) => total + bond(dot(own, e[(i + 1) % length])), -20);
    return spinConfiguration({ energy, moments: e });
  });
  return fitSpinModel(basisOf(ring(length), { isotropy: true, bodies: [[lsum, 2.6]] }), configurations, { weight: 0 })
    .model;
}

// biome-ignore format: one model a line
describe.each([
  ["bilinear, with tied bonds", bcc([2, 2, 2]), { bodies: [[2, -1]] }, [0.5, 2]],
  ["three bodies, no symmetry", polar([2, 1, 1]), { lmax: 2, bodies: [[4, -1], [4, -1]] }, [1.5, { Fe: 2, Pt: 3.5 }]],
  ["triples that a translation keeps", triangular(3), { lmax: 6, bodies: [[2, -1], [4, -1]] }, [3]],
])("in coherent states the operator gives the classical energy: %s", (_, structure, settings, spins) => {
  test.each(spins.map((spin) => [spin]))("spin %j", (spin) => {
    const model = randomModel(structure, settings);
    const directions = randomDirections(structure.species.length, new Random(7));
    const quantum = quantumModel(model, { spin });
    expect(quantum.atoms.toSorted((a, b) => a - b)).toEqual(range(directions.length));
    expect(coherentEnergy(quantum, spin, directions)).toBeCloseTo(model.energy(directions), 10);
    const doubled = quantumModel(model, { spin, size: quantum.supercell.with(0, quantum.supercell[0].map((x) => 2 * x)) });
    expect(coherentEnergy(doubled, spin, directions)).toBeCloseTo(2 * model.energy(directions), 10);
  });
});

test("a fitted Heisenberg ring has the known levels, at its own length and at others", () => {
  const model = fittedRing(6, 2, (x) => x / 4);
  const ground = (length) => {
    const { hamiltonian, space, offset } = quantumModel(model, { spin: 0.5, size: [length, 1, 1] });
    expect(offset).toBeCloseTo((-20 * length) / 6, 10);
    const momentum = [length % 4 ? length / 2 : 0, 0, 0];
    return lowestEnergies(hamiltonian, sector(space, { sz: 0, momentum })).energies[0];
  };
  expect(ground(4)).toBeCloseTo(-2, 10);
  expect(ground(6)).toBeCloseTo(-1 - Math.sqrt(13) / 2, 10);
  expect(ground(12)).toBeCloseTo(-5.387390917445, 9);
});

test("the classical energy of the AKLT chain gives its ground state back", () => {
  // In coherent states of spin 1, ⟨(S·S)²⟩ = 5/4 − x/2 + x²/4.
  const model = fittedRing(6, 4, (x) => x + (5 / 4 - x / 2 + x ** 2 / 4) / 3);
  const { hamiltonian, space, offset } = quantumModel(model, { spin: 1 });
  expect(allEnergies(hamiltonian, sector(space, { sz: 0 })).energies[0] + offset).toBeCloseTo(-24, 9);
});

test("tied bonds are shared among their images on a larger torus", () => {
  const model = randomModel(ring(2), { isotropy: true, bodies: [[2, -1]] });
  const { hamiltonian, space } = quantumModel(model, { spin: 0.5, size: [4, 1, 1] });
  const unit = 4 * exchangeBetween(model, 0, 1).J;
  const found = Array.from(allEnergies(hamiltonian, sector(space, { sz: 0 })).energies, (energy) => energy / unit);
  expect(found.sort((a, b) => a - b)).toEqual([-2, -1, 0, 0, 0, 1].map((level) => expect.closeTo(level, 10)));
});

describe("what is left out", () => {
  test("a term with l > 2S is refused with its size, or listed", () => {
    const model = fittedRing(6, 4, (x) => x + 0.3 * x ** 2);
    // x² = 1/3 + (2/3) P₂(x), and P₂ has the mean square 1/5.
    const size = expect.closeTo(0.2 / Math.sqrt(5), 10);
    expect(() => quantumModel(model, { spin: 0.5 })).toThrow(/l = \(2, 2\) on Fe-Fe, 1 a cell, together 8.94e-2 eV/);
    expect(quantumModel(model, { spin: 0.5, dropUncarried: true }).omitted).toEqual([
      { reason: "spin", species: ["Fe", "Fe"], ls: [2, 2], terms: 1, largest: size, size },
    ]);
    expect(quantumModel(model, { spin: 1, threshold: 0.1 }).omitted).toMatchObject([{ reason: "threshold", size }]);
    expect(quantumModel(model, { spin: 1, threshold: 0.08 }).omitted).toEqual([]);
  });

  test("the isotropic part conserves sz", () => {
    const model = randomModel(polar([3, 1, 1]), { lmax: 2, bodies: [[2, -1]] });
    const solve = ({ hamiltonian, space }) => lowestEnergies(hamiltonian, sector(space, { sz: 0 }));
    expect(() => solve(quantumModel(model, { spin: 1 }))).toThrow(/does not conserve sz/);
    const quantum = quantumModel(model, { spin: 1, isotropy: true });
    expect(solve(quantum).energies[0]).toBeLessThan(0);
    expect(new Set(quantum.omitted.map(({ reason }) => reason))).toEqual(new Set(["isotropy"]));
  });

  test("a species with terms needs a spin, or 0", () => {
    const model = randomModel(polar([3, 1, 1]), { bodies: [[2, -1]] });
    expect(() => quantumModel(model, { spin: { Fe: 1 } })).toThrow(/spin lacks "Pt"/);
    expect(() => quantumModel(model, { spin: { Fe: 1, Pd: 1 } })).toThrow(/no key "Pd"/);
    expect(() => quantumModel(model, { spin: 0.7 })).toThrow(/multiple of 0.5/);
    expect(() => quantumModel(model, { spin: { Fe: 1, Pt: 0 } })).toThrow(/Fe-Pt/);
    expect(quantumModel(model, { spin: { Fe: 0, Pt: 1 }, dropUncarried: true }).atoms).toEqual([1, 3, 5]);
  });

  test("a torus on which a bond closes on itself is refused", () => {
    const model = randomModel(ring(6), { bodies: [[2, -1]] });
    expect(() => quantumModel(model, { spin: 1, size: [3, 1, 1] })).toThrow(/7.5000 Å would couple a site to itself/);
    expect(quantumModel(model, { spin: 1, size: [3, 1, 1], cutoff: 5 }).omitted[0].reason).toBe("cutoff");
  });
});

test("rounding in a file hides no symmetry", () => {
  const exact = randomModel(triangular(3), {
    isotropy: true,
    bodies: [
      [2, 3],
      [4, 3],
    ],
  });
  const random = new Random(9);
  const blurred = ({ elements, ...fn }) => ({
    ...fn,
    elements: elements.map((e) => ({
      ...e,
      coefficients: e.coefficients.map((c) => c + random.uniform(-1e-10, 1e-10)),
    })),
  });
  const { structure, translations, functions, tolerance, isotropy } = exact.basis;
  const basis = new SpinBasis({ structure, translations, functions: functions.map(blurred), tolerance, isotropy });
  const text = toSceXml(new SpinModel(basis, exact.j0, exact.jphi));
  const stored = parseSceXml(text.replace(/<(a\d|pos)\b.*/g, (line) => line.replace(/(\.\d{8})\d+/g, "$1"))).model;
  const [wanted, found] = [exact, stored].map((model) => {
    const { hamiltonian, space } = quantumModel(model, { spin: 1 });
    const symmetric = sector(space, { sz: 6, momentum: [0, 0, 0], irrep: "A1g" }, hamiltonian);
    const { permutations, totalSpins } = levels(hamiltonian, { sector: sector(space, { sz: 7 }) });
    expect(totalSpins).toHaveLength(1);
    return { energy: lowestEnergies(hamiltonian, symmetric).energies[0], dimension: symmetric.dimension, permutations };
  });
  expect(found).toEqual({ ...wanted, energy: expect.closeTo(wanted.energy, 8) });
});

test("a job takes a model through the front end's reader, and lists what it left out", () => {
  const model = fittedRing(6, 4, (x) => x / 4 + 0.3 * x ** 2);
  const job = {
    spinModel: { file: "jphi.xml", spin: 0.5, size: [4, 1, 1], dropUncarried: true },
    terms: [{ op: "Sz", value: 0.1 }],
    sector: { sz: 1 },
    task: { kind: "lowest" },
  };
  const result = runJob(job, { readSpinModel: () => model });
  expect(result.energies[0]).toBeCloseTo(-0.9, 9);
  expect(result.spinModel.omitted).toMatchObject([{ reason: "spin", ls: [2, 2] }]);
  expect(formatResult(result)).toMatch(/spin +Fe-Fe +2 2 +1 +8.944e-2/);
  expect(() => runJob(job)).toThrow(/spinModel.file: "jphi.xml" cannot be read here/);
  expect(() => runJob({ ...job, sites: { kind: "spin" } })).toThrow(/sites cannot stand beside spinModel/);
});
