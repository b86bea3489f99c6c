// Compiles assembly/ into both builds and describes each kernel's argument record for bindings/.
import asc from "assemblyscript/asc";

const FIELD_TYPES = { usize: "address", u32: "u32", i32: "u32", bool: "bool", f64: "f64", u64: "u64" };
const TYPESCRIPT_TYPES = { address: "Address", u32: "number", bool: "boolean", f64: "number", u64: "bigint" };

function describeRecord(type, records) {
  const { name, members, nextMemoryOffset } = type.classReference;
  if (records.has(name)) return name;
  const fields = [];
  records.set(name, { bytes: nextMemoryOffset, fields });
  for (const [field, member] of members ?? []) {
    const property = member.instance;
    if (!property?.isField) continue;
    const nested = property.type.classReference && describeRecord(property.type, records);
    const kind = nested ? "address" : FIELD_TYPES[property.type.toString()];
    if (!kind) throw new Error(`${name}.${field} has type ${property.type}, which bindings cannot write`);
    fields.push({ name: field, kind, offset: property.memoryOffset });
  }
  return name;
}

const exportsOf = (file) => [...(file.exports ?? []), ...(file.exportsStar ?? []).flatMap(exportsOf)];

async function compile(target) {
  const build = { kernels: new Map(), records: new Map() };
  let program;
  const inspect = {
    afterInitialize(initialized) {
      program = initialized;
    },
    afterCompile() {
      const entry = [...program.filesByName.values()].find((file) => file.internalName === "assembly/index");
      for (const [name, prototype] of exportsOf(entry)) {
        const [kernel] = prototype.instances.values();
        build.kernels.set(name, describeRecord(kernel.signature.parameterTypes[0], build.records));
      }
    },
  };
  const { error, stderr } = await asc.main(
    ["--target", target, "--outFile", "kernels.wasm", "--textFile", "kernels.wat"],
    {
      transforms: [inspect],
      writeFile(name, contents) {
        build[name.endsWith(".wasm") ? "binary" : "text"] = contents;
      },
    },
  );
  if (error) throw new Error(`${stderr}`);
  // Threads share one memory, so static data, a heap or a shadow stack would be overwritten by all at once.
  const unsafe = build.text.match(/^ \((global .*\(mut|data) .*/m);
  if (unsafe)
    throw new Error(`Kernels must keep no state of their own, but the module has: ${unsafe[0].slice(0, 200)}`);
  return build;
}

function layoutSource({ kernels, records }) {
  const member = ({ name, kind }) => `readonly ${name}: ${TYPESCRIPT_TYPES[kind]};`;
  const types = [...records].map(([name, { fields }]) => `  ${name}: { ${fields.map(member).join(" ")} };\n`);
  const table = (map) => JSON.stringify(Object.fromEntries(map), null, 2);
  return `import type { Address, RecordLayout } from "../records.js";
export interface Records {\n${types.join("")}}
export const RECORDS: Record<keyof Records, RecordLayout> = ${table(records)};
export const KERNELS = ${table(kernels)} as const;
`;
}

/** The sources of the generated modules, by file name. */
export async function compileKernels() {
  const [threaded, single] = await Promise.all([compile("threaded"), compile("single")]);
  const constant = (name, { binary }) =>
    `export const ${name}: string = "${Buffer.from(binary).toString("base64")}";\n`;
  return {
    "layout.ts": layoutSource(threaded),
    "binaries.ts": constant("THREADED", threaded) + constant("SINGLE", single),
    "kernels.wat": threaded.text,
  };
}
