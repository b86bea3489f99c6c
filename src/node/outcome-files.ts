// The files of an `sce` command. All that can be refused is refused before the work.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { InputError } from "../errors.js";
import type { NamedFile, Outcome } from "../sce/files/outcome.js";
import { type TargetOptions, Targets } from "./targets.js";
import { writeFiles } from "./write.js";

const RECORD = "result.json";

export class OutcomeWriter {
  private readonly inputsId: string;
  private readonly targets: Targets;

  /** `sources` are the files and options that decide the result. */
  constructor(
    private readonly options: TargetOptions,
    private readonly names: readonly string[],
    sources: readonly (NamedFile | object | undefined)[],
  ) {
    const hash = createHash("sha256");
    for (const source of sources)
      hash.update(source && "content" in source ? source.content : JSON.stringify(source ?? null)).update("\0");
    this.inputsId = hash.digest("hex").slice(0, 16);
    this.targets = new Targets(options, { kind: "inputs", id: this.inputsId }, (key) => `--${key}`);
    this.checkTargets();
  }

  /** The numbers are written first, so that they do not depend on the picture. */
  async write(outcome: Outcome<object>): Promise<void> {
    const { out, plot } = this.options;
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
    await this.targets.writePlot(() => {
      if (!outcome.plot) throw new InputError(`${plot}: There is nothing to draw.`);
      return outcome.plot();
    });
  }

  private checkTargets(): void {
    const { out } = this.options;
    if (out !== undefined) {
      const record = join(out, RECORD);
      const isOwn = (): boolean => existsSync(record) && readFileSync(record).includes(this.inputsId);
      for (const name of [RECORD, ...this.names]) this.targets.requireFree("out", join(out, name), isOwn);
    }
    this.targets.requireFreePlot();
  }
}
