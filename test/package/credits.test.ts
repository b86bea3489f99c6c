import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (path) => readFileSync(path, "utf8");
const notices = ["dist", "dist/browser"].map((folder) => read(`${folder}/THIRD-PARTY-NOTICES.txt`));
const page = read("docs/credits.md");
const credited = [...page.matchAll(/^\| `(.*?)` \| (.*?) \|/gm)];

test("the credits name every dependency, each with the licence under which it is bundled", () => {
  const bundled = notices.flatMap((text) => text.split("\n")).map((line) => line.replace(/ \d[\d.]* /, " "));
  expect(credited.map(([, name, license]) => `${name} (${license})`).filter((line) => !bundled.includes(line))).toEqual(
    [],
  );
  expect(
    Object.keys(JSON.parse(read("package.json")).dependencies).filter((name) => !page.includes(`\`${name}\``)),
  ).toEqual([]);
});

test("every folder with the kernels passes on AssemblyScript's notice, as the Apache License asks", () => {
  for (const text of notices) expect(text.includes(read("node_modules/assemblyscript/NOTICE"))).toBe(true);
});

test("the list of crates is that of the installed moyo, and has each that its binary names", () => {
  const { version, parts } = JSON.parse(read("scripts/compiled-in.json"))["@spglib/moyo-wasm"];
  const folder = "node_modules/@spglib/moyo-wasm";
  const advice = "Renew scripts/compiled-in.json from the Cargo.lock of moyo's release";
  expect(JSON.parse(read(`${folder}/package.json`)).version, advice).toBe(version);
  // The messages of panics keep the paths of their source files.
  const paths = read(`${folder}/moyo_wasm_bg.wasm`).matchAll(/\/([a-z][\w-]*)-\d+\.\d+\.\d+\/src\//g);
  const named = [...new Set(Array.from(paths, ([, crate]) => crate))];
  expect(named).toContain("nalgebra");
  expect(parts.flatMap(({ names }) => names)).toEqual(expect.arrayContaining(named));
});

test("every folder has the notices of what is compiled in or embedded as text", () => {
  const crates = ["nalgebra, simba (Apache-2.0)", "2019 Cloudflare", "The terms of MIT"];
  const kernels = ["musl (MIT)", "Sun Microsystems", "@assemblyscript/loader"];
  for (const text of notices) for (const part of [...crates, ...kernels, "pure-rand"]) expect(text).toContain(part);
});
