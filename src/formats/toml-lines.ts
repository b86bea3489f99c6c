// The line on which a key of a TOML file stands, for refusals that come after parsing.

const KEY = String.raw`(?:[\w-]+|"[^"\n]*"|'[^'\n]*')`;
const DOTTED = String.raw`${KEY}(?:\s*\.\s*${KEY})*`;
const HEADER = new RegExp(String.raw`^\s*\[\s*(${DOTTED})\s*\]\s*(?:#|$)`);
const ASSIGNMENT = new RegExp(String.raw`^\s*(${DOTTED})\s*=`);

const partsOf = (dotted: string): string[] =>
  (dotted.match(new RegExp(KEY, "g")) ?? []).map((part) => part.replace(/^["']|["']$/g, ""));

/**
 * The first line that names the most of `path`; none if no line names its start.
 * A last step that is a number goes to that row of a list of lists.
 */
export function lineOfKey(text: string, path: readonly (string | number)[]): number | undefined {
  const lines = text.split("\n");
  let table: string[] = [];
  let best = { depth: 0, index: -1 };
  let inList = 0;
  for (const [index, line] of lines.entries()) {
    const header = inList > 0 ? undefined : line.match(HEADER)?.[1];
    if (header) table = partsOf(header);
    const key = line.match(ASSIGNMENT)?.[1];
    const code = line.replace(/"[^"]*"|'[^']*'|#.*/g, "");
    inList += code.split("[").length - code.split("]").length;
    if (!header && !key) continue;
    const named = key ? [...table, ...partsOf(key)] : table;
    let depth = 0;
    while (depth < named.length && named[depth] === path[depth]) depth++;
    if (depth > best.depth) best = { depth, index };
  }
  if (best.index < 0) return undefined;
  const row = path[best.depth];
  return best.index + 1 + (typeof row === "number" ? linesToRow(lines.slice(best.index), row) : 0);
}

function linesToRow(lines: readonly string[], row: number): number {
  let [depth, rows] = [0, 0];
  for (const [index, line] of lines.entries()) {
    for (const character of line.split("#", 1)[0]) {
      if (character === "[" && ++depth === 2 && rows++ === row) return index;
      if (character === "]" && --depth === 0) return 0;
    }
  }
  return 0;
}
