import { type Demand, requireDemand } from "../../../bindings/demand.js";
import { configure } from "../../../bindings/engine.js";
import { type Block, type Workspace, withWorkspace } from "../../../bindings/workspace.js";
import { ConvergenceError } from "../../errors.js";
import { Matrix } from "../../math/arrays.js";
import { modulus } from "../../math/complex.js";
import { range } from "../../math/integers.js";
import { unitaryEigensystem } from "../../math/unitary.js";
import { BlochModel } from "../bloch-model.js";
import type { Hopping } from "../fermion-terms.js";
import { displacementOf, hoppingTable } from "../hopping-table.js";
import { requireSolvable } from "../solve.js";
import type { Section } from "./plane.js";

/** The ascending reduced coordinates of the columns and of the rows. */
export type Mesh = readonly [readonly number[], readonly number[]];

export interface Row {
  readonly gaps: Float64Array;
  /** For each point, modulus and argument of its link to the next column, and of that from the previous row. */
  readonly links: Float64Array;
}

export const TOLERANCE = Math.sqrt(Number.EPSILON);
const STRIP_BYTES = 2 ** 21;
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

function requireSolved(failures: number): void {
  if (failures > 0) throw new ConvergenceError(`The eigensolver failed at ${failures} momenta.`, undefined);
}

const scratchBytes = (size: number, bands: number): number =>
  64 * Math.ceil((size * (size + 3) + 3 * bands * (size + bands)) / 4);

/** The rows that are held at a time, with so many amplitudes at each momentum. */
function stripOf(width: number, rows: number, amplitudes: number): Record<"rowBytes" | "stripRows" | "bytes", number> {
  const rowBytes = 16 * width * amplitudes;
  const stripRows = Math.min(rows, Math.ceil(STRIP_BYTES / (rowBytes + 40 * width)));
  return { rowBytes, stripRows, bytes: (stripRows + 1) * (rowBytes + 40 * width) };
}

/** For some of `size` bands; with a `grid`, also for visiting its rows. */
export const samplerDemand = (size: number, bands: number, grid?: readonly number[]): Demand => ({
  bytes:
    scratchBytes(size, bands) * configure().threads +
    (grid ? stripOf(grid[0] + 1, (grid[1] ?? 0) + 1, size * bands).bytes : 0),
  purpose: `The topology of ${size} bands`,
});

/** Runs the kernels for chosen bands on meshes in one section of the zone. */
export class Sampler {
  /** Bounds on the slope of any band, per reduced coordinate of the mesh. */
  readonly slopes: number[];
  readonly closedGap: number;
  /** The rough cost of one momentum. */
  readonly pointCost: number;
  private readonly size: number;
  private readonly height: number;
  private readonly fixed: Record<"table" | "bands" | "scratch", Block> &
    Record<"bandCount" | "scratchPerThread", number>;

  /** @param isSurface Whether neighbouring rows form plaquettes, or each is a loop of its own. */
  constructor(
    private readonly workspace: Workspace,
    private readonly model: BlochModel,
    private readonly section: Section,
    bands: readonly number[],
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
    this.size = size;
    this.height = permute(origin)[2] ?? 0;
    this.slopes = [0, 1].map((axis) =>
      largestRowSum(turned.hoppings, (hopping) => 2 * Math.PI * Math.abs(displacementOf(turned, hopping)[axis] ?? 0)),
    );
    this.closedGap = negligibleEnergy(model);
    this.pointCost = 16 + size ** 2 * (2 + size / 8) + model.hoppings.length / 16;
    const scratchPerThread = scratchBytes(size, bands.length);
    requireDemand(samplerDemand(size, bands.length));
    this.fixed = {
      table: hoppingTable(workspace, turned),
      bands: workspace.store(Uint32Array.from(bands)),
      bandCount: bands.length,
      scratch: workspace.allocate(scratchPerThread * workspace.threads),
      scratchPerThread,
    };
  }

