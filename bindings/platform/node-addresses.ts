// A limit on address space (`ulimit -v`) counts what is reserved, also if it is never touched. V8 reserves the whole
// maximum of a memory at once, and by default a guard of 10 GiB around it, which spares the kernels their bounds checks.
import { readFileSync } from "node:fs";
import type { ResourceLimits } from "node:worker_threads";
import { formatBytes } from "../../src/errors.js";
import { addressGrant } from "./node-grant.js";

/** With it, Node checks bounds in code, and needs no guards. Node has it from 20.15 and 22.2 on. */
export const NO_GUARDS = "--disable-wasm-trap-handler";
export const GUARD_BYTES = 10 * 2 ** 30;

const MEBIBYTE = 2 ** 20;
/** A thread's stack, code and heap, and the pool that malloc makes for it. */
const THREAD_BYTES = 128 * MEBIBYTE;
/** The rest is for the heaps, and for the states that are copied out of the working memory. */
const WORKING_SHARE = 2 / 3;

let limit: number | undefined;

/** Infinity if there is none. */
export function addressLimit(): number {
  limit ??= addressGrant();
  return limit;
}

export function freeAddresses(): number {
  if (addressLimit() === Infinity) return Infinity;
  const [, kibibytes = 0] = readFileSync("/proc/self/status", "latin1").match(/^VmSize:\s*(\d+)/m) ?? [];
  return addressLimit() - 1024 * Number(kibibytes);
}

export const hasGuards = (): boolean => !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(NO_GUARDS);
export const canDropGuards = (): boolean => process.allowedNodeEnvironmentFlags.has(NO_GUARDS);

/** What fits into free addresses. Where nothing is limited, `threads` is as wanted and the others are Infinity. */
export interface AddressPlan {
  readonly threads: number;
  /** How many engines have room for their guards. */
  readonly engines: number;
  /** The working memory of all engines together. */
  readonly bytes: number;
}

export function planAddresses(wantedThreads: number, free: number, isGuarded = hasGuards()): AddressPlan {
  // With no room for a guard, either nothing runs, or Node has dropped the guards by itself.
  const guard = isGuarded && free > GUARD_BYTES ? GUARD_BYTES : 0;
  const threads = Math.max(1, Math.min(wantedThreads, Math.floor((free - guard) / 3 / THREAD_BYTES)));
  const left = free - threads * THREAD_BYTES;
  if (guard) return { threads, engines: Math.max(1, Math.floor(left / guard)), bytes: Infinity };
  return { threads, engines: Infinity, bytes: MEBIBYTE * Math.max(1, Math.floor((left * WORKING_SHARE) / MEBIBYTE)) };
}

/** For a new thread. Left to itself, V8 reserves 512 MiB for its code, and ends the process if it cannot. */
export const threadLimits = (): ResourceLimits => (addressLimit() === Infinity ? {} : { codeRangeSizeMb: 32 });

/** The cause and the remedy, if it may be the limit that has refused a memory. */
export function addressShortage(): string | undefined {
  if (addressLimit() === Infinity) return undefined;
  const cause = `The address space is limited to ${formatBytes(addressLimit())} (ulimit -v)`;
  if (!hasGuards()) return `${cause}, and that is used up. Raise the limit, or use fewer threads.`;
  const remedy = canDropGuards()
    ? `Start Node with ${NO_GUARDS}, which NODE_OPTIONS may hold too`
    : `Use Node 20.15, 22.2 or later with ${NO_GUARDS}, which ${process.version} lacks`;
  return `${cause}, and Node reserves up to ${formatBytes(GUARD_BYTES)} for each memory. ${remedy}, or raise the limit.`;
}
