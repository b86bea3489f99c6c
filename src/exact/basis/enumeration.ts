// Lists a sector's representatives, a batch of ranks at a time, so that nothing larger than the result is held.
import { TableWriter } from "../../../bindings/table-writer.js";
import type { Block, Workspace } from "../../../bindings/workspace.js";
import { bitsFor } from "../../math/integers.js";
import type { ProgressListener } from "../../progress.js";
import type { Filter } from "../../symmetry/filter.js";
import type { Group } from "../../symmetry/group.js";
import { orbitTest } from "../../symmetry/predicates.js";
import { type GroupTables, openKeys } from "./group-tables.js";

const MAX_PIECES = 64;

export interface Representatives {
  readonly dimension: number;
  readonly words: Block;
  /** For each, the place of its stabiliser's size in `sizes`. */
  readonly classes: Block;
}

export interface EnumerationRequest {
  readonly filter: Filter;
  readonly group: Group;
  readonly tables: GroupTables;
  /** The sizes that a stabiliser can have. */
  readonly sizes: readonly number[];
  readonly onProgress?: ProgressListener;
}

export function enumerateRepresentatives(workspace: Workspace, request: EnumerationRequest): Representatives {
  const { filter, group, tables, sizes, onProgress } = request;
  const count = Number(filter.automaton.count);
  const expected = count / group.order;
  const passes = filter.isCountable ? undefined : orbitTest(filter, group);
  const list = new GrowingList(workspace, Math.min(count, (passes ? 0 : Math.ceil(1.02 * expected)) + 1024));
  if (count === 0) return list.finish();
  const span = Math.min(count, 2 ** Math.min(16, Math.max(12, bitsFor(Math.min(2 ** 30, count / MAX_PIECES)))));
  const affordable = Math.max(1, Math.floor(workspace.availableBytes / (32 * span)));
  const pieces = Math.min(MAX_PIECES, affordable, Math.ceil(count / span));
  const modes = filter.layout.fields.length;
  const classOfSize = new Uint8Array(group.order + 1);
  for (const [index, size] of sizes.entries()) classOfSize[size] = index;
  const { nodes, root } = nodeTable(filter);
  const scratchBytes = 128 + tables.keyBytes * (modes + 1);
  const blocks = {
    nodes: workspace.store(nodes),
    openKeys: workspace.store(openKeys(group)),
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
    for (let piece = 0; piece < batch; piece++) {
      const found = reports[2 * piece];
      const [words, classes] = [
        blocks.words.part(8 * span * piece, 8 * found),
        blocks.classes.part(span * piece, found),
      ];
      const kept = passes ? keepPassing(words, classes, passes) : found;
      list.append(words.part(0, 8 * kept), classes.part(0, kept));
    }
    firstRank = reports[2 * batch - 1];
    // Representatives crowd at the low ranks, so what has been found tells more than the rank.
    onProgress?.({ stage: "basis", fraction: Math.min(1, Math.max(firstRank / count, list.length / expected)) });
  }
  workspace.release(...Object.values(blocks));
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

/** The automaton as the `Node`s of assembly/basis/enumerate.ts. */
function nodeTable({ automaton, layout }: Filter): { nodes: Uint8Array; root: number } {
  const least = automaton.fold(
    0n,
    (below, mode, digit) => below | layout.place(mode, digit),
    (first) => first,
  );
  // Offset 0 means that there is no node.
  const table = new TableWriter().u64(0n);
  let below: number[] = [];
  for (const [level, counts] of automaton.counts.entries()) {
    below = counts.map((count, node) => {
      const offset = table.length;
      table.f64(Number(count)).u64(least[level][node]);
      for (let digit = 0; digit < (automaton.dimensions[level - 1] ?? 0); digit++) {
        table.u32(below[automaton.child(level - 1, node, digit)] ?? 0);
      }
      table.align(8);
      return offset;
    });
  }
  return { nodes: table.bytes, root: below[0] };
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

  append(words: Block, classes: Block): void {
    const needed = this.length + classes.bytes;
    if (needed > this.classes.bytes) {
      const capacity = Math.ceil(1.25 * needed);
      this.words = this.enlarged(this.words, 8 * capacity);
      this.classes = this.enlarged(this.classes, capacity);
    }
    this.words.view(BigUint64Array).set(words.view(BigUint64Array), this.length);
    this.classes.view(Uint8Array).set(classes.view(Uint8Array), this.length);
    this.length = needed;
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
