import { rowWords } from "../../bindings/bipartition.js";
import { requireDemand } from "../../bindings/demand.js";
import { gramMatrix } from "../../bindings/dense/gram.js";
import { multiplyBytes } from "../../bindings/multiply.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { CapacityError, formatBytes, formatCount } from "../errors.js";
import type { State } from "../exact/state.js";
import { Matrix } from "../math/arrays.js";
import { groupBy } from "../math/collections.js";
import { type Complex, conjugate, multiply, phase } from "../math/complex.js";
import { range } from "../math/integers.js";
import { siteDigits } from "../symmetry/site-digits.js";
import { readSites, type SiteSet } from "../symmetry/site-sets.js";
import { cutDemand, forEachPanel, maskOf, residentBipartition, widenedSites } from "./bipartition.js";
import { type MixedState, type Mixture, mixturesOf } from "./mixed-state.js";

const MAX_BYTES = 2 ** 31;

/** A diagonal block of ρ, on the configurations `words` of the chosen sites. */
export interface ReducedBlock {
  readonly words: readonly bigint[];
  readonly matrix: Matrix;
}

function requireMatrixFits(bytes: number, rows: number, limit = MAX_BYTES): void {
  if (bytes <= limit) return;
  throw new CapacityError(
    `A reduced density matrix with ${formatCount(rows)} rows takes ${formatBytes(bytes)}, and the limit is ` +
      `${formatBytes(limit)}. The entropies and the entanglement spectrum of a pure state do not need it.`,
  );
}

/** The rows of ρ. @throws {CapacityError} if even a real matrix would take more than `limit` bytes. */
export function reducedSize(space: HilbertSpace, sites: readonly number[], limit = MAX_BYTES): number {
  const size = sites.reduce((count, site) => count * space.siteType(site).dimension, 1);
  requireMatrixFits(vectorBytes(size ** 2, false), size, limit);
  return size;
}

function cutBlocks({ sector, states, weights }: Mixture, sites: readonly number[]): ReducedBlock[] {
  const complex = sector.group.isComplex || states.some(({ amplitudes }) => amplitudes.complex);
  return withWorkspace((workspace) => {
    const cut = residentBipartition(workspace, sector, sites);
    const squares = cut.blocks.reduce((total, { rows }) => total + rows ** 2, 0);
    requireMatrixFits(
      vectorBytes(squares, complex),
      cut.blocks.reduce((total, { rows }) => total + rows, 0),
    );
    const reserve = (count: number): number => vectorBytes(count ** 2, complex) + multiplyBytes(workspace.threads);
    const matrices = cut.blocks.map(({ rows }) => new Matrix(rows, rows, complex));
    forEachPanel(workspace, cut, { states, sites, complex, vectors: "rows", reserve }, (panel, b, n) => {
      const [gram, { data }] = [gramMatrix(panel), matrices[b]];
      // ρ is the conjugate of the rows' Gram matrix.
      gram.withEntries((part) => {
        for (let i = 0; i < data.length; i++) data[i] += (complex && i & 1 ? -weights[n] : weights[n]) * part[i];
      });
      gram.release();
    });
    return rowWords(cut).map((words, b) => {
      if (sector.gauge === "boundary") return { words, matrix: matrices[b] };
      const matrix = new Matrix(words.length, words.length, true);
      const turns = words.map((word) => phase(sector.gaugeAngle(word)));
      addBlock(matrix, matrices[b], range(words.length), turns);
      return { words, matrix };
    });
  });
}

/** Blocks whose sum is ρ. They may share configurations. */
function mixtureBlocks(mixture: Mixture, sites: readonly number[]): ReducedBlock[] {
  const { sector } = mixture;
  requireDemand(cutDemand(sector, sites));
  const wider = widenedSites(sector, sites);
  const blocks = cutBlocks(mixture, wider);
  if (wider.length === sites.length) return blocks;
  // The added sites come last, so their fermions stand behind the others and are traced out with no sign.
  const kept = maskOf(sector.space.layout.fields.filter(({ site }) => sites.includes(site)));
  return blocks.flatMap(({ words, matrix }) =>
    [...groupBy(range(words.length), (row) => words[row] & ~kept).values()].map((rows) => ({
      words: rows.map((row) => words[row] & kept),
      matrix: submatrix(matrix, rows),
    })),
  );
}

