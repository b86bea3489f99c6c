// The one instance of the kernels, made on first use, and the settings that shape it.
import { platform } from "#platform";
import { requireInteger, requireKnownKeys, requireOneOf } from "../src/checks.js";
import { InputError } from "../src/errors.js";
import { Arena } from "./arena.js";
import { Cache } from "./cache.js";
import { SINGLE, THREADED } from "./generated/binaries.js";
import { PAGE_BYTES, ThreadPool } from "./thread-pool.js";

const MAX_MEMORY = 2 ** 32;
const MIN_MEMORY = 2 ** 20;
const MAX_THREADS = 256;

export interface Settings {
  /** Threads to compute on, the calling one included. Results do not depend on it. Default: one per core. */
  readonly threads: number;
  /** Bytes of working memory that calls may plan with. Default: 4 GiB, or the machine's memory if that is less. */
  readonly memoryLimit: number;
  /** Whether the threaded build runs. Default: true wherever memory can be shared. */
  readonly sharedMemory: boolean;
}

export class Engine {
  readonly arena: Arena;
  readonly cache: Cache;
  pool: ThreadPool;
  /** Calls that have a workspace at this moment. */
  depth = 0;
  private readonly module: WebAssembly.Module;

  constructor({ threads, memoryLimit, sharedMemory }: Settings) {
    const maximum = Math.floor(memoryLimit / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: MIN_MEMORY / PAGE_BYTES, maximum, shared: sharedMemory });
    this.module = new WebAssembly.Module(decodeBase64(sharedMemory ? THREADED : SINGLE));
    this.arena = new Arena(memory, maximum * PAGE_BYTES);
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

function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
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
    if (rebuild) {
      running.pool.close();
      running = undefined;
    } else running.setThreads(after.threads);
  }
  chosen = { ...chosen, ...changes };
  return after;
}
