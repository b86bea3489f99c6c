import { Frames, frameBytes, type Mesh, type MeshRow } from "../../../bindings/bloch/frames.js";
import { type Demand, requireDemand } from "../../../bindings/demand.js";
import { type Workspace, withWorkspace } from "../../../bindings/workspace.js";
import { Matrix } from "../../math/arrays.js";
import { modulus } from "../../math/complex.js";
import { range } from "../../math/integers.js";
import { unitaryEigensystem } from "../../math/unitary.js";
import { BlochModel } from "../bloch-model.js";
import { blochSeries, displacementOf } from "../bloch-series.js";
import type { Hopping } from "../fermion-terms.js";
import { requireSolvable } from "../solve.js";
import type { Section } from "./plane.js";

export const TOLERANCE = Math.sqrt(Number.EPSILON);
/** In units of `pointCost`. */
const CHUNK_WORK = 2048;

/** The largest sum of a weight over the hoppings from one orbital, which bounds the norm of a Hermitian matrix. */
export function largestRowSum(hoppings: readonly Hopping[], weight: (hopping: Hopping) => number): number {
  const sums = new Map<number, number>();
  for (const hopping of hoppings)
    sums.set(hopping.i, (sums.get(hopping.i) ?? 0) + modulus(hopping.value) * weight(hopping));
  return Math.max(0, ...sums.values());
}

/** The energy that counts as zero. On-site energies enter through their rounding only, so that a shift changes nothing. */
export const negligibleEnergy = ({ hoppings }: BlochModel): number =>
  largestRowSum(hoppings, ({ i, j, cell }) => (i === j && cell.every((x) => x === 0) ? 1e-13 : TOLERANCE));

/** For some of `size` bands; with a `grid`, also for visiting its rows. */
export const samplerDemand = (size: number, bands: number, grid?: readonly number[]): Demand => ({
  bytes: grid ? frameBytes(size, bands, grid[0] + 1, (grid[1] ?? 0) + 1) : frameBytes(size, bands),
  purpose: `The topology of ${size} bands`,
});

/** Runs the kernels for chosen bands on meshes in one section of the zone. */
export class Sampler {
  /** Bounds on the slope of any band, per reduced coordinate of the mesh. */
  readonly slopes: number[];
  readonly closedGap: number;
  /** The rough cost of one momentum. */
  readonly pointCost: number;
  private readonly frames: Frames;

  /** @param isSurface Whether neighbouring rows form plaquettes, or each is a loop of its own. */
  constructor(
    workspace: Workspace,
    private readonly model: BlochModel,
    private readonly section: Section,
    private readonly bands: readonly number[],
    readonly isSurface: boolean,
  ) {
    const { axes, origin } = section;
    const order = [...axes, ...range(origin.length).filter((axis) => !axes.includes(axis))];
    const permute = (point: readonly number[]): number[] => order.map((axis) => point[axis]);
    const turned = new BlochModel(
      model.lattice,
      model.orbitals.map((orbital) => ({ ...orbital, position: permute(orbital.position) })),
      model.hoppings.map((hopping) => ({ ...hopping, cell: permute(hopping.cell) })),
    );
    const size = model.orbitals.length;
    this.slopes = [0, 1].map((axis) =>
      largestRowSum(turned.hoppings, (hopping) => 2 * Math.PI * Math.abs(displacementOf(turned, hopping)[axis] ?? 0)),
    );
    this.closedGap = negligibleEnergy(model);
    this.pointCost = 16 + size ** 2 * (2 + size / 8) + model.hoppings.length / 16;
    requireDemand(samplerDemand(size, bands.length));
    const [height, step] = [permute(origin)[2] ?? 0, CHUNK_WORK / this.pointCost];
    this.frames = new Frames(workspace, blochSeries(turned), { bands, height, step });
  }

  /** A point of a mesh as a momentum of the model, for a message. */
  describe(at: readonly number[]): string {
    const { axes, origin } = this.section;
    return `(${origin.map((k, axis) => Number((at[axes.indexOf(axis)] ?? k).toFixed(6))).join(", ")})`;
  }

  /** Visits the rows in order, with each link as its modulus and argument. */
  eachRow(points: Mesh, withLinks: boolean, visit: (j: number, row: MeshRow, previous?: MeshRow) => void): void {
    requireSolvable(this.model, points[0].length * points[1].length);
    let previous: MeshRow | undefined;
    this.frames.eachRow(points, withLinks ? (this.isSurface ? "all" : "along") : "none", (row, j) => {
      toPolar(row.links);
      visit(j, row, previous);
      previous = row;
    });
  }

  /** For each row, the arguments of the eigenvalues of its Wilson loop. The columns run from 0 to 1. */
  loopAngles(points: Mesh): number[][] {
    const { length } = this.bands;
    requireSolvable(this.model, points[0].length * points[1].length);
    const positions = Float64Array.from(this.model.orbitals, ({ position }) => position[this.section.axes[0]]);
    const anglesOf = (data: Float64Array) => [...unitaryEigensystem(new Matrix(length, length, true, data)).angles];
    return this.frames.loops(points, positions, anglesOf);
  }
}

function toPolar(numbers: Float64Array): void {
  for (let at = 0; at < numbers.length; at += 2) {
    const re = numbers[at];
    const im = numbers[at + 1];
    numbers[at] = Math.sqrt(re * re + im * im);
    numbers[at + 1] = Math.atan2(im, re);
  }
}

export const withSampler = <T>(
  model: BlochModel,
  section: Section,
  bands: readonly number[],
  isSurface: boolean,
  work: (sampler: Sampler) => T,
): T => withWorkspace((workspace) => work(new Sampler(workspace, model, section, bands, isSurface)));
