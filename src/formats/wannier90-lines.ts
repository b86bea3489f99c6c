// The lines of the files that Wannier90 writes, and the rows of Fortran numbers on them.
import { InputError, quote } from "../errors.js";
import { decodeText, strayCharacter } from "./text.js";

export const MAX_WANNIER_BYTES = 2 ** 28;
const LONGEST_ROW = 400;

// A sign may stand in for the space before a number. Fortran drops the letter of a three-digit exponent.
const GAP = String.raw`(?:\s+|(?=[-+]))`;
const INTEGER = String.raw`([-+]?\d+)`;
const REAL = String.raw`([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eEdD]([-+]?\d+)|([-+]\d{3})(?![\d.]))?`;
/** An _hr.dat file has the format (5I5, 2F12.6), in which a large positive number touches the one before it. */
const FIXED_COLUMNS = /^(.{25})( *-?\d+\.\d{6})( *-?\d+\.\d{6})$/;

/** A kind of line: so many integers, and then so many real numbers. */
export class RowShape {
  private readonly pattern: RegExp;

  constructor(
    readonly integers: number,
    readonly reals: number,
    /** Completes "expected …". */
    readonly description: string,
  ) {
    const numbers = [...new Array(integers).fill(INTEGER), ...new Array(reals).fill(REAL)];
    this.pattern = new RegExp(String.raw`^\s*${numbers.join(GAP)}$`);
  }

  /** Nothing if the line has another shape. */
  numbersOf(line = ""): number[] | undefined {
    if (line.length > LONGEST_ROW) return undefined;
    const found = this.pattern.exec(line) ?? this.pattern.exec(line.replace(FIXED_COLUMNS, "$1 $2 $3"));
    if (!found) return undefined;
    const numbers = found.slice(1, 1 + this.integers).map(Number);
    for (let at = 1 + this.integers; at < found.length; at += 3) {
      numbers.push(Number(`${found[at]}e${found[at + 1] ?? found[at + 2] ?? 0}`));
    }
    return numbers;
  }
}

const [NEWLINE, RETURN, SPACE, PLUS, MINUS, POINT, ZERO, NINE, LETTER_E] = Array.from("\n\r +-.09E", (c) =>
  c.charCodeAt(0),
);
/** Those that a double holds exactly. One product or quotient with an exact integer is then rounded correctly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** UTF-8 with plain line ends. Bytes that need none of the repairs of `decodeText` are not copied. */
function plainBytes(content: string | Uint8Array): Uint8Array {
  const isPlain =
    content instanceof Uint8Array &&
    content.length <= MAX_WANNIER_BYTES &&
    content[0] < 0x80 &&
    content.at(-1) === NEWLINE &&
    !content.includes(0) &&
    !content.includes(RETURN);
  return isPlain ? content : new TextEncoder().encode(decodeText(content, MAX_WANNIER_BYTES));
}

/** The lines that are neither blank nor comments, one at a time. */
export class Lines {
  /** Of the line that was read last, from 1. */
  number = 0;
  /** What `readRow` found last. */
  readonly row = new Float64Array(8);
  private readonly bytes: Uint8Array;
  private readonly decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  private start = 0;
  private passed = 0;

  constructor(content: string | Uint8Array) {
    this.bytes = plainBytes(content);
  }

  /** The beginning of the first line. */
  get title(): string {
    return this.textOf(0, LONGEST_ROW).split("\n", 1)[0];
  }

