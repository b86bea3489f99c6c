import type { Workspace } from "../workspace.js";
import { codeValues, type RowGenerator, slicesPerChunk } from "./generator.js";

const BATCH_ENTRIES = 2 ** 18;

/** Gives `sink` each row's nonzero elements in the order of their columns. `onBatch` learns how many rows are done. */
export function unpackRows(
  workspace: Workspace,
  generator: RowGenerator,
  sink: { add(column: number, re: number, im: number): void; endRow(): void },
  onBatch: (rows: number) => void,
): void {
  const { record, rowScales, sliceCount, sliceRows } = generator;
  const room = generator.longestRow + 1;
  const batch = Math.min(sliceCount, Math.ceil(BATCH_ENTRIES / (sliceRows * room)));
  const values = workspace.store(codeValues(generator, true));
  const [lengths, columns, data] = [4, 4 * room, 16 * room].map((row) => workspace.allocate(row * batch * sliceRows));
  for (let firstSlice = 0; firstSlice < sliceCount; firstSlice += batch) {
    const fields = { generator: record, firstSlice, values, rowScales, lengths, columns, data };
    workspace.run("unpackSlices", fields, Math.min(batch, sliceCount - firstSlice), slicesPerChunk(generator, 2 ** 14));
    const [counts, indices, parts] = [lengths.view(Uint32Array), columns.view(Uint32Array), data.view(Float64Array)];
    const done = Math.min(generator.rows.dimension, (firstSlice + batch) * sliceRows);
    for (let row = 0; row < done - firstSlice * sliceRows; row++) {
      for (let k = row * room; k < row * room + counts[row]; k++)
        if (parts[2 * k] !== 0 || parts[2 * k + 1] !== 0) sink.add(indices[k], parts[2 * k], parts[2 * k + 1]);
      sink.endRow();
    }
    onBatch(done);
  }
}
