// The files of an `sce` command. All that can be refused is refused before the work.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { stampOf } from "../formats/versions.js";
import type { NamedFile, SceOutcome } from "../jobs/sce/outcome.js";
import { Digests } from "./digests.js";
import { identifierOf, sha256 } from "./provenance.js";
import { RECORD, type TargetOptions, Targets } from "./targets.js";
import { writeFiles } from "./write.js";

const FORMAT = { name: "eigenlattice-sce-result", version: 1 };

/** All that decides the result of a command. */
export interface Sources {
  readonly command: string;
  /** By the part that each plays, such as "data". */
  readonly files: Readonly<Record<string, NamedFile | undefined>>;
  readonly options?: object;
}

export class SceWriter {
  private readonly inputsId: string;
  private readonly origin: object;
  private readonly targets: Targets;

  constructor(
    private readonly options: TargetOptions,
    private readonly names: readonly string[],
    { command, files, options: settings = {} }: Sources,
  ) {
    const read = Object.entries(files).flatMap(([part, file]) =>
      file ? [[part, { name: file.name, sha256: sha256(file.content) }] as const] : [],
    );
    // A file that has only moved gives the same result.
    this.inputsId = identifierOf([command, settings, read.map(([part, file]) => [part, file.sha256])]);
    this.origin = { inputsId: this.inputsId, command, options: settings, inputs: Object.fromEntries(read) };
    this.targets = new Targets(options, { kind: "inputs", id: this.inputsId }, (key) => `--${key}`);
    this.checkTargets();
    this.targets.requireRoom();
  }

  /** The numbers are written first, so that they do not depend on the picture. */
  async write(outcome: SceOutcome<object>): Promise<void> {
    const { out, plot } = this.options;
    this.checkTargets();
    if (out !== undefined) {
      const record = { ...stampOf(FORMAT), ...this.origin, result: outcome.result };
      const digests = new Digests();
      const contents = Object.entries(outcome.files).map(
        ([name, content]) => [name, [...digests.of(name, content())]] as const,
      );
      writeFiles(
        [[RECORD, digests.record(record)] as const, ...contents].map(([name, content]) => ({
          path: join(out, name),
          content,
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
      const isOwn = this.targets.earlierRecord(FORMAT)?.inputsId === this.inputsId;
      for (const name of [RECORD, ...this.names]) this.targets.requireFree("out", join(out, name), () => isOwn);
      this.targets.requireUnedited(this.names);
    }
    this.targets.requireFreePlot();
  }
}
