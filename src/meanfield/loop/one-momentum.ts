// The work of the kernel at one momentum, in the open: for inspection, and for an eigensolver of the user's own.

import type { BlochModel } from "../../bands/bloch-model.js";
import { InputError } from "../../errors.js";
import { dot } from "../../lattice/geometry.js";
import { momentumGrid } from "../../lattice/momenta.js";
import { largestMagnitude, Matrix, scaledColumns } from "../../math/arrays.js";
import { type Complex, phase, multiply as times } from "../../math/complex.js";
import { type Eigensystem, eigensystem } from "../../math/eigensolver.js";
import { multiply } from "../../math/multiply.js";
import type { Decoupling } from "../decoupling.js";
import type { SlotValues } from "../slot-values.js";
import { type Ensemble, mixingEntropy, type TrialState } from "./momentum-sum.js";

/** As a share of the largest entry. It lets single precision pass. */
const EIGENSOLVER_TOLERANCE = 1e-4;

/** The eigenpairs of the trial Hamiltonian at one momentum, and the state that they make. */
export interface MomentumState extends TrialState, Eigensystem {}

/** Σ weight · u u† over the eigenvectors u. */
const weighted = (vectors: Matrix, weights: Float64Array): Float64Array =>
  multiply(scaledColumns(vectors, 0, weights), vectors, { adjointB: true }).data;

function checkedEigensystem(matrix: Matrix, { eigensolver }: Ensemble): Eigensystem {
  if (!eigensolver) return eigensystem(matrix);
  const data = matrix.data.slice();
  const { values, vectors } = eigensolver(matrix) ?? {};
  const allowed = EIGENSOLVER_TOLERANCE * largestMagnitude(data);
  const fits = values?.length === matrix.rows && vectors instanceof Matrix && vectors.data.length === data.length;
  if (fits && weighted(vectors, values).every((x, at) => Math.abs(x - data[at]) <= allowed)) return { values, vectors };
  throw new InputError(`The eigensolver must return all ${matrix.rows} values, with orthonormal complex vectors.`);
}

/** `model` is the frozen trial Hamiltonian, with energies from μ. */
export function momentumState(
  decoupling: Decoupling,
  ensemble: Ensemble,
  model: BlochModel,
  chemicalPotential: number,
  momentum: readonly number[],
): MomentumState {
  const { temperature, zeroLevel } = ensemble;
  const matrix = model.matrix(momentum);
  const [size, n] = [matrix.rows, decoupling.terms.orbitals.length];
  // The Nambu form counts every level twice, and has taken ½ tr h out.
  const weight = n / size;
  let [energy, entropy, density] = [0, 0, 0];
  for (let i = 0; i < n; i++) energy += (1 - weight) * matrix.data[2 * i * (size + 1)];
  const { values, vectors } = checkedEigensystem(matrix, ensemble);
  const gaps: [number, number] = [Infinity, Infinity];
  const occupations = Float64Array.from(values, (level) => {
    const f = temperature === 0 && Math.abs(level) <= zeroLevel ? 0.5 : 1 / (1 + Math.exp(level / temperature));
    energy += weight * f * level;
    entropy += weight * mixingEntropy(f);
    gaps[Number(level >= 0)] = Math.min(gaps[Number(level >= 0)], Math.abs(level));
    return f;
  });
  const entries = weighted(vectors, occupations);
  const amplitudes = decoupling.values(({ kind, i, j, displacement, diagonal }) => {
    if (kind === "pairing" && size === n) return 0;
    const at = 2 * (i + size * (kind === "normal" ? j : j + n));
    if (diagonal) density += entries[at];
    return times([entries[at], entries[at + 1]] as Complex, phase(-2 * Math.PI * dot(momentum, displacement)));
  });
  const trialEnergy = energy + chemicalPotential * density;
  return { values, vectors, amplitudes, chemicalPotential, density, trialEnergy, entropy, gaps };
}

/** What `sumMomenta` gives, on one thread. */
export function meanOverMomenta(
  decoupling: Decoupling,
  ensemble: Ensemble,
  fields: SlotValues,
  mu: number,
): TrialState {
  const model = decoupling.freeze(fields, mu);
  const momenta = momentumGrid(model.lattice, ensemble.grid);
  const points = momenta.length;
  const gaps: [number, number] = [Infinity, Infinity];
  const mean = { amplitudes: decoupling.values(), chemicalPotential: mu, density: 0, trialEnergy: 0, entropy: 0, gaps };
  for (const momentum of momenta) {
    const state = momentumState(decoupling, ensemble, model, mu, momentum);
    mean.amplitudes = mean.amplitudes.plus(state.amplitudes, 1 / points);
    for (const key of ["density", "trialEnergy", "entropy"] as const) mean[key] += state[key] / points;
    for (const side of [0, 1]) gaps[side] = Math.min(gaps[side], state.gaps[side]);
  }
  return mean;
}
