// Lists the representatives, a batch of ranks at a time, so that nothing larger than the result is held.
import type { ProgressListener } from "../../src/progress.js";
import { bitsFor, range } from "../common.js";
import { LINE_BYTES, TableWriter, wholeLines } from "../table-writer.js";
import type { Block, Workspace } from "../workspace.js";
import type { WordGraph, WordGroup } from "./description.js";
import { type GroupTables, openKeys } from "./group.js";

const MAX_PIECES = 64;
const MAX_ENDINGS = 2 ** 10;
/** The keys of all endings under all elements should stay in a core's cache. */
const MAX_ENDING_KEYS = 2 ** 18;

export interface Representatives {
  readonly dimension: number;
  readonly words: Block;
  /** The class of each: the place of its stabiliser's size among the group's `classSizes`. */
  readonly classes: Block;
}

export interface BasisRequest {
  readonly graph: WordGraph;
  readonly group: WordGroup;
  /** A further test of each representative. */
  readonly passes?: (word: bigint) => boolean;
  readonly onProgress?: ProgressListener;
}

export function enumerate(workspace: Workspace, request: BasisRequest, tables: GroupTables): Representatives {
  const { graph, group, passes, onProgress } = request;
  const modes = group.layout.fields.length;
  const count = Number(graph.counts[modes][0] ?? 0n);
  const expected = count / group.order;
  const list = new GrowingList(workspace, Math.min(count, (passes ? 0 : Math.ceil(1.02 * expected)) + 1024));
  if (count === 0) return list.finish();
  const span = Math.min(count, 2 ** Math.min(16, Math.max(12, bitsFor(Math.min(2 ** 30, count / MAX_PIECES)))));
  const affordable = Math.max(1, Math.floor(workspace.availableBytes / (32 * span)));
  const pieces = Math.min(MAX_PIECES, affordable, Math.ceil(count / span));
  const classOfSize = new Uint8Array(group.order + 1);
  for (const [index, size] of tables.classSizes.entries()) classOfSize[size] = index;
  // A small sector would not repay a large table.
  const level = endingLevel(graph, Math.min(MAX_ENDINGS, MAX_ENDING_KEYS / group.order, expected / 8));
  const { nodes, root, endings } = nodeTable(request, level);
  const scratchBytes = 4 * LINE_BYTES + tables.keyBytes * (modes + 2) + wholeLines(4 * endings.length);
  const keys = workspace.allocate(4 * endings.length * group.order);
  const endingFields = { group: tables.record, level, count: endings.length, words: endings, keys };
  workspace.run("tabulateEndings", endingFields, group.order, Math.ceil(2 ** 14 / endings.length));
  const blocks = {
    endings: workspace.record("Endings", endingFields),
    nodes: workspace.store(nodes),
    openKeys: workspace.store(openKeys(group, tables)),
    classOfSize: workspace.store(classOfSize),
    words: workspace.allocate(8 * span * pieces),
    classes: workspace.allocate(span * pieces),
    reports: workspace.allocate(16 * pieces),
    scratch: workspace.allocate(scratchBytes * workspace.threads),
  };
  for (let firstRank = 0; firstRank < count; ) {
    const batch = Math.min(pieces, Math.ceil((count - firstRank) / span));
    const values = { ...blocks, group: tables.record, modes, root, firstRank, span, scratchBytes };
    workspace.run("enumerate", values, batch, 1);
    const reports = blocks.reports.view(Float64Array).slice();
    const runs: Representatives[] = [];
    for (let piece = 0; piece < batch; piece++) {
      const found = reports[2 * piece];
      if (found === 0) continue;
      const words = blocks.words.part(8 * span * piece, 8 * found);
      const classes = blocks.classes.part(span * piece, found);
      runs.push({ dimension: passes ? keepPassing(words, classes, passes) : found, words, classes });
    }
    list.append(runs);
    firstRank = reports[2 * batch - 1];
    // Representatives crowd at the low ranks, so what has been found tells more than the rank.
    onProgress?.({ stage: "basis", fraction: Math.min(1, Math.max(firstRank / count, list.length / expected)) });
  }
  workspace.release(keys, ...Object.values(blocks));
  return list.finish();
}

