// The whole matrix of an evolution under H(t).
import type { Ket } from "../../bindings/vectors/index.js";
import { CapacityError, formatCount } from "../errors.js";
import { Matrix } from "../math/arrays.js";
import { DEFAULT_SEED, Random } from "../math/random.js";
import type { HermitianMap } from "./linear-map.js";
import { combination, type DrivenMap, MagnusIntegrator, type MagnusSettings } from "./magnus.js";
import type { Exponential } from "./magnus-step.js";
import { Propagator } from "./propagator.js";

/** The random vectors on which the steps are chosen. */
const PROBES = 4;
/** Columns go through the steps together, as many as stay in a second-level cache. */
const [BATCH_ENTRIES, MAX_BATCH] = [2 ** 14, 64];
/** The series are summed to rounding, so that the matrix is unitary whatever the error of the steps. */
const SERIES_TOLERANCE = 1e-16;
const MAX_EXPONENTIALS = 1e6;

export interface EvolutionMatrix {
  readonly unitary: Matrix;
  /** How often H was applied to a vector. */
  readonly products: number;
  /** The estimated error of the evolution of a random unit vector. */
  readonly errorBound: number;
}

/** U(to, from) for the one leg of the settings. Every column takes the same steps. */
export function evolutionMatrix(parts: readonly DrivenMap[], settings: MagnusSettings): EvolutionMatrix {
  const { space } = parts[0].map;
  if (parts[0].map.projector) throw new Error("A matrix needs a basis, which the range of a projector lacks.");
  const size = space.dimension;
  const widened = (copies: number): DrivenMap[] => parts.map((part) => ({ ...part, map: repeated(part.map, copies) }));
  const steps: Exponential[] = [];
  const onAccepted = (exponential: Exponential): void => {
    if (steps.push(exponential) <= MAX_EXPONENTIALS) return;
    throw new CapacityError(
      `One period takes more than ${formatCount(MAX_EXPONENTIALS)} exponentials, which is the limit.`,
    );
  };
  const planner = new MagnusIntegrator(widened(PROBES), { ...settings, vectors: size / PROBES, onAccepted });
  const probes = planner.propagator.space.allocate();
  planner.propagator.space.fillNoise(probes, new Random(DEFAULT_SEED).key());
  planner.advance(probes, ...settings.legs[0]);

  const batches = Math.ceil(size / Math.max(PROBES, Math.min(MAX_BATCH, Math.floor(BATCH_ENTRIES / size))));
  const batch = Math.ceil(size / batches);
  const maps = widened(batch);
  const propagator = new Propagator(maps[0]);
  const columns = propagator.space.allocate();
  const columnSpace = space.like(size, true);
  const members = columnSpace.members(columns, batch);
  const unitary = new Matrix(size, size, true);
  for (let first = 0; first < size; first += batch) {
    const count = Math.min(batch, size - first);
    // The last batch is filled up with columns that are thrown away.
    for (const [j, column] of members.entries()) columnSpace.setUnit(column, (first + j) % size);
    const report = (stepsDone: number): void =>
      settings.onProgress?.({ stage: "unitary", fraction: (first + count * (stepsDone / steps.length)) / size });
    for (const [step, { weights, duration }] of steps.entries()) {
      propagator.generator = combination(maps, weights);
      propagator.advanceReporting(columns, duration, SERIES_TOLERANCE, (share) => report(step + share));
      report(step + 1);
    }
    for (let j = 0; j < count; j++) columnSpace.read(members[j], unitary.column(first + j).data);
  }
  const products = PROBES * planner.propagator.products + batch * propagator.products;
  return { unitary, products, errorBound: planner.errorBound };
}

/** The map on a stack of so many vectors, which then take each step as one. */
function repeated({ space, multiply }: HermitianMap, copies: number): HermitianMap {
  const members = (stacks: readonly Ket[]): Ket[] => stacks.flatMap((stack) => space.members(stack, copies));
  return {
    space: space.stacked(copies),
    hermitian: true,
    multiply(xs, ys, fusion) {
      const overlaps = multiply(members(xs), members(ys), fusion);
      return Float64Array.from(xs, (_, j) => overlaps.subarray(j * copies, (j + 1) * copies).reduce((a, b) => a + b));
    },
  };
}
