// The product with a generator's rows in packed parts, slices or bands, as many of them stored as memory allows.
import type { ProgressListener } from "../../src/progress.js";
import type { Product } from "../vectors/product.js";
import type { Block, Workspace } from "../workspace.js";
import { fusedProduct } from "./fusion.js";
import { type RowGenerator, slicesPerChunk } from "./generator.js";
import { type Packing, packedValues, packingOf } from "./packing.js";

/** Parts are stored in regions of this size, so that they fit the gaps that memory has. */
const REGION_BYTES = 2 ** 28;
/** The parts that find a region full are built again, so a region has room for at least this many. */
const REGION_PARTS = 32;
/** Kept free beside the caller's reserve, for records and partial sums. */
const HEADROOM_BYTES = 2 ** 18;
const PROGRESS_STEPS = 50;

export interface PackingOptions {
  readonly complex: boolean;
  /** The bytes that must stay free. With Infinity, nothing is stored. */
  readonly reserve: number;
  readonly onProgress?: ProgressListener;
}

export function packedProduct(
  workspace: Workspace,
  generator: RowGenerator,
  options: PackingOptions,
): { multiply: Product; storedShare: number } {
  const { complex, reserve } = options;
  const { sliceCount, rowScales, rows, columns } = generator;
  // A caller that stores nothing does not tell what it needs.
  const spareBytes = Number.isFinite(reserve) ? workspace.availableBytes - reserve : workspace.availableBytes / 16;
  const packing = packingOf(workspace, generator, spareBytes);
  const { partCount, partBytes, record } = packing;
  const values = workspace.store(packedValues(generator, packing, complex));
  const isRoomy = partCount * partBytes + reserve + 2 * HEADROOM_BYTES < workspace.availableBytes;
  const { addresses, stored } = workspace.cached([packing, isRoomy || reserve], (own) =>
    storeParts(own, generator, packing, options),
  );
  const step = slicesPerChunk(generator, 2 ** 16);
  const multiply = fusedProduct(workspace, { square: rows === columns, unit: 1 }, (fusion, width) => {
    const fields = { values, rowScales, packing: record, parts: addresses, complex, fusion };
    if (!packing.bandSlices)
      return workspace.runSums("packedProduct", fields, width, sliceCount, evenStep(sliceCount, step, width));
    const sums = workspace.allocate(8 * width * sliceCount);
    workspace.run("tiledProduct", { ...fields, sums }, partCount, 1);
    const [totals, shares] = [new Float64Array(width), sums.view(Float64Array)];
    for (let i = 0; i < width * sliceCount; i++) totals[i % width] += shares[i];
    workspace.release(sums);
    return totals;
  });
  return { multiply, storedShare: stored === partCount ? 1 : stored / partCount };
}

/**
 * How many of `count` items go into a chunk, if `most` make a full one. A product of a few chunks is cut into an even
 * number of equal ones, so that no thread waits; a `block` of vectors makes a smaller product worth sharing.
 */
function evenStep(count: number, most: number, block: number): number {
  const chunks = count / most;
  if (chunks > 16 || chunks * block < 0.5) return most;
  return Math.ceil(count / (2 * Math.ceil(chunks / 2)));
}

function storeParts(
  workspace: Workspace,
  generator: RowGenerator,
  { partCount, partBytes, bandSlices, record }: Packing,
  { reserve, onProgress }: PackingOptions,
): { addresses: Block; stored: number } {
  const addresses = workspace.zeros(4 * partCount);
  // Holding the reserve in one piece keeps it from being split among the gaps.
  const held = Number.isFinite(reserve) ? workspace.tryAllocate(reserve + HEADROOM_BYTES) : undefined;
  if (!held) return { addresses, stored: 0 };
  const claimed = workspace.allocate(4);
  const step = bandSlices ? 1 : slicesPerChunk(generator, 2 ** 14);
  const batch = Math.max(bandSlices ? 16 * workspace.threads : 64 * step, Math.ceil(partCount / PROGRESS_STEPS));
  let firstPart = 0;
  while (firstPart < partCount) {
    const region = openRegion(workspace, (partCount - firstPart) * partBytes, partBytes);
    if (!region) break;
    claimed.view(Uint32Array)[0] = 0;
    const values = { packing: record, parts: addresses, region, regionBytes: region.bytes, claimed };
    while (firstPart < partCount) {
      const count = Math.min(batch, partCount - firstPart);
      if (workspace.run("storeParts", { ...values, firstPart }, count, step) > 0) break;
      firstPart += count;
      onProgress?.({ stage: "matrix", fraction: firstPart / partCount });
    }
    workspace.shrink(region, Math.min(region.bytes, claimed.view(Uint32Array)[0]));
  }
  workspace.release(held, claimed);
  return { addresses, stored: addresses.view(Uint32Array).reduce((count, address) => count + Number(address > 0), 0) };
}

/** As much of `wanted` as one gap holds, or nothing if that is less than `least`. */
function openRegion(workspace: Workspace, wanted: number, least: number): Block | undefined {
  const room = workspace.availableBytes - HEADROOM_BYTES / 4;
  const most = Math.max(REGION_BYTES, REGION_PARTS * least);
  for (let bytes = Math.min(wanted, most, room); bytes >= least; bytes = Math.floor(bytes / 2)) {
    const region = workspace.tryAllocate(bytes);
    if (region) return region;
  }
  return undefined;
}
