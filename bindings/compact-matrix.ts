// A matrix that fits in the cache, in the form in which assembly/series.ts sums Chebyshev series of it.
//
// Rows are sorted by length and taken four at a time, as a quad. Most entries of a Hamiltonian have one value, the
// common one, and those need no multiplication. A quad's record, in 32-bit words:
//
//   │ bytes of plain │ bytes of others │ 4 diagonal doubles │ plain: column, … │ others: column, value's address, … │
//
// In both lists the four rows take turns, and a column is the offset of its row in a group. A group is one complex
// vector or two real ones, interleaved: 16 bytes to a row, and then a quad of zeros for the padding to point at.
import type { Block } from "./arena.js";
import { ResidentSpace } from "./vectors/resident.js";
import type { Workspace } from "./workspace.js";

const [ROW_BYTES, QUAD_BYTES] = [16, 64];
/** In words: where the diagonal and the lists of a record begin. */
const [DIAGONAL_AT, LISTS_AT] = [2, 10];
/** The bytes of records that are worth a thread for one step, and those after which a call returns to be cancelled. */
const [PART_BYTES, CALL_BYTES] = [2 ** 18, 2 ** 31];
/** The kernel's memory holds three sets of groups: the inputs, and the even and the odd terms. */
const [INPUTS, EVEN, ODD] = [0, 1, 2];

/** A Hermitian matrix as compressed rows (CSR). */
export interface SparseRows {
  readonly rows: number;
  readonly complex: boolean;
  readonly rowStarts: Uint32Array;
  readonly columnIndices: Uint32Array;
  readonly data: Float64Array;
}

/** About what a matrix with rows of this length takes, with one group of vectors. */
export const compactBytes = (rows: number, rowLength: number): number => rows * (64 + 8 * rowLength);

/** Numbers the distinct values off the diagonal. Code 0 stands for a diagonal entry, and its value is the padding's. */
function codeEntries({ rows, complex, rowStarts, columnIndices, data }: SparseRows) {
  const [values, realUses] = [[0, 0], [0]];
  const known = new Map<number, Map<number, number>>();
  const codes = new Uint32Array(columnIndices.length);
  const diagonal = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const [re, im] = complex ? [data[2 * k], data[2 * k + 1]] : [data[k], 0];
      if (columnIndices[k] === row) diagonal[row] = re;
      else {
        const withRe = known.get(re) ?? new Map<number, number>();
        if (!withRe.has(im)) known.set(re, withRe.set(im, values.push(re, im) / 2 - 1));
        codes[k] = withRe.get(im) as number;
        realUses[codes[k]] = (realUses[codes[k]] ?? 0) + (im ? 0 : 1);
      }
    }
  }
  const common = realUses.reduce((best, count, code) => (count > realUses[best] ? code : best), 0);
  return { values, codes, diagonal, common };
}

/** H̃ = (H − center) / radius. Its vectors are ordinary arrays, since the copies cost little beside a series. */
export class CompactMatrix {
  private readonly size: number;
  /** For each row, its place among the sorted ones. */
  private readonly places: Uint32Array;
  private readonly fields: { records: Block; starts: Block; quads: number; complex: boolean; common: number };