function submatrix({ data, rows: height, complex }: Matrix, rows: readonly number[]): Matrix {
  const [part, width] = [new Matrix(rows.length, rows.length, complex), complex ? 2 : 1];
  let next = 0;
  for (const j of rows) {
    for (const i of rows) for (let k = 0; k < width; k++) part.data[next++] = data[width * (i + height * j) + k];
  }
  return part;
}

/** target[places[i], places[j]] += turns[i] · source[i, j] · conj(turns[j]). */
function addBlock(target: Matrix, source: Matrix, places: readonly number[], turns?: readonly Complex[]): void {
  const [from, to] = [source, target].map(({ complex }) => (complex ? 2 : 1));
  for (let j = 0; j < places.length; j++) {
    for (let i = 0; i < places.length; i++) {
      const [entry, place] = [from * (i + source.rows * j), to * (places[i] + target.rows * places[j])];
      let value: Complex = [source.data[entry], source.complex ? source.data[entry + 1] : 0];
      if (turns) value = multiply(value, multiply(turns[i], conjugate(turns[j])));
      target.data[place] += value[0];
      if (target.complex) target.data[place + 1] += value[1];
    }
  }
}

/** The blocks of ρ. Its parts are added up wherever they share a configuration. */
export function reducedBlocks(mixtures: readonly Mixture[], sites: readonly number[]): ReducedBlock[] {
  const blocks = mixtures.flatMap((mixture) => mixtureBlocks(mixture, sites));
  const all = blocks.flatMap(({ words }) => words);
  if (new Set(all).size === all.length) return blocks;
  const groupOf = new Map<bigint, ReducedBlock[]>();
  for (const block of blocks) {
    const joined = [...new Set(block.words.map((word) => groupOf.get(word)))].flatMap((group) => group ?? []);
    joined.push(block);
    for (const { words } of joined) for (const word of words) groupOf.set(word, joined);
  }
  return [...new Set(groupOf.values())].map((group) => {
    const words = [...new Set(group.flatMap((block) => block.words))];
    const places = new Map(words.map((word, place) => [word, place]));
    return { words, matrix: assemble(group, words.length, (word) => places.get(word) as number) };
  });
}

function assemble(blocks: readonly ReducedBlock[], size: number, placeOf: (word: bigint) => number): Matrix {
  const complex = blocks.some(({ matrix }) => matrix.complex);
  requireMatrixFits(vectorBytes(size ** 2, complex), size);
  const total = new Matrix(size, size, complex);
  for (const { words, matrix } of blocks) addBlock(total, matrix, words.map(placeOf));
  return total;
}

/**
 * ρ of some sites, with the rest traced out. `sites[0]` is the lowest digit of a row's number, and fermions are created
 * in the order of `sites`: ρ is a state of those sites alone, numbered as listed. Its trace is that of the state.
 * @throws {CapacityError} if the matrix would take more than 2 GiB.
 * @example reducedDensityMatrix(ground, [0, 1]).at(1, 2);
 */
export function reducedDensityMatrix(state: State | MixedState, sites: SiteSet): Matrix {
  const mixtures = mixturesOf(state);
  const { space } = mixtures[0].sector;
  const listed = readSites("sites", space, sites ?? null);
  const size = reducedSize(space, listed);
  const blocks = mixtures.flatMap((mixture) => mixtureBlocks(mixture, listed));
  return assemble(blocks, size, (word) => {
    const digits = siteDigits(space.layout, word);
    return listed.reduceRight((row, site) => row * space.siteType(site).dimension + digits[site], 0);
  });
}
