// The total spin of levels.
import { findDifference, withoutOpposites } from "../../algebra/comparison.js";
import type { HilbertSpace } from "../../algebra/hilbert-space.js";
import { expand, expandApart, type Gauge, type ModeProduct, modeProduct } from "../../algebra/mode-products.js";
import type { Operator } from "../../algebra/operator.js";
import { largestOf, roundingOf } from "../../algebra/rounding.js";
import { term } from "../../algebra/term.js";
import { Matrix } from "../../math/arrays.js";
import { groupBy, remember } from "../../math/collections.js";
import { add, type Complex, divide, modulus, multiply, ZERO } from "../../math/complex.js";
import { eigensystem } from "../../math/eigensolver.js";
import { range } from "../../math/integers.js";
import { chargeValues } from "../../symmetry/charges.js";
import { scaledProducts } from "../../symmetry/covariance.js";
import { withoutFixedFields } from "../../symmetry/fixed-fields.js";
import { chargeFault, symmetryFault } from "../../symmetry/invariance.js";
import { probe } from "../../symmetry/search/fingerprint.js";
import { matrixElements } from "../images.js";
import type { LowestStates } from "../lowest.js";
import type { Sector } from "../sector.js";

/** How far S, read from ⟨S²⟩, may lie from a multiple of ½. */
const SPIN_TOLERANCE = 1e-3;

/** Whether [H, S⁺] = h · S⁺: H is a scalar but for a uniform field along z. */
function conservesSpin(hamiltonian: Operator, raising: Operator, gauge: Gauge): boolean {
  const { layout } = hamiltonian.space;
  const [written, steps] = [expandApart(hamiltonian, gauge), expand(raising, gauge)];
  // A strong uniform field would drown a weak uneven one. The constant that takes its place plays no part.
  const sz = { values: chargeValues(layout, "sz") ?? [], target: 0, tolerance: 0 };
  const products = withoutFixedFields(layout, [sz], written) ?? written;
  const bySite = groupBy(steps, ({ factors }) => layout.fields[factors[0].mode].site);
  const orderings = products.flatMap(({ value, factors, source }) =>
    [...new Set(factors.map(({ mode }) => layout.fields[mode].site))]
      .flatMap((site) => bySite.get(site) ?? [])
      .flatMap((step) => {
        const [re, im] = multiply(value, step.value);
        return [
          modeProduct(layout, [re, im], [...factors, ...step.factors], source) ?? [],
          modeProduct(layout, [-re, -im], [...step.factors, ...factors], source) ?? [],
        ].flat();
      }),
  );
  const commutator = withoutOpposites(orderings);
  const weight = (sum: readonly ModeProduct[]): Complex =>
    sum.reduce((total, { value, factors }) => add(total, multiply(value, probe(layout, factors, 0))), ZERO);
  const [field] = divide(weight(commutator), weight(steps));
  const rounding = roundingOf(products) * Math.max(1, largestOf(steps));
  return [0, field].some((h) => !findDifference(commutator, scaledProducts(steps, [h, 0]), rounding));
}

/** S², and what is known to commute with it. */
class TotalSpin {
  readonly squared: Operator;
  private readonly verdicts = new Map<unknown, boolean>();

  constructor(
    raising: Operator,
    z: Operator,
    private readonly gauge: Gauge,
  ) {
    this.squared = raising.times(raising.adjoint()).plus(z.times(z.minus(1)));
  }

  keeps({ filter, group }: Sector): boolean {
    const products = expand(this.squared, this.gauge);
    return (
      filter.exclusions.length + filter.predicates.length === 0 &&
      filter.charges.every((charge) =>
        remember(this.verdicts, charge, () => !chargeFault(filter.layout, charge, products)),
      ) &&
      group.generators.every(({ transformation }) =>
        remember(this.verdicts, transformation.key, () => !symmetryFault(transformation, products)),
      )
    );
  }
}

function findTotalSpin(hamiltonian: Operator, gauge: Gauge): TotalSpin | null {
  const { space } = hamiltonian;
  const sites = spinfulSites(space);
  const isNamed = (site: number): boolean =>
    ["S+", "Sz"].every((op) => space.siteType(site).operatorNames.includes(op));
  if (sites.length === 0 || !sites.every(isNamed)) return null;
  const [raising, z] = ["S+", "Sz"].map((op) => term(space, op, { on: sites.map((site) => [site]) }));
  return conservesSpin(hamiltonian, raising, gauge) ? new TotalSpin(raising, z, gauge) : null;
}

const spinfulSites = (space: HilbertSpace): number[] =>
  range(space.siteCount).filter((site) => space.siteType(site).definition.modes.some(({ charges }) => charges.sz));

const known = new WeakMap<Operator, Map<Gauge, TotalSpin | null>>();

/** S², if H conserves it and it keeps the sector. */
export function conservedSpin(hamiltonian: Operator, sector: Sector): Operator | undefined {
  const byGauge = remember(known, hamiltonian, () => new Map());
  const spin = remember(byGauge, sector.gauge, () => findTotalSpin(hamiltonian, sector.gauge));
  return spin?.keeps(sector) ? spin.squared : undefined;
}

/** Runs of states so close in energy that the solver may have mixed them. */
export function degenerateRuns({ energies, residuals, resolution }: LowestStates): number[][] {
  const gap = residuals.reduce((most, residual) => Math.max(most, 1e3 * residual), 10 * resolution);
  const runs: number[][] = [];
  for (const [i, energy] of energies.entries()) {
    if (i === 0 || energy - energies[i - 1] > gap) runs.push([]);
    runs[runs.length - 1].push(i);
  }
  return runs;
}

/** The S of each state of some whole runs, by diagonalizing S² within each. */
export function spinsOfRuns(squared: Operator, found: LowestStates, runs: readonly number[][]): (number | null)[] {
  const elements = matrixElements(squared, found.states.slice(0, runs.flat().length));
  return runs.flatMap((run) => {
    const block = new Matrix(run.length, run.length, true);
    for (const [column, j] of run.entries()) {
      for (const [row, i] of run.entries()) {
        const [[re, im], [mirrorRe, mirrorIm]] = [elements.at(i, j), elements.at(j, i)];
        block.data.set([(re + mirrorRe) / 2, (im - mirrorIm) / 2], 2 * (row + run.length * column));
      }
    }
    const { values, vectors } = eigensystem(block);
    // Energies within a run may still differ, so the spins follow the order of their own. True ties ascend in S.
    const resolution = Math.min(Math.max(1e-12 * found.norm, found.resolution / 100), found.resolution) || 1;
    const height = (column: number): number =>
      run.reduce(
        (sum, i, row) => sum + modulus(vectors.at(row, column)) ** 2 * (found.energies[i] - found.energies[run[0]]),
        0,
      );
    return range(run.length)
      .map((column) => ({
        place: Math.round(height(column) / resolution),
        spin: Math.sqrt(values[column] + 0.25) - 0.5,
      }))
      .sort((a, b) => a.place - b.place)
      .map(({ spin }) => {
        const nearest = Math.abs(Math.round(2 * spin) / 2);
        return Math.abs(spin - nearest) < SPIN_TOLERANCE ? nearest : null;
      });
  });
}