  constructor(
    private readonly workspace: Workspace,
    entries: SparseRows,
    { center, radius }: { center: number; radius: number },
  ) {
    const { rows: size, complex, rowStarts, columnIndices } = entries;
    const { values, codes, diagonal, common } = codeEntries(entries);
    const quads = Math.ceil(size / 4);
    const [plain, other] = [new Uint32Array(4 * quads), new Uint32Array(4 * quads)];
    for (let row = 0; row < size; row++) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++)
        if (codes[k]) (codes[k] === common ? plain : other)[row]++;
    }
    // Sorted by length, rows need hardly any padding, and the kernel's branches are predictable.
    const rows = plain.map((_, row) => row).sort((a, b) => other[a] - other[b] || plain[a] - plain[b] || a - b);
    const places = rows.slice();
    for (const [place, row] of rows.entries()) places[row] = place;
    const listLength = (lengths: Uint32Array, quad: number): number =>
      4 * Math.max(...[0, 1, 2, 3].map((lane) => lengths[rows[4 * quad + lane]]));
    const starts = new Uint32Array(quads + 1);
    for (let quad = 0; quad < quads; quad++)
      starts[quad + 1] = starts[quad] + 4 * (LISTS_AT + listLength(plain, quad) + 2 * listLength(other, quad));
    const table = workspace.store(Float64Array.from(values, (value) => value / radius));
    const records = workspace.allocate(starts[quads]);
    const [words, doubles] = [records.view(Uint32Array), records.view(Float64Array)];
    for (let quad = 0; quad < quads; quad++) {
      const [head, end] = [starts[quad] / 4, starts[quad + 1] / 4];
      const plainAt = head + LISTS_AT;
      const othersAt = plainAt + listLength(plain, quad);
      words.set([4 * (othersAt - plainAt), 4 * (end - othersAt)], head);
      words.fill(QUAD_BYTES * quads, plainAt, end);
      for (let at = othersAt + 1; at < end; at += 2) words[at] = table.address;
      for (let lane = 0; lane < 4; lane++) {
        const row = rows[4 * quad + lane];
        doubles[(head + DIAGONAL_AT) / 2 + lane] = row < size ? (diagonal[row] - center) / radius : 0;
        if (row >= size) continue;
        let [nextPlain, nextOther] = [plainAt + lane, othersAt + 2 * lane];
        for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
          if (!codes[k]) continue;
          words[codes[k] === common ? nextPlain : nextOther] = ROW_BYTES * places[columnIndices[k]];
          if (codes[k] === common) nextPlain += 4;
          else {
            words[nextOther + 1] = table.address + 16 * codes[k];
            nextOther += 8;
          }
        }
      }
    }
    [this.size, this.places] = [size, places];
    this.fields = { records, starts: workspace.store(starts), quads, complex, common: values[2 * common] / radius };
  }

  /** vector_j ← Σ_k coefficients[k] · T_k(H̃) vector_j. */
  sumSeries(coefficients: Float64Array, vectors: readonly Float64Array[]): void {
    const [groups, series] = [this.allocate(vectors), this.workspace.store(coefficients)];
    this.copy(vectors, setOf(groups, INPUTS), "in");
    this.run(groups, series, coefficients.length, 0);
    this.copy(vectors, setOf(groups, EVEN), "out");
    this.workspace.release(groups, series);
  }

  /** With t_k = T_k(H̃) vector_j, tells `visit` the sums over j of ⟨t_k−1|t_k⟩ and ⟨t_k|t_k⟩, for k from 1 to `steps`. */
  moments(
    vectors: readonly Float64Array[],
    steps: number,
    visit: (k: number, mixed: number, square: number) => void,
  ): void {
    const { workspace } = this;
    const [groups, zeros] = [this.allocate(vectors), workspace.zeros(3 * 8)];
    // Clenshaw's recurrence ends on the even terms, so its step 0 leaves t_1 there if t_0 is among the odd ones.
    const terms = [setOf(groups, ODD), setOf(groups, EVEN)];
    const long = new ResidentSpace(workspace, terms[0].bytes / 8, false);
    this.copy(vectors, terms[0], "in");
    for (let k = 1; k <= steps; k++) {
      // With zero coefficients, its steps 1 and 2 in turn give the later terms.
      const step = k === 1 ? 0 : 1 + (k % 2);
      this.run(groups, zeros, step + 1, step);
      const [mixed, square] = long.overlaps([terms[1 - (k % 2)], terms[k % 2]], [terms[k % 2]]);
      visit(k, mixed, square);
    }
    workspace.release(groups, zeros);
  }

  private get groupBytes(): number {
    return QUAD_BYTES * (this.fields.quads + 1);
  }

  private allocate(vectors: readonly Float64Array[]): Block {
    const lanes = (vectors.length * vectors[0].length) / this.size;
    return this.workspace.zeros(3 * this.groupBytes * Math.ceil(lanes / 2));
  }

  /** Each real vector, or each part of a complex one, is one of the two lanes of a group. */
  private copy(vectors: readonly Float64Array[], groups: Block, direction: "in" | "out"): void {
    const { places, size } = this;
    const width = vectors[0].length / size;
    const lanes = groups.view(Float64Array);
    for (let lane = 0; lane < width * vectors.length; lane++) {
      const entries = vectors[Math.floor(lane / width)];
      const first = ((lane >> 1) * this.groupBytes) / 8 + (lane & 1);
      for (let row = 0, at = lane % width; row < size; row++, at += width) {
        if (direction === "in") lanes[first + 2 * places[row]] = entries[at];
        else entries[at] = lanes[first + 2 * places[row]];
      }
    }
  }

  /** No sum crosses rows, so the threads may decide how the work is cut. Where each has a group, none waits for another. */
  private run(groups: Block, coefficients: Block, top: number, bottom: number): void {
    const { workspace } = this;
    const { bytes } = this.fields.records;
    const span = groups.bytes / 3;
    const count = span / this.groupBytes;
    const parts = Math.max(1, Math.floor(Math.min(workspace.threads / count, bytes / PART_BYTES)));
    const steps = parts > 1 ? 1 : Math.ceil(CALL_BYTES / bytes);
    const values = { ...this.fields, groups, span, parts, coefficients, top, bottom };
    for (; values.top > bottom; values.top -= steps) {
      values.bottom = Math.max(bottom, values.top - steps);
      workspace.run("sumSeries", values, count * parts, PART_BYTES / 2 / bytes / (values.top - values.bottom));
    }
  }
}

const setOf = (groups: Block, set: number): Block => groups.part((set * groups.bytes) / 3, groups.bytes / 3);