  /** The next line, whatever it holds. */
  nextRaw(): string | undefined {
    if (this.start >= this.bytes.length) return undefined;
    const found = this.bytes.indexOf(NEWLINE, this.start);
    const end = found < 0 ? this.bytes.length : found;
    const line = this.textOf(this.start, end).trimEnd();
    this.start = end + 1;
    this.passed++;
    if (!/^\s*($|[#!])/.test(line)) this.number = this.passed;
    return line;
  }

  next(): string | undefined {
    for (let line = this.nextRaw(); line !== undefined; line = this.nextRaw()) {
      if (this.number === this.passed) return line;
    }
    return undefined;
  }

  /** What so many calls of `next` would give. */
  peek(count: number): (string | undefined)[] {
    const { number, start, passed } = this;
    const lines = Array.from({ length: count }, () => this.next());
    Object.assign(this, { number, start, passed });
    return lines;
  }

  /**
   * Puts the numbers of the next line into `row`. False at the end of the file.
   * @throws {InputError} if the line has another shape.
   */
  readRow(shape: RowShape): boolean {
    if (this.scanPlainRow(shape)) return true;
    const line = this.next();
    if (line !== undefined) this.row.set(this.numbersOf(line, shape));
    return line !== undefined;
  }

  /** @throws {InputError} if `line`, which was read last, has another shape. */
  numbersOf(line: string, shape: RowShape): number[] {
    const found = shape.numbersOf(line);
    if (found?.every(Number.isFinite)) return found;
    const words = line.trim().split(/\s+/, 40);
    const shown = quote(words.join(" "));
    if (found || /\*\*|nan|inf/i.test(line)) throw this.error(`a number overflowed or is not finite in ${shown}`);
    if (/\d,\d/.test(line)) throw this.error(`${shown} has commas. Write decimal points, and spaces between numbers`);
    const stray = strayCharacter(line);
    if (stray) throw this.error(`${shown} has ${stray}`);
    const isShort = words.length < shape.integers + shape.reals || /[-+eEdD]$/.test(line);
    if (isShort && !/\S/.test(this.textOf(this.start))) throw this.cutOff(`within the row ${shown}`);
    throw this.error(`expected ${shape.description}, not ${shown}`);
  }

  error(cause: string): InputError {
    return new InputError(`line ${Math.max(1, this.number)}: ${cause}.`);
  }

  cutOff(missing: string): InputError {
    return this.error(`the file is cut off: it ends ${missing}`);
  }

  private textOf(start: number, end?: number): string {
    return this.decoder.decode(this.bytes.subarray(start, end));
  }

  /** `readRow` without strings, for numbers such as -12, 0.5 and 0.5E-03 between spaces. Anything else is left unread. */
  private scanPlainRow({ integers, reals }: RowShape): boolean {
    const { bytes, row } = this;
    let at = this.start;
    let code = bytes[at] | 0;
    for (let field = 0; field < integers + reals; field++) {
      while (code === SPACE) code = bytes[++at] | 0;
      const first = at;
      const isNegative = code === MINUS;
      if (isNegative) code = bytes[++at] | 0;
      if (code < ZERO || code > NINE) return false;
      let digits = 0;
      let power = 0;
      for (; code >= ZERO && code <= NINE; code = bytes[++at] | 0) digits = 10 * digits + (code - ZERO);
      if (field >= integers && code === POINT) {
        for (code = bytes[++at] | 0; code >= ZERO && code <= NINE; code = bytes[++at] | 0) {
          digits = 10 * digits + (code - ZERO);
          power--;
        }
      }
      if (field >= integers && code === LETTER_E) {
        const sign = bytes[at + 1];
        const tens = bytes[at + 2] - ZERO;
        const ones = bytes[at + 3] - ZERO;
        if ((sign !== PLUS && sign !== MINUS) || !(tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9)) return false;
        power += (sign === MINUS ? -1 : 1) * (10 * tens + ones);
        at += 4;
        code = bytes[at] | 0;
      }
      if ((code !== SPACE && code !== NEWLINE) || at - first > 40) return false;
      if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
        const size = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
        row[field] = isNegative ? -size : size;
      } else row[field] = Number(this.textOf(first, at));
    }
    while (code === SPACE) code = bytes[++at] | 0;
    if (code !== NEWLINE) return false;
    this.start = at + 1;
    this.number = ++this.passed;
    return true;
  }
}