  /** A point of a mesh as a momentum of the model, for a message. */
  describe(at: readonly number[]): string {
    const { axes, origin } = this.section;
    return `(${origin.map((k, axis) => Number((at[axes.indexOf(axis)] ?? k).toFixed(6))).join(", ")})`;
  }

  /** Visits the rows in order. Only a strip of them is in memory at a time. */
  eachRow(points: Mesh, withLinks: boolean, visit: (j: number, row: Row, previous?: Row) => void): void {
    withWorkspace((workspace) => {
      const [width, rowCount] = points.map((axis) => axis.length);
      requireSolvable(this.model, width * rowCount);
      const { rowBytes, stripRows, bytes } = stripOf(width, rowCount, withLinks ? this.size * this.fixed.bandCount : 0);
      workspace.requireBytes(bytes, `A row of ${width} momenta`);
      const frames = withLinks ? workspace.allocate((stripRows + 1) * rowBytes) : null;
      const [gaps, links] = [8, 32].map((bytes) => workspace.allocate(bytes * width * stripRows));
      const mesh = this.store(workspace, points);
      const step = CHUNK_WORK / this.pointCost;
      let previous: Row | undefined;
      for (let firstRow = 0; firstRow < rowCount; firstRow += stripRows) {
        const rows = Math.min(stripRows, rowCount - firstRow);
        const strip = { mesh, firstRow, frames, gaps, links, linksRows: this.isSurface };
        requireSolved(workspace.run("solveFrames", strip, rows * width, step));
        if (frames) workspace.run("linkFrames", strip, rows * width, 4 * step);
        frames?.view(Uint8Array).copyWithin(0, rows * rowBytes, (rows + 1) * rowBytes);
        for (let j = 0; j < rows; j++) {
          const row = {
            gaps: gaps.view(Float64Array).slice(j * width, (j + 1) * width),
            links: toPolar(links.view(Float64Array).slice(4 * j * width, frames ? 4 * (j + 1) * width : 0)),
          };
          visit(firstRow + j, row, previous);
          previous = row;
        }
      }
    });
  }

  /** For each row, the arguments of the eigenvalues of its Wilson loop. The columns run from 0 to 1. */
  loopAngles(points: Mesh): number[][] {
    const { workspace } = this;
    const { bandCount } = this.fixed;
    const doubles = 2 * bandCount ** 2;
    requireSolvable(this.model, points[0].length * points[1].length);
    const loops = workspace.allocate(8 * doubles * points[1].length);
    const positions = workspace.store(Float64Array.from(this.model.orbitals, (o) => o.position[this.section.axes[0]]));
    const mesh = this.store(workspace, points);
    const step = CHUNK_WORK / this.pointCost / points[0].length;
    requireSolved(workspace.run("transportFrames", { mesh, positions, loops }, points[1].length, step));
    return points[1].map((_, row) => {
      const data = loops.view(Float64Array).slice(row * doubles, (row + 1) * doubles);
      return [...unitaryEigensystem(new Matrix(bandCount, bandCount, true, data)).angles];
    });
  }

  private store(workspace: Workspace, points: Mesh): Block {
    const [columns, rows] = points.map((axis) => workspace.store(Float64Array.from(axis)));
    return workspace.record("BandMesh", { ...this.fixed, columns, rows, height: this.height, width: points[0].length });
  }
}

function toPolar(numbers: Float64Array): Float64Array {
  for (let at = 0; at < numbers.length; at += 2) {
    const re = numbers[at];
    const im = numbers[at + 1];
    numbers[at] = Math.sqrt(re * re + im * im);
    numbers[at + 1] = Math.atan2(im, re);
  }
  return numbers;
}

export const withSampler = <T>(
  model: BlochModel,
  section: Section,
  bands: readonly number[],
  isSurface: boolean,
  work: (sampler: Sampler) => T,
): T => withWorkspace((workspace) => work(new Sampler(workspace, model, section, bands, isSurface)));