/** Moves the words that pass to the front, and counts them. It works on copies: a user's code may move the memory. */
function keepPassing(words: Block, classes: Block, passes: (word: bigint) => boolean): number {
  const candidates = words.view(BigUint64Array).slice();
  const verdicts = Array.from(candidates, (word) => passes(word));
  const kept = classes.view(Uint8Array).filter((_, i) => verdicts[i]);
  words.view(BigUint64Array).set(candidates.filter((_, i) => verdicts[i]));
  classes.view(Uint8Array).set(kept);
  return kept.length;
}

/** The most modes that have at most `most` endings, summed over the nodes above them. */
function endingLevel({ counts }: WordGraph, most: number): number {
  let level = 0;
  while (counts[level + 1]?.reduce((total, count) => total + Number(count), 0) <= most) level++;
  return level;
}

type NodeTable = { nodes: Uint8Array; root: number; endings: BigUint64Array };

/** The graph from level `lowest` up as the `Node`s of assembly/basis/enumerate.ts, and the endings below. */
function nodeTable({ graph, group: { layout } }: BasisRequest, lowest: number): NodeTable {
  const endings: bigint[] = [];
  const addEndings = (level: number, node: number, word: bigint): void => {
    if (level === 0) endings.push(word);
    for (let digit = 0; digit < (layout.fields[level - 1]?.dimension ?? 0); digit++) {
      const child = graph.child(level - 1, node, digit);
      if (child >= 0) addEndings(level - 1, child, word | layout.place(level - 1, digit));
    }
  };
  // Offset 0 means that there is no node.
  const table = new TableWriter().u64(0n);
  const write = (count: bigint, least: bigint, links: number[]): { offset: number; least: bigint } => {
    const offset = table.align(8).length;
    table.f64(Number(count)).u64(least);
    for (const link of links) table.u32(link);
    return { offset, least };
  };
  let below = graph.counts[lowest].map((count, node) => {
    const first = endings.length;
    addEndings(lowest, node, 0n);
    return write(count, endings[first], [first]);
  });
  for (let level = lowest + 1; level < graph.counts.length; level++) {
    below = graph.counts[level].map((count, node) => {
      const children = range(layout.fields[level - 1].dimension).map((digit) => graph.child(level - 1, node, digit));
      const digit = children.findIndex((child) => child >= 0);
      const links = children.map((child) => (child < 0 ? 0 : below[child].offset));
      return write(count, below[children[digit]].least | layout.place(level - 1, digit), links);
    });
  }
  return { nodes: table.bytes, root: below[0].offset, endings: BigUint64Array.from(endings) };
}

class GrowingList {
  length = 0;
  private words: Block;
  private classes: Block;

  constructor(
    private readonly workspace: Workspace,
    capacity: number,
  ) {
    this.words = workspace.allocate(8 * capacity);
    this.classes = workspace.allocate(capacity);
  }

  append(runs: readonly Representatives[]): void {
    const needed = runs.reduce((total, { dimension }) => total + dimension, this.length);
    if (needed > this.classes.bytes) {
      const capacity = Math.ceil(1.25 * needed);
      this.words = this.enlarged(this.words, 8 * capacity);
      this.classes = this.enlarged(this.classes, capacity);
    }
    // The threads share the copying, most of which is the first touch of new pages.
    const step = needed - this.length < 2 ** 14 ? 2 * runs.length : 2;
    const targets = runs.flatMap(({ dimension }) => {
      const first = this.length;
      this.length += dimension;
      return [this.words.part(8 * first, 8 * dimension), this.classes.part(first, dimension)];
    });
    const sources = runs.flatMap(({ words, classes }) => [words, classes]);
    const lengths = Uint32Array.from(targets, ({ bytes }) => bytes);
    this.workspace.run("copyRuns", { targets, sources, lengths }, targets.length, step);
  }

  finish(): Representatives {
    const { words, classes, length, workspace } = this;
    workspace.shrink(words, 8 * length);
    workspace.shrink(classes, length);
    return { dimension: length, words, classes };
  }

  private enlarged(block: Block, bytes: number): Block {
    const larger = this.workspace.allocate(bytes);
    larger.view(Uint8Array).set(block.view(Uint8Array));
    this.workspace.release(block);
    return larger;
  }
}
