import type { PackedColumns } from "../../bindings/sce/design.js";
import { requireFinite, requireList } from "../checks.js";
import { InputError } from "../errors.js";
import type { SpinBasis } from "./basis.js";
import { BasisColumns } from "./columns.js";
import { type DesignMatrices, evaluateColumns, type Spins } from "./design.js";

/**
 * E = j0 + Σ J Φ, in eV for the whole supercell. Predictions throw an `InputError` for a wrong number of atoms, a
 * non-number, or a vanishing moment on an atom of the basis. Many configurations in one call share the threads.
 */
export class SpinModel {
  /** One coefficient for each function of the basis. */
  readonly jphi: Float64Array;
  #combined: { readonly jphi: Float64Array; readonly packed: PackedColumns } | undefined;

  constructor(
    readonly basis: SpinBasis,
    readonly j0: number,
    jphi: ArrayLike<number>,
  ) {
    requireFinite("j0", j0);
    const count = basis.functions.length;
    if (jphi?.length !== count)
      throw new InputError(`The basis has ${count} functions, but there are ${jphi?.length ?? "no"} coefficients.`);
    for (let i = 0; i < count; i++) requireFinite(`jphi[${i}]`, jphi[i]);
    this.jphi = Float64Array.from(jphi);
  }

  energies(configurations: readonly Spins[]): Float64Array {
    return this.evaluate(configurations, false).energy.data.map((energy) => this.j0 + energy);
  }

  /** For each configuration, e × ∂E/∂e in eV: x, y, z for each atom. */
  torques(configurations: readonly Spins[]): Float64Array[] {
    const { data } = this.evaluate(configurations, true).torque;
    const length = data.length / configurations.length;
    return configurations.map((_, index) => data.slice(index * length, (index + 1) * length));
  }

  energy(spins: Spins): number {
    return this.energies([spins])[0];
  }

  torque(spins: Spins): Float64Array {
    return this.torques([spins])[0];
  }

  private evaluate(configurations: readonly Spins[], withTorques: boolean): DesignMatrices {
    requireList("configurations", configurations);
    const columns = BasisColumns.of(this.basis);
    // A typed array cannot be frozen, so the caller may have changed a coefficient.
    if (!this.#combined?.jphi.every((value, i) => value === this.jphi[i]))
      this.#combined = { jphi: this.jphi.slice(), packed: columns.combined(this.jphi) };
    return evaluateColumns(columns, this.#combined.packed, configurations, withTorques);
  }
}
