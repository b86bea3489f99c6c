// An operator between two bases in packed parts, slices or bands, as many of them stored as memory allows.
import type { Block, Workspace } from "../../../bindings/workspace.js";
import type { ProgressListener } from "../../progress.js";
import type { Basis } from "../basis/basis.js";
import type { CompiledOperator } from "./entries.js";
import { chooseTiling, type Packing, packedValues, packingOf } from "./packing.js";
import { evenStep, type SectorProduct, withFusion } from "./product.js";
import { type RowGenerator, rowGenerator, rowScales } from "./row-generator.js";

/** Parts are stored in regions of this size, so that they fit the gaps that memory has. */
const REGION_BYTES = 2 ** 28;
/** The parts that find a region full are built again, so a region has room for at least this many. */
const REGION_PARTS = 32;
/** Kept free beside the caller's reserve, for records and partial sums. */
const HEADROOM_BYTES = 2 ** 18;
const PROGRESS_STEPS = 50;

export interface PackedRequest {
  readonly operator: CompiledOperator;
  readonly rows: Basis;
  readonly columns: Basis;
  readonly complex: boolean;
  /** The bytes that must stay free. With Infinity, nothing is stored. */
  readonly reserve: number;
  readonly onProgress?: ProgressListener;
}

interface Parts {
  readonly addresses: Block;
  readonly stored: number;
}

export function packedMap(workspace: Workspace, request: PackedRequest): SectorProduct {
  const { operator, rows, columns, complex, reserve, onProgress } = request;
  const generator = rowGenerator(workspace, operator, rows, columns);
  const { sliceCount } = generator;
  // A caller that stores nothing does not tell what it needs.
  const spareBytes = Number.isFinite(reserve) ? workspace.availableBytes - reserve : workspace.availableBytes / 16;
  const packing = packingOf(workspace, generator, chooseTiling(generator, workspace.threads, spareBytes));
  const { partCount, partBytes, record } = packing;
  const values = workspace.store(packedValues(generator, packing, complex));
  const scales = workspace.store(rowScales(generator));
  const isRoomy = partCount * partBytes + reserve + 2 * HEADROOM_BYTES < workspace.availableBytes;
  const { addresses, stored } = workspace.cached([packing, isRoomy || reserve], (own) =>
    storeParts(own, generator, packing, reserve, onProgress),
  );
  const step = slicesPerChunk(generator, 2 ** 16);
  return {
    dimension: rows.dimension,
    complex,
    strategy: stored === partCount ? "packed" : stored > 0 ? "partial" : "onTheFly",
    multiply: (xs, ys, coefficients) =>
      withFusion(workspace, { xs, ys, square: rows === columns }, coefficients, (fusion) => {
        const fields = { values, rowScales: scales, packing: record, parts: addresses, complex, fusion };
        const width = xs.length;
        if (!packing.bandSlices)
          return workspace.runSums("packedProduct", fields, width, sliceCount, evenStep(sliceCount, step, width));
        const sums = workspace.allocate(8 * width * sliceCount);
        workspace.run("tiledProduct", { ...fields, sums }, partCount, 1);
        const [totals, shares] = [new Float64Array(width), sums.view(Float64Array)];
        for (let i = 0; i < width * sliceCount; i++) totals[i % width] += shares[i];
        workspace.release(sums);
        return totals;
      }),
  };
}

export const slicesPerChunk = ({ sliceRows, longestRow }: RowGenerator, entries: number): number =>
  Math.ceil(entries / (sliceRows * (longestRow + 2)));

function storeParts(
  workspace: Workspace,
  generator: RowGenerator,
  packing: Packing,
  reserve: number,
  onProgress: ProgressListener | undefined,
): Parts {
  const { partCount, partBytes, record } = packing;
  const addresses = workspace.zeros(4 * partCount);
  // Holding the reserve in one piece keeps it from being split among the gaps.
  const held = Number.isFinite(reserve) ? workspace.tryAllocate(reserve + HEADROOM_BYTES) : undefined;
  if (!held) return { addresses, stored: 0 };
  const claimed = workspace.allocate(4);
  const step = packing.bandSlices ? 1 : slicesPerChunk(generator, 2 ** 14);
  const batch = Math.max(
    packing.bandSlices ? 16 * workspace.threads : 64 * step,
    Math.ceil(partCount / PROGRESS_STEPS),
  );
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
