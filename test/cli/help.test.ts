import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { CLI } from "../support/command.js";

/** The help of a command, and of all below it. */
function helps(...words) {
  const text = execFileSync(process.execPath, [CLI, ...words, "--help"], { encoding: "utf8" });
  const below = text.match(/^Commands:\n(.+\n)+/m)?.[0].match(/(?<=^ {2})(?!help)[a-z]+/gm) ?? [];
  return [text, ...below.flatMap((name) => helps(...words, name))];
}

test("the help of every command fits 80 columns, and ends with the exit statuses", () => {
  const all = helps();
  expect(all.length).toBeGreaterThan(10);
  expect(all.flatMap((text) => text.split("\n")).filter((line) => line.length > 80)).toEqual([]);
  for (const text of all) expect(text).toMatch(/^Usage: eigenlattice .*\nExit status:\n( {2}.*\n)+$/s);
});
