import type { Arena, Block } from "./arena.js";

const MAX_ENTRIES = 32;

export interface CacheEntry {
  readonly keys: readonly unknown[];
  readonly value: unknown;
  readonly blocks: readonly Block[];
  /** The entries that this one points into. */
  readonly needs: readonly CacheEntry[];
  /** Workspaces that use the entry now. It cannot be evicted until there is none. */
  users: number;
}

/** Tables that stay in linear memory between calls, so that a second call need not build them again. */
export class Cache {
  /** Least recently used first. */
  private readonly entries = new Set<CacheEntry>();

  constructor(private readonly arena: Arena) {}

  /** The bytes that eviction would free. */
  get idleBytes(): number {
    let bytes = 0;
    for (const { users, blocks } of this.entries) {
      if (users === 0) for (const block of blocks) bytes += block.bytes;
    }
    return bytes;
  }

  find(keys: readonly unknown[]): CacheEntry | undefined {
    for (const entry of this.entries) {
      if (entry.keys.length !== keys.length || entry.keys.some((key, i) => key !== keys[i])) continue;
      this.entries.delete(entry);
      this.entries.add(entry);
      return entry;
    }
    return undefined;
  }

  add(entry: CacheEntry): void {
    while (this.entries.size >= MAX_ENTRIES && this.evictOne());
    this.entries.add(entry);
  }

  /** Evicts the idle entry that was used longest ago, and tells whether there was one. */
  evictOne(): boolean {
    for (const entry of this.entries) {
      if (entry.users > 0) continue;
      this.evict(entry);
      return true;
    }
    return false;
  }

  evictAll(): void {
    while (this.evictOne());
  }

  private evict(entry: CacheEntry): void {
    this.entries.delete(entry);
    for (const block of entry.blocks) this.arena.free(block);
    for (const other of this.entries) if (other.needs.includes(entry)) this.evict(other);
  }
}
