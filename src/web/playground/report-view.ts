// A report's facts and tables as elements.
import { formatCount } from "../../errors.js";
import type { CsvCell, DataTable } from "../../formats/csv.js";
import type { Report } from "../../formats/report.js";
import { element } from "./dom.js";

const MOST_ROWS = 500;
const MOST_COLUMNS = 40;

const cellText = (cell: CsvCell): string =>
  typeof cell === "number" && !Number.isInteger(cell) ? cell.toPrecision(6) : `${cell ?? ""}`;

export const factList = (facts: Report["facts"]): HTMLElement =>
  element(
    "dl",
    { class: "facts" },
    ...facts.map(([label, value]) => element("div", {}, element("dt", {}, label), element("dd", {}, value))),
  );

/** The first rows and columns of a table, in a region that scrolls, with a note if there are more. */
export function tableView({ columns, rows }: DataTable): HTMLElement {
  const line = (tag: "th" | "td", cells: readonly CsvCell[]): HTMLElement =>
    element("tr", {}, ...cells.slice(0, MOST_COLUMNS).map((cell) => element(tag, {}, cellText(cell))));
  const body = element("tbody", {}, ...rows.slice(0, MOST_ROWS).map((row) => line("td", row)));
  const table = element("table", {}, element("thead", {}, line("th", columns)), body);
  const label = `Table of ${columns.slice(0, 4).join(", ")}`;
  const cuts = [
    rows.length > MOST_ROWS && `${MOST_ROWS} of ${formatCount(rows.length)} rows`,
    columns.length > MOST_COLUMNS && `${MOST_COLUMNS} of ${formatCount(columns.length)} columns`,
  ].filter(Boolean);
  return element(
    "div",
    {},
    element("div", { class: "table-scroll", role: "region", tabindex: 0, "aria-label": label }, table),
    cuts.length > 0 && element("p", { class: "hint" }, `The first ${cuts.join(" and ")} are shown.`),
  );
}

export const reportView = ({ facts, tables }: Report): HTMLElement =>
  element("div", { class: "report" }, factList(facts), ...tables.filter(({ rows }) => rows.length > 0).map(tableView));
