import { parse, TomlError } from "smol-toml";
import { syntaxError } from "./text.js";

function plainCause({ message, line }: TomlError, text: string): string {
  const cause = message.split("\n")[0].replace("Invalid TOML document: ", "");
  if (cause.includes("redefine")) return "this key or table is given twice";
  if (cause.includes("nested")) return "lists and tables nest too deeply";
  const source = text.split("\n", line)[line - 1] ?? "";
  if (/^\s*[\w.-]+\s*=\s*[A-Za-z]/.test(source))
    return `${cause}; text needs quotes, and true and false are lower case`;
  return cause;
}

/** @throws {InputError} with the line and cause of the first fault, or where nesting passes `maxDepth`. */
export function parseToml(text: string, maxDepth: number): unknown {
  try {
    return parse(text, { maxDepth });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw syntaxError(text, error.line, error.column, plainCause(error, text));
  }
}
