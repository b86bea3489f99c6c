// The files of an `sce` command. All that can be refused is refused before the work.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { InputError } from "../errors.js";
import { underKey } from "../jobs/validate.js";
import type { ThemeName } from "../plots/theme.js";
import type { NamedFile, Outcome } from "../sce/files/outcome.js";
import { renderSvg } from "./save.js";
import { requireWritable, writeFiles } from "./write.js";

export interface OutcomeTargets {
  readonly out?: string;
  readonly plot?: string;
  readonly theme?: ThemeName;
  readonly overwrite?: boolean;
}

const RECORD = "result.json";

export class OutcomeWriter {
  private readonly inputsId: string = "";

  /** `sources` are the files and options that decide the result. */
  constructor(
    private readonly targets: OutcomeTargets,
    private readonly names: readonly string[],
    sources: readonly (NamedFile | object | undefined)[],
  ) {
    const { out, plot, theme } = targets;
    if (theme !== undefined && plot === undefined) throw new InputError("--theme needs --plot.");
    if (out === "") throw new InputError('--out needs a folder, not "".');
    if (out === undefined && plot === undefined) return;
    if (plot !== undefined && !/\.svg$/i.test(plot))
      throw new InputError(`--plot: ${plot} must be a name that ends in .svg.`);
    if (plot !== undefined && out !== undefined && resolve(plot) === resolve(out)) {
      throw new InputError("--plot and --out name the same place.");
    }
    const hash = createHash("sha256");
    for (const source of sources)
      hash.update(source && "content" in source ? source.content : JSON.stringify(source ?? null)).update("\0");
    this.inputsId = hash.digest("hex").slice(0, 16);
    this.checkTargets();
  }

  /** The numbers are written first, so that they do not depend on the picture. */
  async write(outcome: Outcome<object>): Promise<void> {
    const { out, plot, theme } = this.targets;
    this.checkTargets();
    if (out !== undefined) {
      const record = { packageVersion: manifest.version, inputsId: this.inputsId, result: outcome.result };
      const contents = { [RECORD]: () => `${JSON.stringify(record)}\n`, ...outcome.files };
      writeFiles(
        Object.entries(contents).map(([name, content]) => ({
          path: join(out, name),
          content: content(),
          overwrite: existsSync(join(out, name)),
        })),
      );
    }
    if (plot === undefined) return;
    if (!outcome.plot) throw new InputError(`${plot}: There is nothing to draw.`);
    const svg = await renderSvg(outcome.plot(), { theme });
    writeFiles([
      { path: plot, content: `${svg}<!-- Eigenlattice inputs ${this.inputsId} -->\n`, overwrite: existsSync(plot) },
    ]);
  }

  /** A file may be replaced if it is empty, or comes from these same inputs, which give the same numbers again. */
  private checkTargets(): void {
    const { out, plot, overwrite } = this.targets;
    const requireFree = (flag: string, path: string, witness: string): void =>
      underKey(flag, () => {
        if (!requireWritable(path) || overwrite) return;
        if (existsSync(witness) && readFileSync(witness).includes(this.inputsId)) return;
        throw new InputError(
          `${path} does not come from these inputs. Choose another place, or replace it with --overwrite.`,
        );
      });
    if (out !== undefined)
      for (const name of [RECORD, ...this.names]) requireFree("--out", join(out, name), join(out, RECORD));
    if (plot !== undefined) requireFree("--plot", plot, plot);
  }
}
