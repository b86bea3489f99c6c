import { expect, test } from "vitest";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { withWorkspace } from "../../bindings/workspace.js";

test.each([false, true])("a submatrix reads and writes only its own entries (complex: %s)", (complex) => {
  const spread = (entries) => Float64Array.from(entries.flatMap((entry) => (complex ? [entry, 2 * entry] : [entry])));
  withWorkspace((workspace) => {
    const whole = DenseMatrix.zeros(workspace, 3, 4, complex);
    const inner = whole.submatrix(1, 1, 2, 2);
    inner.write(spread([1, 2, 3, 4]));
    whole.write(spread([5, 6, 7]), 3);
    expect(whole.read()).toEqual(spread([0, 0, 0, 0, 1, 2, 0, 3, 4, 5, 6, 7]));
    expect(whole.columnRange(1, 2).read(1)).toEqual(spread([0, 3, 4]));
    expect(inner.read()).toEqual(spread([1, 2, 3, 4]));
    expect(inner.column(1).view(Float64Array)).toEqual(spread([3, 4]));
    expect(inner.withEntries((entries, stride) => entries.slice(stride))).toEqual(spread([3, 4]));
    expect(() => inner.release()).toThrow(/does not hold/);
  });
});
