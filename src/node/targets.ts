// Where a command's results may go. Every command that writes follows these rules, and applies them before its work.

import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { requireReadableVersion, type StoredFormat } from "../formats/versions.js";
import { underKey } from "../jobs/validate.js";
import type { PlotDefinition } from "../plots/definition.js";
import { THEMES, type ThemeName } from "../plots/theme.js";
import { RECORD, StoredDigests } from "./digests.js";
import { sha256 } from "./provenance.js";
import { renderSvg } from "./save.js";
import { requireRoom, requireWritable, writeFiles } from "./write.js";

export { RECORD };

/** A plot ends with the digest of all that comes before it, and then with its origin. */
const digestLine = (svg: string): string => `<!-- SHA-256 ${sha256(svg)} -->\n`;

function isEditedPlot(text: string): boolean {
  const at = text.lastIndexOf("<!-- SHA-256 ");
  const [svg, rest] = [text.slice(0, at), text.slice(at)];
  return at >= 0 && !(rest.startsWith(digestLine(svg)) && rest.split("\n").length === 3);
}

const EDITED = "has been changed since it was written";

export interface TargetOptions {
  readonly out?: string;
  readonly plot?: string;
  readonly theme?: ThemeName;
  readonly overwrite?: boolean;
}

/** What decides a result: the same origin gives the same numbers again, so it may replace its own files. */
export interface Origin {
  readonly kind: "job" | "inputs";
  readonly id: string;
}

function parsedOrNothing(path: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

export class Targets {
  private readonly plotSignature: string;
  private readonly stranger: string;

  /** `spell` gives an option's name as the user wrote it. */
  constructor(
    private readonly options: TargetOptions,
    origin: Origin,
    private readonly spell: (key: keyof TargetOptions) => string,
  ) {
    const { out, plot, theme } = options;
    this.plotSignature = `<!-- Eigenlattice ${origin.kind} ${origin.id} -->\n`;
    this.stranger = origin.kind === "job" ? "this job did not write" : "does not come from these inputs";
    if (theme !== undefined && plot === undefined) throw new InputError(`${spell("theme")} needs ${spell("plot")}.`);
    if (theme !== undefined) requireOneOf(spell("theme"), theme, Object.keys(THEMES));
    if (out !== undefined && (typeof out !== "string" || !out)) {
      throw new InputError(`${spell("out")} needs a folder, not ${quote(out)}.`);
    }
    if (plot !== undefined && (!/\.svg$/i.test(plot) || (out !== undefined && resolve(out) === resolve(plot)))) {
      throw new InputError(`${spell("plot")} writes SVG, so it needs a file named *.svg, not ${quote(plot)}.`);
    }
  }

  /**
   * The record that the folder holds, if it is of this format.
   * @throws {InputError} if a later release wrote it, unless it is to be replaced anyway.
   */
  earlierRecord(format: StoredFormat): Record<string, unknown> | undefined {
    const { out, overwrite } = this.options;
    if (out === undefined) return undefined;
    const path = join(out, RECORD);
    return underKey(this.spell("out"), () => {
      const record = requireWritable(path) ? parsedOrNothing(path) : undefined;
      if (!record?.packageVersion || (record.format ?? format.name) !== format.name) return undefined;
      if (!overwrite) requireReadableVersion(path, format, record.formatVersion ?? 1);
      return record;
    });
  }

  /** A file may be replaced if it is empty, or is the origin's own. */
  requireFree(key: "out" | "plot", path: string, isOwn: () => boolean, owner = this.stranger): void {
    underKey(this.spell(key), () => {
      if (!requireWritable(path) || this.options.overwrite || isOwn()) return;
      throw new InputError(
        `${path} is a file that ${owner}. Choose another place, or replace it with ${this.spell("overwrite")}.`,
      );
    });
  }

  /** Refuses those of the folder's files that the user has changed. `isOwn` knows one that is newer than the record. */
  requireUnedited(names: readonly string[], isOwn = (_path: string): boolean => false): void {
    const { out } = this.options;
    if (out === undefined) return;
    let digests: StoredDigests | undefined;
    for (const name of [RECORD, ...names]) {
      const path = join(out, name);
      const isUnedited = (): boolean => {
        digests ??= new StoredDigests(out);
        return isOwn(path) || !digests.isEdited(name);
      };
      this.requireFree("out", path, isUnedited, EDITED);
    }
  }

  /** `bytes` is the least that the folder's files will take. To be called before the work only. */
  requireRoom(bytes = 1): void {
    const { out, plot } = this.options;
    if (out !== undefined) underKey(this.spell("out"), () => requireRoom(join(out, RECORD), bytes));
    if (plot !== undefined) underKey(this.spell("plot"), () => requireRoom(plot, 1));
  }

  requireFreePlot(): void {
    const { plot } = this.options;
    if (plot === undefined) return;
    this.requireFree("plot", plot, () => readFileSync(plot, "latin1").endsWith(this.plotSignature));
    this.requireFree("plot", plot, () => !isEditedPlot(readFileSync(plot, "utf8")), EDITED);
  }

  /** Does nothing unless a plot was asked for. */
  async writePlot(define: () => PlotDefinition): Promise<void> {
    const { plot, theme } = this.options;
    if (plot === undefined) return;
    const svg = await renderSvg(define(), { theme });
    writeFiles([{ path: plot, content: svg + digestLine(svg) + this.plotSignature, overwrite: existsSync(plot) }]);
  }
}
