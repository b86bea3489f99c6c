// XML in time and memory linear in its length. Values stay slices of the text until they are read.
import { CapacityError, formatCount, InputError } from "../../errors.js";
import { decodeText, lineAt, strayCharacter } from "../text.js";
import { errorAt, type FileContent } from "./numbers.js";
import { NAME, VALUE, XmlElement } from "./xml-tree.js";

export const MAX_XML_BYTES = 128 * 2 ** 20;
const MAX_XML_DEPTH = 16;
/** Comments count too. */
const MAX_XML_ELEMENTS = 2 ** 21;

const SPACE = String.raw`[ \t\n]`;
const MARKUP = new RegExp(
  [
    `<(${NAME})((?:${SPACE}+${NAME}${SPACE}*=${SPACE}*${VALUE}){0,64})${SPACE}*(/?)>`,
    `</(${NAME})${SPACE}*>`,
    String.raw`<!\[CDATA\[([^]*?)\]\]>`,
    String.raw`<!--[^]*?-->|<\?[^]*?\?>`,
  ].join("|"),
  "y",
);

function malformed(text: string, at: number, root: XmlElement | undefined): InputError {
  const refusal = (cause: string): InputError => errorAt(lineAt(text, at), cause);
  if (/^<![A-Z]/i.test(text.slice(at, at + 3))) {
    return refusal("A DOCTYPE is refused, since entities are never expanded. Remove it.");
  }
  if (root && !text.includes(`</${root.name}`, at)) return truncated(text, root);
  const [tag] = text.slice(at, at + 400).split(">", 1);
  const cause = strayCharacter(tag) ?? "a tag or comment that is not closed, or an attribute without quotes";
  return refusal(`This is not well-formed XML: it has ${cause}.`);
}

const truncated = (text: string, root: XmlElement): InputError =>
  errorAt(lineAt(text, text.trimEnd().length), `The file ends before </${root.name}>. It is truncated.`);

function requireFewElements(text: string): void {
  for (let at = text.indexOf("<"), count = 0; at >= 0; at = text.indexOf("<", at + 1)) {
    if (text[at + 1] === "/" || ++count <= MAX_XML_ELEMENTS) continue;
    throw new CapacityError(`The file has more than the limit of ${formatCount(MAX_XML_ELEMENTS)} elements.`);
  }
}

/**
 * The root element.
 * @throws {InputError} for malformed XML or a DOCTYPE.
 * @throws {CapacityError} past a limit of docs/limits.md.
 */
export function parseXml(content: FileContent): XmlElement {
  const text = decodeText(content, MAX_XML_BYTES);
  requireFewElements(text);
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  const addText = (piece: string, at: number): void => {
    const [parent, first] = [open.at(-1), piece.search(/\S/)];
    if (parent && (parent.content || first >= 0)) parent.content += piece;
    else if (first >= 0) {
      const cause = root ? `There is text after </${root.name}>.` : "This is not XML, which starts with <.";
      throw errorAt(lineAt(text, at + first), cause);
    }
  };
  for (let end = 0; end < text.length; end = MARKUP.lastIndex) {
    const at = text.indexOf("<", end);
    addText(text.slice(end, at < 0 ? undefined : at), end);
    if (at < 0) break;
    MARKUP.lastIndex = at;
    const found = MARKUP.exec(text);
    if (!found) throw malformed(text, at, open[0]);
    const [, name, attributes, isEmpty, closed, data] = found;
    if (closed) {
      const due = open.pop()?.name;
      if (closed === due) continue;
      throw errorAt(lineAt(text, at), `</${closed}> ${due ? `stands where </${due}> is due` : "closes nothing"}.`);
    }
    if (name && open.length === MAX_XML_DEPTH) {
      throw new CapacityError(
        `line ${lineAt(text, at)}: Elements nest deeper than the limit of ${MAX_XML_DEPTH} levels.`,
      );
    }
    if (data) addText(data, at);
    if (!name) continue;
    const element = new XmlElement(name, attributes, text, at);
    if (root && open.length === 0) throw element.error("A second root element starts here.");
    root ??= element;
    open.at(-1)?.children.push(element);
    if (!isEmpty) open.push(element);
  }
  if (!root) throw new InputError(text.trim() ? "The file holds no XML element." : "The file is empty.");
  if (open.length > 0) throw truncated(text, root);
  return root;
}
