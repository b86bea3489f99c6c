import type { Product } from "../vectors/product.js";
import type { Block, Workspace } from "../workspace.js";

/**
 * A product from a kernel, which `run` calls with the record of assembly/product/fusion.ts and the number of vectors.
 * The kernel's tables hold H / `unit`, and are `square` if x and y lie in one space.
 */
export function fusedProduct(
  workspace: Workspace,
  { square, unit }: { square: boolean; unit: number },
  run: (fusion: Block, count: number) => Float64Array,
): Product {
  return (xs, ys, { a, b, c }) => {
    const fusion = workspace.record("Fusion", { xs, ys, square, count: xs.length, a: a * unit, b, c });
    const overlaps = run(fusion, xs.length);
    workspace.release(fusion);
    return overlaps;
  };
}
