const cell = (value) => (typeof value === "number" ? `${Number(value.toPrecision(3))}` : (value ?? "–"));

/** `{ title, rows }`, with each row an object of the same keys, as a Markdown table. */
export function formatTable({ title, rows }) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => cell(row[column])))];
  const widths = columns.map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return [title, ...lines.map((line) => `| ${line.map((text, i) => text.padEnd(widths[i])).join(" | ")} |`)].join("\n");
}
