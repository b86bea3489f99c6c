// The flags that every computing command shares.
import { type Command, InvalidArgumentError } from "commander";
import { usableBytes } from "../../bindings/demand.js";
import { configure } from "../../bindings/engine.js";
import { freeAddresses, planAddresses } from "../../bindings/platform/node-addresses.js";
import { underKey } from "../jobs/validate.js";

export interface ResourceFlags {
  readonly threads?: number;
  readonly memory?: number;
}

export function addResourceOptions(command: Command): Command {
  return command
    .option("--threads <n>", "threads to compute on (default: one per granted core)", parseCount)
    .option(
      "--memory <size>",
      `most working memory, such as 500M or 2G (default: what is granted, up to ${usableBytes() / 2 ** 30}G)`,
      parseMemory,
    );
}

export function applyResources({ threads, memory }: ResourceFlags): void {
  underKey("--threads", () => configure({ threads }));
  underKey("--memory", () => configure({ memoryLimit: memory }));
  const free = freeAddresses();
  if (free === Infinity) return;
  // Both flags are upper bounds, and Node does not survive running out of addresses.
  const wanted = configure();
  const room = planAddresses(wanted.threads, free);
  configure({ threads: room.threads, memoryLimit: Math.min(wanted.memoryLimit, room.bytes) });
}

export function parseCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number of at least 1.");
}

/** Units are powers of 1024, as for Slurm. The flag is an upper bound, so more than can be addressed is no error. */
export function parseMemory(text: string): number {
  const [, amount, unit] = text.match(/^(\d+(?:\.\d+)?) ?([KMGT])(?:i?B)?$/i) ?? [];
  if (!unit) throw new InvalidArgumentError("It must be a number with a unit, such as 500M or 1.5G.");
  const bytes = Number(amount) * 1024 ** (1 + "KMGT".indexOf(unit.toUpperCase()));
  return usableBytes(Math.floor(bytes));
}
