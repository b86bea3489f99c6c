import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { encodeNpy } from "../../src/formats/npy.js";
import * as el from "../../src/index.js";
import { loadNpz, saveMatrix, saveNpz } from "../../src/node/index.js";
import { hasSciPy, python, scratchFolders } from "../support/python.js";

const scratch = scratchFolders();

test.skipIf(!hasSciPy)("NumPy opens every kind of value", () => {
  const folder = scratch();
  saveNpz(`${folder}/a.npz`, {
    number: 0.1,
    nested: [
      [1, 2, 3],
      [4, 5, 6],
    ],
    none: [],
    words: BigUint64Array.of(2n ** 64n - 1n),
    "texts ψ": ["a", "𝓗'\n"],
    vector: new el.Vector(2, true, Float64Array.of(1, 2, 3, 4)),
    matrix: new el.Matrix(2, 3, false, Float64Array.of(0, 1, 2, 3, 4, 5, 6).subarray(1)),
  });
  expect(python(folder, "out = {k: f'{v.dtype} {v.tolist()}' for k, v in np.load('a.npz').items()}")).toEqual({
    number: "float64 0.1",
    nested: "float64 [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]",
    none: "float64 []",
    words: "uint64 [18446744073709551615]",
    "texts ψ": `<U3 ['a', "𝓗'\\n"]`,
    vector: "complex128 [(1+2j), (3+4j)]",
    matrix: "float64 [[1.0, 3.0, 5.0], [2.0, 4.0, 6.0]]",
  });
});

test.skipIf(!hasSciPy)("what NumPy saves is read, and a pickle is refused", () => {
  const folder = scratch();
  python(
    folder,
    `arrays = dict(z=np.array([[1 + 2j, 3]]), n=np.arange(2), t='é', zeros=np.zeros(100000), none=np.zeros(0))
np.savez('plain', **arrays); np.savez_compressed('packed', **arrays); np.savez('pickle', a=np.array([{}])); out = 0`,
  );
  for (const name of ["plain", "packed"]) {
    const { z, n, t, zeros, none } = loadNpz(`${folder}/${name}.npz`);
    expect(z).toEqual({ shape: [1, 2], complex: true, columnMajor: false, data: Float64Array.of(1, 2, 3, 0) });
    expect([n.data, t.data, zeros.shape, none.shape]).toEqual([BigInt64Array.of(0n, 1n), ["é"], [100000], [0]]);
  }
  expect(() => loadNpz(`${folder}/packed.npz`, { maxBytes: 100_000 })).toThrow(/arrays take 782 KiB/);
  expect(() => loadNpz(`${folder}/plain.npz`, { maxBytes: 100_000 })).toThrow(/file is larger than/);
  expect(() => loadNpz(`${folder}/pickle.npz`)).toThrow(/pickle.npz: "a" has the type "\|O"/);
});

const archive = el.toNpz({ a: [1.5, 2.5] });

test("an archive cut off anywhere is refused, and a changed byte never changes a number", () => {
  for (let at = 0; at < archive.length; at++) {
    expect(() => el.parseNpz(archive.subarray(0, at))).toThrow(at > 1 ? /cut off/ : el.InputError);
    let arrays: object;
    try {
      arrays = el.parseNpz(archive.with(at, archive[at] ^ 0x81));
    } catch (error) {
      expect(error).toBeInstanceOf(el.EigenlatticeError);
      continue;
    }
    expect(Object.values(arrays).map(({ data }) => [...data])).toEqual([[1.5, 2.5]]);
  }
});

test("foreign files and false sizes are refused", () => {
  expect(() => el.parseNpz(readFileSync("package.json"))).toThrow(/not an .npz archive/);
  expect(() => el.parseNpz(zipSync({ "a.xml": new Uint8Array(3) }))).toThrow(/holds "a.xml"/);
  const npy = Buffer.from(encodeNpy("a", { shape: [1], data: Float64Array.of(1) }));
  npy.write("(99999999999,), }", npy.indexOf("(1,)"));
  expect(() => el.parseNpz(zipSync({ "a.npy": npy }))).toThrow(/states the shape \[99999999999\]/);
  const packed = Buffer.from(zipSync({ "a.npy": npy }));
  for (const [size, cause] of [
    [2 ** 30, /cannot have the size/],
    [2 ** 32 - 1, /limit is 2 GiB/],
  ]) {
    packed.writeUInt32LE(size, packed.indexOf("PK\x01\x02") + 24);
    expect(() => el.parseNpz(packed)).toThrow(cause);
  }
  expect(() => el.toNpz({ "../a": 1 })).toThrow(/no slash/);
  expect(() => el.toNpz({ a: [[1], [2, 3]] })).toThrow(/differ in length/);
});

test.skipIf(!hasSciPy)("SciPy reads Matrix Market files: sparse and dense, real and complex", () => {
  const folder = scratch();
  const space = el.hilbertSpace(2, el.spin());
  const [source, target] = [el.sector(space, { sz: 0 }), el.sector(space)];
  for (const [name, value] of Object.entries({ real: 0.1, complex: [0.1, -2] })) {
    const raising = el.term(space, "S+", { on: [[0]], value });
    const comment = "two\nlines";
    saveMatrix(`${folder}/sparse-${name}.mtx`, el.sparseMatrix(raising, source, { target }), { comment });
    saveMatrix(`${folder}/dense-${name}.mtx`, el.denseMatrix(raising, source, { target }));
  }
  const read = python(
    folder,
    `import scipy.io, scipy.sparse as sp
found = [sp.coo_matrix(scipy.io.mmread(f'{a}-{b}.mtx')) for b in ['real', 'complex'] for a in ['sparse', 'dense']]
out = [f'{m.shape} {m.row} {m.col} {m.data.tolist()}' for m in found]`,
  );
  expect(read).toEqual(["0.1", "0.1", "(0.1-2j)", "(0.1-2j)"].map((value) => `(4, 2) [3] [1] [${value}]`));
});
