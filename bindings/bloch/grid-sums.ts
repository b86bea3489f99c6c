// Sums over a grid of what the eigenpairs of a series give, on all threads and in memory that does not grow with the
// grid. The kernels are in assembly/meanfield/ and assembly/gap/.
import { configure } from "../engine.js";
import { type Workspace, withWorkspace } from "../workspace.js";
import { gridPoints, inLines, inThreeDimensions, type MatrixSeries, scratchFields, seriesRecord } from "./series.js";

/** Each chunk has sums of its own, so their number is bounded, and lower if the sums are many. */
const [MOST_CHUNKS, LEAST_CHUNKS, SUMS_BYTES] = [256, 8, 2 ** 25];

/** A series on the points (m₁/n₁, m₂/n₂, m₃/n₃), whose eigenvalues E have the weight f(E) = 1/(1 + e^{E/temperature}). */
export interface OccupiedGrid {
  readonly series: MatrixSeries;
  readonly grid: readonly number[];
  readonly temperature: number;
  /** At temperature 0, an eigenvalue this small counts as zero. */
  readonly zeroLevel: number;
}

/** Entry (i, j) of the Fourier component that belongs to `cell`. */
export type Probe = Readonly<{ i: number; j: number; cell: readonly number[] }>;

/** What the records of both kernels hold. */
function gridFields(workspace: Workspace, given: OccupiedGrid, probes: readonly Probe[], scratchBytes: number) {
  const [n1, n2 = 1, n3 = 1] = given.grid;
  const [table, cells] = [seriesRecord(workspace, given.series), inThreeDimensions(probes.map(({ cell }) => cell))];
  return { ...given, table, n1, n2, n3, cells, ...scratchFields(workspace, scratchBytes) };
}

export interface OccupiedRequest extends OccupiedGrid {
  /** In groups that share their cell. */
  readonly probes: readonly (readonly Probe[])[];
  /** Whether the matrix at k also holds all about −k, so that only one of the two is visited. */
  readonly nambu: boolean;
  /** f − ½ and the entropy at an energy that counts as zero. */
  readonly zeroExcess: number;
  readonly zeroEntropy: number;
  /** Is lent all eigenvalues of the grid. */
  readonly onLevels: ((levels: Float64Array) => void) | undefined;
}

/** Of a part of the grid: Σ (f − ½) E, the entropy, the least distances from zero, and the complex probes of f − ½. */
type OnShare = (energy: number, entropy: number, below: number, above: number, probes: Float64Array) => void;

/** The doubles of `Share` in assembly/meanfield/sum.ts, which its probes follow. */
const SHARE_HEAD = 4;
const occupiedScratch = (size: number): number => inLines(2 * size * (size + 3));

export const occupiedBytes = (size: number, probes: number, points: number, levels: number): number =>
  8 * ((SHARE_HEAD + 2 * probes) * Math.min(points, MOST_CHUNKS) + levels) +
  occupiedScratch(size) * configure().threads;

/** Tells `onShare` of each part of the grid, in order. Returns at how many points the eigensolver gave up. */
export function sumOccupied(request: OccupiedRequest, onShare: OnShare): number {
  const [{ size }, points] = [request.series, gridPoints(request.grid)];
  const step = Math.ceil(Math.max(points / MOST_CHUNKS, 2 ** 14 / (size + 2) ** 3));
  const probes = Uint32Array.from(request.probes.flatMap((group, at) => group.flatMap(({ i, j }) => [i, j, at])));
  const probeCount = probes.length / 3;
  const width = SHARE_HEAD + 2 * probeCount;
  return withWorkspace((workspace) => {
    const shares = workspace.zeros(8 * width * Math.ceil(points / step));
    const levels = request.onLevels ? workspace.allocate(8 * points * size) : null;
    const firsts = request.probes.map(([first]) => first);
    const fields = gridFields(workspace, request, firsts, occupiedScratch(size));
    const record = { ...request, ...fields, probes, probeCount, shares, levels };
    const failures = workspace.run("sumMomenta", record, points, step);
    if (failures > 0) return failures;
    if (levels) request.onLevels?.(levels.view(Float64Array));
    for (let at = 0, sums = shares.view(Float64Array); at < sums.length; at += width)
      onShare(sums[at], sums[at + 1], sums[at + 2], sums[at + 3], sums.subarray(at + SHARE_HEAD, at + width));
    return 0;
  });
}

/** How `sumPairs` cuts its work, of which `work` counts the products at one point, and what memory it takes. */
export function pairPlan(size: number, slots: number, points: number) {
  const width = 2 + 2 * slots ** 2;
  const work = (slots + 20) * size ** 3 + width * size;
  const chunks = Math.min(points, MOST_CHUNKS, Math.max(LEAST_CHUNKS, Math.floor(SUMS_BYTES / (8 * width))));
  const scratch = inLines(7 * size ** 2 + 7 * size + 2 * slots);
  const step = Math.max(points / chunks, 2 ** 15 / work);
  return { width, work, step, scratch, bytes: 8 * width * chunks + scratch * configure().threads };
}

/** The complex matrix between the slots, how many denominators were zero, and how often the eigensolver gave up. */
type PairSums = Readonly<{ matrix: Float64Array; vanishing: number; failures: number }>;

/** Sums over the pairs of eigenvectors at k and −k, each with the weight (1 − f(a) − f(b))/(a + b). */
export function sumPairs(given: OccupiedGrid, slots: readonly Probe[]): PairSums {
  const points = gridPoints(given.grid);
  const { width, step, scratch } = pairPlan(given.series.size, slots.length, points);
  const orbitals = Uint32Array.from(slots.flatMap(({ i, j }) => [i, j]));
  return withWorkspace((workspace) => {
    const record = { ...gridFields(workspace, given, slots, scratch), slots: slots.length, orbitals };
    const sums = workspace.runSums("sumPairSusceptibility", record, width, points, step);
    return { vanishing: sums[0], failures: sums[1], matrix: sums.subarray(2) };
  });
}
