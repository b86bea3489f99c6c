// Finds things in a job's text: the number behind a control, and the line that a refusal is about.
import { type KeyPath, lineOfKey, placeOfKey } from "../../formats/toml-lines.js";

export interface TextEdit {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

/** Reads "terms.1.value" and "terms[1].value" alike. */
const pathOf = (key: string): KeyPath =>
  (key.match(/"[^"]*"|[^.[\]]+/g) ?? []).map((part) => (/^\d+$/.test(part) ? +part : part.replace(/^"|"$/g, "")));

/** The number that the text gives for `key`, and where it stands. */
export function numberAt(text: string, key: string): { value: number; from: number; to: number } | undefined {
  const path = pathOf(key);
  const place = placeOfKey(text, path);
  if (!place?.value || place.depth < path.length || place.path.length > path.length) return undefined;
  const value = Number(text.slice(place.value.from, place.value.to).replaceAll("_", ""));
  return Number.isFinite(value) ? { value, ...place.value } : undefined;
}

/** The edit that changes that number and nothing else. One written with a point keeps a point. */
export function setNumber(text: string, key: string, value: number): TextEdit | undefined {
  const found = numberAt(text, key);
  if (!found) return undefined;
  const { from, to } = found;
  const keepsPoint = Number.isSafeInteger(value) && text.slice(from, to).includes(".");
  return { from, to, insert: keepsPoint ? value.toFixed(1) : `${value}` };
}

/** A refusal starts with its line, or with a key; one of a table may go on to name a key of that table. */
export function lineOfRefusal(text: string, message: string): number | undefined {
  const stated = message.match(/^line (\d+), column/);
  if (stated) return Number(stated[1]);
  const [, outer = "", rest = ""] = message.match(/^(?:The job|((?:[\w.[\]]|"[^"]*")+)):? (.*)/) ?? [];
  const unknown = rest.match(/has no key ("[^"]*")/)?.[1];
  const path = pathOf(`${outer}.${unknown ?? rest.match(/^[\w.[\]]+/)?.[0] ?? ""}`);
  // The library names an option without its table.
  const tables = outer ? [[], ["task"], ["sector"], ["model"]] : [[]];
  const table = tables.find((start) => (placeOfKey(text, [...start, ...path])?.depth ?? 0) > start.length);
  return table && lineOfKey(text, [...table, ...path]);
}
