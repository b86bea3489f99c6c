// A coupling's products as text and as LaTeX.
import { formatComplex } from "../../math/complex.js";
import { formatSpin } from "../sites/building.js";
import type { Monomial, Segment } from "./monomial.js";
import { type CouplingPattern, FIELDS, isVariable } from "./pattern.js";

const hasSum = ({ factors }: Segment): boolean =>
  factors.some(
    (pattern) =>
      pattern.kind &&
      FIELDS[pattern.kind].some(
        (field) => isVariable(pattern[field]) || (pattern[field] === undefined && field !== "nambu"),
      ),
  );

const shown = (value: string | number | undefined): string =>
  value === undefined ? "*" : isVariable(value) ? value.slice(1) : `${value}`;

function spinText(spin: CouplingPattern["spin"]): string {
  if (typeof spin !== "number") return shown(spin);
  return spin === 0.5 ? "↑" : spin === -0.5 ? "↓" : formatSpin(spin);
}

function scripts(pattern: CouplingPattern): { body: string; above: string; below: string[] } {
  const { kind, name, statistics, nambu, orbital, spin, tag, direction } = pattern;
  if (kind === "spin") return { body: "S", above: shown(tag), below: [] };
  if (kind === "phonon") return { body: shown(tag), above: shown(direction), below: [] };
  if (name !== undefined) return { body: name, above: "", below: [] };
  const above = nambu === "create" ? "†" : nambu === "annihilate" ? "" : shown(nambu);
  return { body: statistics === "boson" ? "b" : "c", above, below: [shown(orbital), spinText(spin)] };
}

export function couplingText({ value, segments }: Monomial): string {
  const factorText = (pattern: CouplingPattern): string => {
    const { body, above, below } = scripts(pattern);
    return `${body}${above}${below.length ? `[${below.join(", ")}]` : ""}(${shown(pattern.point)})`;
  };
  const parts = segments.map((segment) => {
    const factors = segment.factors.map(factorText).join(" ");
    if (!hasSum(segment)) return factors;
    return `Σ${segment.where ? `{${segment.text ?? "…"}}` : ""} ${factors}`;
  });
  return `${formatComplex(value)} ${parts.join(" · ")}`;
}

const ESCAPES: Record<string, string> = { "\\": "\\backslash ", "^": "\\hat{}", "~": "\\sim ", "†": "\\dagger" };
const escaped = (text: string): string => text.replace(/[\\^~†{}_%$#&]/g, (sign) => ESCAPES[sign] ?? `\\${sign}`);

export function couplingLatex({ value, segments }: Monomial): string {
  const factorLatex = (pattern: CouplingPattern): string => {
    const { body, above, below } = scripts(pattern);
    return `${escaped(body)}${above && `^{${escaped(above)}}`}_{${escaped([shown(pattern.point), ...below].join(", "))}}`;
  };
  const parts = segments.map((segment) => {
    const factors = segment.factors.map(factorLatex).join(" ");
    if (!hasSum(segment)) return factors;
    const summed = `\\sum${segment.where ? `_{${escaped(segment.text ?? "…")}}` : ""} ${factors}`;
    return segments.length > 1 ? `\\left(${summed}\\right)` : summed;
  });
  const number = formatComplex(value, 6).replace(/e\+?(-?\d+)/g, " \\times 10^{$1}");
  return `${number === "1" ? "" : number === "-1" ? "-" : `${number} `}${parts.join(" ")}`;
}
