/** A cache line. */
export const LINE_BYTES = 64;
export const wholeLines = (bytes: number): number => LINE_BYTES * Math.ceil(bytes / LINE_BYTES);

export type Scalar = readonly [re: number, im: number];

/** Builds a table of mixed fields for a kernel, whose size is not known beforehand. */
export class TableWriter {
  /** The bytes written so far, which is the offset of the next field. */
  length = 0;
  /** Kept here, since asking the view for its length would cost more than the write. */
  private capacity = 1024;
  private view = new DataView(new ArrayBuffer(this.capacity));

  get bytes(): Uint8Array {
    return new Uint8Array(this.view.buffer, 0, this.length);
  }

  u32(value: number): this {
    const at = this.reserve(4);
    this.view.setUint32(at, value, true);
    return this;
  }

  /** Fills in a field that was not known when it was written. */
  replaceU32(at: number, value: number): void {
    this.view.setUint32(at, value, true);
  }

  u64(value: bigint): this {
    const at = this.reserve(8);
    this.view.setBigUint64(at, value, true);
    return this;
  }

  f64(value: number): this {
    const at = this.reserve(8);
    this.view.setFloat64(at, value, true);
    return this;
  }

  /** Pads with zeros up to a multiple of `bytes`. */
  align(bytes: number): this {
    this.reserve(Math.ceil(this.length / bytes) * bytes - this.length);
    return this;
  }

  private reserve(bytes: number): number {
    const at = this.length;
    if (at + bytes > this.capacity) {
      this.capacity = 2 * (at + bytes);
      const larger = new Uint8Array(this.capacity);
      larger.set(this.bytes);
      this.view = new DataView(larger.buffer);
    }
    this.length += bytes;
    return at;
  }
}
