import { requireFinite, requireList, requireRecord, suggestion } from "../../checks.js";
import { EigenlatticeError, InputError, quote } from "../../errors.js";
import type { Rows } from "../../lattice/geometry.js";
import { lineOfKey } from "../toml-lines.js";

type Path = readonly (string | number)[];

/** Each takes a pass over the text to find its line. */
const MOST_NOTES = 10;

/** A value of the input that knows its place, so that a refusal can name both key and line. */
export class Entry {
  constructor(
    readonly value: unknown,
    private readonly path: Path,
    private readonly text: string,
    readonly notes: string[],
  ) {}

  get name(): string {
    const step = (key: string | number): string =>
      typeof key === "number" ? ` (entry ${key + 1})` : /^\w{1,40}$/.test(key) ? `.${key}` : `.${quote(key)}`;
    return this.path.map(step).join("").slice(1) || "The input";
  }

  private get place(): string {
    const line = lineOfKey(this.text, this.path);
    return line ? `line ${line}: ` : "";
  }

  at(key: string | number): Entry {
    const parent = (this.value ?? {}) as Record<string | number, unknown>;
    return new Entry(Object.hasOwn(parent, key) ? parent[key] : undefined, [...this.path, key], this.text, this.notes);
  }

  /** The value, or `fallback`, once `check` has passed it. */
  read<T>(check: (name: string, value: T) => void, fallback?: T): T {
    if (this.value === undefined && fallback !== undefined) return fallback;
    try {
      if (this.value === undefined) throw new InputError(`${this.name} is missing.`);
      check(this.name, this.value as T);
      return this.value as T;
    } catch (error) {
      throw this.located(error);
    }
  }

  located(error: unknown): unknown {
    if (error instanceof EigenlatticeError) error.message = this.place + error.message;
    return error;
  }

  /** Resolves a table of numbers by species. A refusal gets the line of the last key that it quotes. */
  bySpecies<T>(resolve: (table: Record<string, number>, name: string) => T): T {
    const table = this.table().value as Record<string, number>;
    try {
      return resolve(table, this.name);
    } catch (error) {
      const [cause] = `${error}`.split(/ Did you mean| The species are/);
      const key = Object.keys(table).findLast((key) => cause.includes(quote(key)));
      throw (key === undefined ? this : this.at(key)).located(error);
    }
  }

  refuse(cause: string): never {
    throw new InputError(`${this.place}${this.name} ${cause}`);
  }

  note(remark: string): void {
    if (this.notes.length < MOST_NOTES) this.notes.push(`${this.place}${this.name} ${remark}`);
  }

  /** Unknown keys are allowed by the format, but one that looks like a slip gets a note. */
  table(known: readonly string[] = []): Entry {
    const table = this.read<object>((name, value) => requireRecord(name, value, "a table"));
    for (const key of known.length > 0 ? Object.keys(table).slice(0, 100) : []) {
      const hint = known.includes(key) ? "" : suggestion(key, known);
      if (hint) this.at(key).note(`is ignored.${hint}`);
    }
    return this;
  }

  list(length?: number): Entry[] {
    return Array.from(
      this.read<unknown[]>((name, value) => requireList(name, value, length)),
      (_, i) => this.at(i),
    );
  }

  rows(count: number): Rows {
    return this.list(count).map((row) => row.list(3).map((entry) => entry.read<number>(requireFinite)));
  }
}
