import { CapacityError, formatBytes, requireRoom } from "../src/errors.js";
import { ALIGNMENT, type Block } from "./arena.js";
import type { CacheEntry } from "./cache.js";
import { type Engine, engine } from "./engine.js";
import { KERNELS, RECORDS, type Records } from "./generated/layout.js";
import { MAX_CHUNKS } from "./job-board.js";
import { copyTable, recordBytes, type Table, writeRecord } from "./records.js";

export type { Block };
export type KernelName = keyof typeof KERNELS;
export type KernelArguments<Name extends KernelName> = Records[(typeof KERNELS)[Name]];

/** Idle tables up to this size are kept even though the memory has to grow for it. */
const IDLE_ALLOWANCE = 32 * 2 ** 20;
/** From this size on, a kernel clears a block sooner than JavaScript does. */
const KERNEL_CLEARS = 1024;

/** Linear memory and threads, on loan for one call. All that it allocates is given back when the call ends. */
export class Workspace {
  private readonly blocks = new Set<Block>();
  private readonly entries: CacheEntry[] = [];

  constructor(private readonly engine: Engine) {}

  get threads(): number {
    return this.engine.pool.threads;
  }

  /** The bytes that could still be allocated, idle tables counted as free. */
  get availableBytes(): number {
    return this.engine.arena.freeBytes + this.engine.cache.idleBytes;
  }

  /** Starts the threads now, so that they are ready for the first kernel. For work that is known to be large. */
  expectLargeWork(): void {
    if (this.threads > 1) this.engine.pool.start();
  }

  /**
   * Refuses a plan before any of it is allocated. `purpose` is the subject of the message's sentence.
   * @throws {CapacityError} if `bytes` are not available.
   */
  requireBytes(bytes: number, purpose: string, advice = ""): void {
    requireRoom(bytes, this.availableBytes, purpose, advice);
  }

  /** A block with arbitrary contents, or nothing if there is no room. */
  tryAllocate(bytes: number): Block | undefined {
    const { arena, cache } = this.engine;
    let block = arena.allocate(bytes, false);
    while (!block && cache.idleBytes > IDLE_ALLOWANCE && cache.evictOne()) block = arena.allocate(bytes, false);
    block ??= arena.allocate(bytes, true);
    while (!block && cache.evictOne()) block = arena.allocate(bytes, true);
    if (block) this.blocks.add(block);
    return block;
  }

  /** A block with arbitrary contents. */
  allocate(bytes: number): Block {
    const block = this.tryAllocate(bytes);
    if (block) return block;
    const { freeBytes, limit } = this.engine.arena;
    throw new CapacityError(
      `The work is too large for memory: ${formatBytes(bytes)} more are needed in one piece, with ` +
        `${formatBytes(limit - freeBytes)} of ${formatBytes(limit)} in use.`,
    );
  }

  zeros(bytes: number): Block {
    const block = this.allocate(bytes);
    if (bytes < KERNEL_CLEARS) block.view(Uint8Array).fill(0);
    else this.run("clearLines", { target: block }, Math.ceil(bytes / ALIGNMENT), 2 ** 20 / ALIGNMENT);
    return block;
  }

  /** A block that holds a copy of `table`. */
  store(table: Table): Block {
    const block = this.allocate(table.byteLength);
    copyTable(this.engine.arena.buffer, block.address, table);
    return block;
  }

  /** Gives blocks back before the call ends. */
  release(...blocks: Block[]): void {
    for (const block of blocks) {
      if (!this.blocks.delete(block)) throw new Error("A block was released that this workspace does not hold.");
      this.engine.arena.free(block);
    }
  }

  shrink(block: Block, bytes: number): void {
    this.engine.arena.shrink(block, bytes);
  }

  /** An instance of a class of `assembly/`, for a field of another record. */
  record<Name extends keyof Records>(name: Name, values: Records[Name]): Block {
    const layout = RECORDS[name];
    const block = this.allocate(recordBytes(layout, values));
    writeRecord(this.engine.arena.view, block.address, layout, values);
    return block;
  }

  /**
   * Runs a kernel over `count` items, `step` to a chunk, and returns `before` plus the chunks' results.
   * More than one chunk wakes the threads, so a chunk should be worth some tens of microseconds.
   * Never derive `step` from the number of threads: it fixes the order of the sum.
   */
  run<Name extends KernelName>(name: Name, values: KernelArguments<Name>, count = 1, step = count, before = 0): number {
    if (count === 0) return before;
    const { arena, pool, record: standing } = this.engine;
    const layout = RECORDS[KERNELS[name]];
    const bytes = recordBytes(layout, values);
    const record = bytes <= standing.bytes ? standing : this.allocate(bytes);
    try {
      writeRecord(arena.view, record.address, layout, values);
      return pool.run(name, record.address, count, boundedStep(count, step), before);
    } finally {
      if (record !== standing) this.release(record);
    }
  }

  /** Like `run`, for a kernel with `width` sums. It adds each chunk's shares to `values.sums[chunk · width + i]`. */
  runSums<Name extends KernelName>(
    name: Name,
    values: Omit<KernelArguments<Name>, "sums">,
    width: number,
    count: number,
    step: number,
    totals = new Float64Array(width),
  ): Float64Array {
    if (count === 0 || width === 0) return totals;
    const sums = this.zeros(8 * width * Math.ceil(count / boundedStep(count, step)));
    // Copying `values` would take as long as the rest of a call.
    const complete = values as KernelArguments<Name> & { sums: Block };
    complete.sums = sums;
    this.run(name, complete, count, step);
    const { view } = this.engine.arena;
    for (let first = sums.address; first < sums.address + sums.bytes; first += 8 * width) {
      for (let i = 0; i < width; i++) totals[i] += view.getFloat64(first + 8 * i, true);
    }
    this.release(sums);
    return totals;
  }

  /**
   * The tables that `build` makes for these keys, which are compared by identity. Whatever it allocates from the
   * workspace that it is given outlives this call, until the memory is needed; so its result must not keep that workspace.
   */
  cached<T>(keys: readonly unknown[], build: (workspace: Workspace) => T): T {
    const found = this.engine.cache.find(keys);
    if (found) return this.use(found) as T;
    const inner = new Workspace(this.engine);
    try {
      const value = build(inner);
      const entry = { keys, value, blocks: [...inner.blocks], needs: [...inner.entries], users: 0 };
      inner.blocks.clear();
      this.use(entry);
      this.engine.cache.add(entry);
      return value;
    } finally {
      inner.close();
    }
  }

  /** Evicts every idle table, which leaves the largest gaps that a big plan can get. */
  evictIdle(): void {
    this.engine.cache.evictAll();
  }

  close(): void {
    for (const block of this.blocks) this.engine.arena.free(block);
    for (const entry of this.entries) entry.users--;
    this.blocks.clear();
    this.entries.length = 0;
  }

  private use(entry: CacheEntry): unknown {
    if (!this.entries.includes(entry)) {
      for (const needed of entry.needs) this.use(needed);
      entry.users++;
      this.entries.push(entry);
    }
    return entry.value;
  }
}

const boundedStep = (count: number, step: number): number =>
  Math.max(Math.ceil(step), Math.ceil(count / MAX_CHUNKS), 1);

/** Lends a workspace to `work`, and takes it back when that returns or throws. Calls nest. */
export function withWorkspace<T>(work: (workspace: Workspace) => T): T {
  const running = engine();
  const workspace = new Workspace(running);
  running.depth++;
  try {
    return work(workspace);
  } finally {
    running.depth--;
    workspace.close();
  }
}
