// The few elements that Plot does not draw. Text only ever enters as a text node.

export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
export const FONT_SIZE = 15;

export type Attributes = Readonly<Record<string, string | number>>;

/** On one line, with no character that XML forbids, and cut to `most` characters. */
export function plainText(text: string, most: number): string {
  const characters = [...text.slice(0, 4 * most).replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : characters.join("");
}

/** No font can be measured outside a browser, so this is a generous mean. */
export const characterWidth = (fontSize = FONT_SIZE): number => 0.58 * fontSize;

export function addElement(parent: Element, tag: string, attributes: Attributes, text?: string): Element {
  const element = parent.ownerDocument.createElementNS(SVG_NAMESPACE, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  if (text !== undefined) element.textContent = text;
  parent.appendChild(element);
  return element;
}
