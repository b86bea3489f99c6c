// The one instance of the kernels, made on first use, and the settings that shape it.
import { platform } from "#platform";
import { requireInteger, requireKnownKeys, requireOneOf } from "../src/checks.js";
import { CapacityError, formatBytes, InputError } from "../src/errors.js";
import { Arena, type Block } from "./arena.js";
import { kernelBinary } from "./binary.js";
import { Cache } from "./cache.js";
import { PAGE_BYTES, ThreadPool } from "./thread-pool.js";

/** All that 32-bit addresses reach. Outside `bindings/`, ask demand.ts. */
export const MAX_MEMORY = 2 ** 32;
const MIN_MEMORY = 2 ** 20;
const MAX_THREADS = 256;
const RECORD_BYTES = 1024;

export interface Settings {
  /** Threads to compute on, the calling one included. Results do not depend on it. Default: one per granted core. */
  readonly threads: number;
  /** Bytes of working memory that calls may plan with. Default: 4 GiB, or less if the machine has or grants less. */
  readonly memoryLimit: number;
  /** Whether the threaded build runs. Default: true wherever memory can be shared. */
  readonly sharedMemory: boolean;
}

export class Engine {
  readonly arena: Arena;
  readonly cache: Cache;
  /** Room for the record of the running kernel, which saves most calls an allocation. */
  readonly record: Block;
  pool: ThreadPool;
  /** Calls that have a workspace at this moment. */
  depth = 0;
  private readonly module: WebAssembly.Module;

  constructor({ threads, memoryLimit, sharedMemory }: Settings) {
    const { memory, maximum } = reserveMemory(memoryLimit, sharedMemory);
    this.module = new WebAssembly.Module(kernelBinary(sharedMemory));
    this.arena = new Arena(memory, maximum * PAGE_BYTES);
    this.record = this.arena.allocate(RECORD_BYTES, true) as Block;
    this.cache = new Cache(this.arena);
    this.pool = new ThreadPool(this.module, memory, threads);
  }

  setThreads(threads: number): void {
    this.pool.close();
    // Cached tables hold scratch space for each thread.
    this.cache.evictAll();
    this.pool = new ThreadPool(this.module, this.arena.memory, threads);
  }
}

/** Phones and 32-bit browsers refuse to reserve gigabytes, even untouched ones: so ask for half as much, and so on. */
function reserveMemory(bytes: number, shared: boolean): { memory: WebAssembly.Memory; maximum: number } {
  const initial = MIN_MEMORY / PAGE_BYTES;
  const reserve = (maximum: number): WebAssembly.Memory | undefined => {
    try {
      return new WebAssembly.Memory({ initial, maximum, shared });
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  };
  const most = Math.floor(bytes / PAGE_BYTES);
  for (let maximum = most; maximum >= initial; maximum >>= 1) {
    const memory = reserve(maximum);
    if (memory) return { memory, maximum };
    // Each refusal costs several garbage collections. Where a guard is what does not fit, no size will.
    if (maximum === most && platform.explainShortage?.() && !reserve(initial)) break;
  }
  const cause = platform.explainShortage?.();
  throw new CapacityError(
    `No working memory could be reserved${cause ? `. ${cause}` : `, not even ${formatBytes(2 * MIN_MEMORY)}.`}`,
  );
}

let chosen: Partial<Settings> = {};
let running: Engine | undefined;

function resolve({ threads, memoryLimit, sharedMemory }: Partial<Settings>): Settings {
  const shared = (sharedMemory ?? true) && typeof SharedArrayBuffer === "function";
  return {
    threads: shared && platform.startWorker ? (threads ?? Math.min(MAX_THREADS, platform.defaultThreads())) : 1,
    memoryLimit: memoryLimit ?? Math.min(MAX_MEMORY, platform.physicalMemory()),
    sharedMemory: shared,
  };
}

export function engine(): Engine {
  running ??= new Engine(resolve(chosen));
  return running;
}

/** Lets go of the engine and its memory, unless a call is using them. The next call makes a new one. */
export function releaseEngine(): void {
  if (running?.depth !== 0) return;
  running.pool.close();
  running = undefined;
}

/**
 * Changes the given settings for all later calls, and returns all settings as they then apply.
 * A key set to `undefined` returns to its default. No program needs to call this.
 * @example configure({ threads: 4 });
 */
export function configure(changes: Partial<Settings> = {}): Settings {
  requireKnownKeys("configure", changes, ["threads", "memoryLimit", "sharedMemory"]);
  const { threads, memoryLimit, sharedMemory } = changes;
  if (threads !== undefined) requireInteger("threads", threads, 1, MAX_THREADS);
  if (memoryLimit !== undefined) requireInteger("memoryLimit (in bytes)", memoryLimit, MIN_MEMORY, MAX_MEMORY);
  if (sharedMemory !== undefined) requireOneOf("sharedMemory", sharedMemory, [true, false]);
  const [before, after] = [resolve(chosen), resolve({ ...chosen, ...changes })];
  const rebuild = after.memoryLimit !== before.memoryLimit || after.sharedMemory !== before.sharedMemory;
  if (running && (rebuild || after.threads !== before.threads)) {
    if (running.depth > 0) throw new InputError("Settings cannot change from within a callback of a running call.");
    if (rebuild) releaseEngine();
    else running.setThreads(after.threads);
  }
  chosen = { ...chosen, ...changes };
  const granted = running?.arena.limit ?? Infinity;
  return granted + PAGE_BYTES <= after.memoryLimit ? { ...after, memoryLimit: granted } : after;
}
