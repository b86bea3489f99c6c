import { readdirSync, readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { readDeclarations } from "../../scripts/api-declarations.mjs";
import { apiPages } from "../../scripts/api-pages.mjs";
import * as main from "../../src/index.js";
import * as node from "../../src/node/index.js";
import * as sce from "../../src/sce.js";

let items = [];
beforeAll(() => {
  items = readDeclarations();
});

test("docs/api is what `npm run docs` writes", () => {
  const stored = readdirSync("docs/api").map((name) => [name, readFileSync(`docs/api/${name}`, "utf8")]);
  expect(Object.fromEntries(stored), "Run `npm run docs`").toEqual(apiPages(items));
});

test.each([
  ["eigenlattice", main],
  ["eigenlattice/node", node],
  ["eigenlattice/sce", sce],
])("it has what %s exports", (entry, source) => {
  const listed = items.filter(({ entries, isType }) => entries.includes(entry) && !isType).map(({ name }) => name);
  expect(listed.sort()).toEqual(Object.keys(source).sort());
});

test("the opening guide cannot name a call that is gone", () => {
  expect(() => apiPages(items.filter(({ name }) => name !== "lowestStates"))).toThrow("names lowestStates");
});

test("every export has a doc comment, or is a type in a signature that has one", () => {
  const explained = new Set(items.filter(({ declarations }) => declarations.some(({ comment }) => comment)));
  for (const { uses } of explained) for (const item of uses) if (item.isType) explained.add(item);
  expect(items.filter((item) => !explained.has(item)).map(({ name, source }) => `${name} in ${source}`)).toEqual([]);
});
