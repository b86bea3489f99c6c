// XML as a tree of elements that know their lines. No entity is ever expanded.
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { CapacityError, EigenlatticeError, InputError, quote } from "../../errors.js";
import { boundedText, errorAt, type FileContent, notANumber, realOf, wordsOf } from "./numbers.js";

export const MAX_XML_BYTES = 128 * 2 ** 20;
export const MAX_XML_DEPTH = 16;

type ParsedNode = Record<string | symbol, unknown>;

const ESCAPES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const POSITION = XMLParser.getMetaDataSymbol() as unknown as symbol;
const [ATTRIBUTES, TEXT] = [":@", "#text"];

const lineAt = (text: string, index: number): number => text.slice(0, index).split("\n").length;
const nameOf = (node: ParsedNode): string => Object.keys(node).find((key) => key !== ATTRIBUTES) ?? "";

/** Every accessor refuses what is missing or malformed, with the element's line. */
export class XmlElement {
  readonly name: string;

  constructor(
    private readonly node: ParsedNode,
    private readonly source: string,
  ) {
    this.name = nameOf(node);
  }

  error(cause: string): InputError {
    const { startIndex = 0 } = (this.node[POSITION] ?? {}) as { startIndex?: number };
    return errorAt(lineAt(this.source, startIndex), cause);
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
    return this.children.filter((child) => nameOf(child) === name).map((child) => new XmlElement(child, this.source));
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
    return Object.hasOwn(this.attributes, attribute);
  }

  /** An attribute, or without one the element's content. So too for the methods below. */
  text(attribute?: string): string {
    if (attribute && !this.has(attribute)) throw this.error(`<${this.name}> lacks the attribute ${attribute}.`);
    const raw = attribute ? this.attributes[attribute] : this.children.map((child) => child[TEXT] ?? "").join("");
    return raw.replace(/&([^;&\s]*);/g, (whole, name: string) => {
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

  private get children(): ParsedNode[] {
    return this.node[this.name] as ParsedNode[];
  }

  private get attributes(): Record<string, string> {
    return (this.node[ATTRIBUTES] ?? {}) as Record<string, string>;
  }
}

/**
 * The root element.
 * @throws {InputError} for malformed XML or a DOCTYPE.
 * @throws {CapacityError} beyond 128 MiB or 16 levels.
 */
export function parseXml(content: FileContent): XmlElement {
  // Blank lines before the declaration are malformed, but harmless.
  const text = boundedText(content, MAX_XML_BYTES).replace(/^(\s+)(<\?xml[^>]*>)/, "$2$1");
  if (text.trim() === "") throw new InputError("The file is empty.");
  const declaration = text.search(/<!(?!--|\[CDATA\[)/);
  if (declaration >= 0) {
    throw errorAt(lineAt(text, declaration), "A DOCTYPE is refused, since entities are never expanded. Remove it.");
  }
  requireWellFormed(text);
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    ignoreDeclaration: true,
    ignorePiTags: true,
    attributeNamePrefix: "",
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    maxNestedTags: MAX_XML_DEPTH - 1,
  });
  let nodes: ParsedNode[];
  try {
    nodes = parser.parse(text);
  } catch (error) {
    const { message } = error as Error;
    if (/nested/i.test(message))
      throw new CapacityError(`Elements nest deeper than the limit of ${MAX_XML_DEPTH} levels.`);
    throw new InputError(`This is not well-formed XML: ${quote(message)}.`);
  }
  const [root, second] = nodes.filter((node) => nameOf(node) !== TEXT).map((node) => new XmlElement(node, text));
  if (second) throw second.error("A second root element starts here.");
  if (!root) throw new InputError("The file holds no XML element.");
  return root;
}

function requireWellFormed(text: string): void {
  const verdict = XMLValidator.validate(text);
  if (verdict === true) return;
  if (!text.trimStart().startsWith("<")) throw errorAt(verdict.err.line, "This is not XML, which starts with <.");
  const root = text.match(/<([A-Za-z]\w*)/)?.[1];
  if (root && !text.includes(`</${root}`)) {
    throw errorAt(
      lineAt(text, text.trimEnd().length),
      `The file ends before </${root.slice(0, 40)}>. It is truncated.`,
    );
  }
  throw errorAt(
    verdict.err.line,
    `This is not well-formed XML: ${verdict.err.msg.slice(0, 200).replace(/\p{Cc}/gu, " ")}`,
  );
}

/** Text that stays text, in an element or in an attribute. */
export function escapeXml(text: string): string {
  if (/[^\P{Cc}\t\n\r\x7f-\x9f]|[\p{Cs}\ufffe\uffff]/u.test(text)) {
    throw new InputError(`${quote(text)} holds a character that XML cannot store.`);
  }
  return text.replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
