// XML as a tree of elements that know their lines. No entity is ever expanded.
import { EigenlatticeError, InputError, quote } from "../../errors.js";
import { lineAt, strayCharacter } from "../text.js";
import { errorAt, notANumber, realOf, wordsOf } from "./numbers.js";

/** The largest tensor of a file takes a fifth of this. */
const LONGEST_VALUE = 2 ** 20;

const ESCAPES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
export const NAME = String.raw`[A-Za-z_:\xC0-\u1FFF\u3001-\uD7FF][-.\w:\xC0-\u1FFF\u3001-\uD7FF]{0,255}`;
export const VALUE = `(?:"[^"<]*"|'[^'<]*')`;
const ATTRIBUTE = new RegExp(String.raw`(${NAME})\s*=\s*(${VALUE})`, "g");

/** Every accessor refuses what is missing or malformed, with the element's line. */
export class XmlElement {
  readonly children: XmlElement[] = [];
  content = "";

  constructor(
    readonly name: string,
    private readonly attributeText: string,
    private readonly source: string,
    private readonly offset: number,
  ) {}

  error(cause: string): InputError {
    return errorAt(lineAt(this.source, this.offset), cause);
  }

  /** Gives a refusal of `work` this element's line. */
  within<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof EigenlatticeError) error.message = this.error(error.message).message;
      throw error;
    }
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  optional(name: string): XmlElement | undefined {
    const [first, second] = this.all(name);
    if (second) throw second.error(`<${name}> is given twice.`);
    return first;
  }

  one(name: string): XmlElement {
    const found = this.optional(name);
    if (!found) throw this.error(`<${this.name}> lacks <${name}>.`);
    return found;
  }

  has(attribute: string): boolean {
    return this.attributes.has(attribute);
  }

  /** An attribute, or without one the element's content. So too for the methods below. */
  text(attribute?: string): string {
    const raw = attribute ? this.attributes.get(attribute) : this.content;
    if (raw === undefined) throw this.error(`<${this.name}> lacks the attribute ${attribute}.`);
    if (raw.length > LONGEST_VALUE)
      throw this.error(`${this.label(attribute)} is longer than ${LONGEST_VALUE} characters.`);
    if (raw.includes("\uFFFD")) throw this.error(`${this.label(attribute)} has ${strayCharacter("\uFFFD")}.`);
    return raw.replace(/&(?:([^;&\s]*);)?/g, (whole, name = "") => {
      const code = /^#(\d+|x[\da-fA-F]+)$/.test(name) ? Number(`0${name.slice(1)}`) : 0;
      const character = code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : ESCAPES.get(name);
      if (character === undefined)
        throw this.error(`The entity ${quote(whole)} is not expanded. Write its text instead.`);
      return character;
    });
  }

  reals(count: number | undefined, attribute?: string): number[] {
    const values = wordsOf(this.text(attribute)).map((word) => {
      const value = realOf(word);
      if (Number.isNaN(value)) throw this.error(notANumber(`Each value of ${this.label(attribute)}`, word));
      return value;
    });
    if (count === undefined || values.length === count) return values;
    throw this.error(
      `${this.label(attribute)} must hold ${count} number${count === 1 ? "" : "s"}, not ${values.length}.`,
    );
  }

  integers(count: number | undefined, least: number, most: number, attribute?: string): number[] {
    const values = this.reals(count, attribute);
    const bad = values.find((value) => !Number.isInteger(value) || value < least || value > most);
    if (bad === undefined) return values;
    throw this.error(`${this.label(attribute)} takes integers from ${least} to ${most}, not ${bad}.`);
  }

  integer(least: number, most: number, attribute?: string): number {
    return this.integers(1, least, most, attribute)[0];
  }

  /** The `count` children of this name, in the order of an attribute that numbers them from 1. */
  numbered(name: string, attribute: string, count: number): XmlElement[] {
    const children = this.all(name);
    if (children.length !== count)
      throw this.error(`<${this.name}> must hold ${count} <${name}>, not ${children.length}.`);
    const ordered = new Array<XmlElement>(count);
    for (const child of children) {
      const index = child.integer(1, count, attribute);
      if (ordered[index - 1]) throw child.error(`<${name}> with ${attribute} ${index} is given twice.`);
      ordered[index - 1] = child;
    }
    return ordered;
  }

  private label(attribute?: string): string {
    return attribute ? `${attribute} of <${this.name}>` : `<${this.name}>`;
  }

  /** Read anew each time, since a table for each element would take more memory than the file. */
  private get attributes(): Map<string, string> {
    const known = new Map<string, string>();
    for (const [, name, quoted] of this.attributeText.matchAll(ATTRIBUTE)) {
      if (known.has(name)) throw this.error(`<${this.name}> has the attribute ${name} twice.`);
      known.set(name, quoted.slice(1, -1));
    }
    return known;
  }
}

/** Text that stays text, in an element or in an attribute. */
export function escapeXml(text: string): string {
  if (/[^\P{Cc}\t\n\r\x7f-\x9f]|[\p{Cs}\ufffe\uffff]/u.test(text)) {
    throw new InputError(`${quote(text)} holds a character that XML cannot store.`);
  }
  return text.replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
