import { EigenlatticeError, InputError, quote } from "../../errors.js";
import type { Report } from "../../formats/report.js";
import type { FileContent } from "../../formats/sce/numbers.js";
import type { PlotDefinition } from "../../plots/definition.js";

/** A file's text or bytes, and the name by which refusals call it. */
export interface NamedFile {
  readonly name: string;
  readonly content: FileContent;
}

/** All that a front end shows of one command. Files and plot are made on request. */
export interface SceOutcome<Result> {
  /** What `--json` prints. */
  readonly result: Result;
  readonly report: Report;
  readonly warnings: readonly string[];
  /** The text of each file, by its name. */
  readonly files: Readonly<Record<string, () => string>>;
  readonly plot?: () => PlotDefinition;
}

/** Every refusal of `parse` starts with the file's name. */
export function parseNamed<T>(file: NamedFile, parse: (content: FileContent) => T): T {
  if (typeof file?.name !== "string" || file.content === undefined) {
    throw new InputError(`A file must be given as { name, content }, not ${quote(file)}.`);
  }
  try {
    return parse(file.content);
  } catch (error) {
    if (error instanceof EigenlatticeError) error.message = `${file.name}: ${error.message}`;
    throw error;
  }
}
