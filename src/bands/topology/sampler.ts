import { Frames, frameBytes, type Mesh, type MeshRow } from "../../../bindings/bloch/frames.js";
import { type Demand, requireDemand } from "../../../bindings/demand.js";
import { type Workspace, withWorkspace } from "../../../bindings/workspace.js";
import { Matrix } from "../../math/arrays.js";
import { range } from "../../math/integers.js";
import { unitaryEigensystem } from "../../math/unitary.js";
import type { BlochModel } from "../bloch-model.js";
import { blochSeries, hoppingCount } from "../bloch-series.js";
import { requireSolvable } from "../solve.js";
import type { Section } from "./plane.js";
import { type EnergyScales, energyScales, slopeBound } from "./scales.js";

/** In units of `pointCost`. */
const CHUNK_WORK = 2048;

/** For some of `size` bands; with a `grid`, also for visiting its rows. */
export const samplerDemand = (size: number, bands: number, grid?: readonly number[]): Demand => ({
  bytes: grid ? frameBytes(size, bands, grid[0] + 1, (grid[1] ?? 0) + 1) : frameBytes(size, bands),
  purpose: `The topology of ${size} bands`,
});

/** Runs the kernels for chosen bands on meshes in one section of the zone. */
export class Sampler {
  /** Bounds on the slope of any band, per reduced coordinate of the mesh and then across it. */
  readonly slopes: number[];
  readonly scales: EnergyScales;
  /** The rough cost of one momentum. */
  readonly pointCost: number;
  /** The axes of the columns, of the rows and of the height. */
  private readonly order: number[];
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
    const size = model.orbitals.length;
    this.order = [...axes, ...range(3).filter((axis) => !axes.includes(axis))];
    this.slopes = this.order.map((axis) => (axis < origin.length ? slopeBound(model, axis) : 0));
    this.scales = energyScales(model);
    this.pointCost = 16 + size ** 2 * (2 + size / 8) + hoppingCount(model) / 16;
    requireDemand(samplerDemand(size, bands.length));
    const [height, step] = [origin[this.order[2]] ?? 0, CHUNK_WORK / this.pointCost];
    this.frames = new Frames(workspace, blochSeries(model), { bands, axes: this.order, height, step });
  }

  /** A point of a mesh as a momentum of the model. */
  momentum(at: readonly number[]): number[] {
    return this.section.origin.map((k, axis) => at[this.order.indexOf(axis)] ?? k);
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
