import { printParseErrorCode, visit } from "jsonc-parser";
import { quote } from "../errors.js";
import { syntaxError } from "./text.js";

const CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: "this is no JSON value; keys and text need double quotes",
  PropertyNameExpected: "a key in double quotes must follow; JSON has no trailing comma",
  ValueExpected: "a value is missing; JSON has no trailing comma",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "there is more after the closing brace",
  InvalidCommentToken: "JSON has no comments; TOML has",
  UnexpectedEndOfString: "a closing quote is missing",
};

/**
 * `JSON.parse` for files that people write: errors have a line, and a repeated key does not replace the first.
 * @throws {InputError} at the first fault, or where nesting passes `maxDepth`.
 */
export function parseJson(text: string, maxDepth: number): unknown {
  const open: (Set<string> | undefined)[] = [];
  const refuse = (line: number, column: number, cause: string): never => {
    throw syntaxError(text, line + 1, column + 1, cause);
  };
  const enter = (line: number, column: number, keys?: Set<string>): void => {
    if (open.push(keys) > maxDepth) refuse(line, column, `lists and tables nest deeper than ${maxDepth} levels`);
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => enter(line, column, new Set()),
      onArrayBegin: (_offset, _length, line, column) => enter(line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(key, _offset, _length, line, column) {
        const keys = open.at(-1);
        if (keys?.has(key)) refuse(line, column, `the key ${quote(key)} is given twice`);
        keys?.add(key);
      },
      onError: (code, _offset, _length, line, column) =>
        refuse(line, column, CAUSES[printParseErrorCode(code)] ?? "this is not valid JSON"),
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}
