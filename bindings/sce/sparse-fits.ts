import type { Block, Workspace } from "../workspace.js";

interface TriangularProblem {
  /** Square, by columns. */
  readonly triangle: { readonly data: Float64Array };
  readonly target: Float64Array;
}

/** Problems ½ ‖R x − c‖² + threshold · ‖x‖₁ + ½ shift · ‖x‖², side by side on the threads. Each takes 1½ matrices. */
export class SparseFits {
  private first: Block | null = null;
  private readonly results: { x: Block; violation: Block }[] = [];

  constructor(
    private readonly workspace: Workspace,
    problems: readonly TriangularProblem[],
    tolerances: readonly number[],
  ) {
    for (const [index, problem] of [...problems.entries()].reverse()) {
      const { target } = problem;
      const size = target.length;
      const zeros = (doubles: number): Block => workspace.zeros(8 * doubles);
      const [triangle, gram, factor] = [0, 1, 2].map(() => zeros((size * (size + 1)) / 2));
      const [x, support, isHeld, scratch, violation] = [size, size, size, 6 * size, 1].map(zeros);
      const packed = triangle.view(Float64Array);
      for (let j = 0; j < size; j++)
        packed.set(problem.triangle.data.subarray(j * size, j * size + j + 1), (j * (j + 1)) / 2);
      const lists = { triangle, target, x, gram, factor, support, isHeld, violation, scratch };
      const start = { size, tolerance: tolerances[index], held: 0, threshold: 0, shift: 0 };
      this.first = workspace.record("SparseFit", { next: this.first, ...start, ...lists });
      this.results.unshift({ x, violation });
    }
  }

  /** Goes on from the last solutions. `violation` is the largest slope that remains along a coordinate. */
  solve(threshold: number, shift: number, maxSweeps: number): { x: Float64Array; violation: number }[] {
    const record = { first: this.first, threshold, shift, maxSweeps: Math.min(maxSweeps, 2 ** 31) };
    this.workspace.run("descendCoordinates", record, this.results.length, 1);
    return this.results.map(({ x, violation }) => ({
      x: x.view(Float64Array).slice(),
      violation: violation.view(Float64Array)[0],
    }));
  }
}
