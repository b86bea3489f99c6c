import { add, type Complex, conjugate, ZERO } from "../math/complex.js";
import { range } from "../math/integers.js";
import type { Decoupling, Slot } from "./decoupling.js";
import type { SlotValues } from "./slot-values.js";

export interface SiteOrder {
  readonly density: number;
  /** ⟨Sˣ⟩, ⟨Sʸ⟩, ⟨Sᶻ⟩, on sites of spin ½. */
  readonly moment?: readonly number[];
}

/** From an orbital in cell 0 to one in `cell`: ρ and Γ, or t and Δ. */
export interface BondOrder {
  readonly sites: readonly [number, number];
  readonly orbitals: readonly [string, string];
  readonly cell: readonly number[];
  readonly amplitude: Complex;
  readonly field: Complex;
}

export interface Order {
  readonly sites: SiteOrder[];
  /** The off-diagonal ρ that the interactions reach. */
  readonly bonds: BondOrder[];
  readonly pairs: BondOrder[];
}

export function orderOf({ slots, terms }: Decoupling, amplitudes: SlotValues, fields: SlotValues): Order {
  const { orbitals, lattice } = terms;
  const sites = range(lattice.sitesPerCell).map((site): SiteOrder => {
    let [density, z, raising] = [0, 0, ZERO];
    for (const [at, { kind, i, j, cell, diagonal }] of slots.entries()) {
      const [from, to] = [orbitals[i], orbitals[j]];
      if (kind !== "normal" || from.site !== site || to.site !== site || cell.some(Boolean)) continue;
      const value = amplitudes.get(at);
      if (diagonal) [density, z] = [density + value[0], z + (from.spin ?? 0) * value[0]];
      else if (from.orbital === to.orbital) raising = add(raising, from.spin === -0.5 ? value : conjugate(value));
    }
    const hasSpinHalf =
      orbitals.some((orbital) => orbital.site === site && orbital.spin === 0.5) &&
      !orbitals.some((orbital) => orbital.site === site && orbital.spin === 1.5);
    return { density, ...(hasSpinHalf && { moment: [...raising, z] }) };
  });
  const listed = (wanted: Slot["kind"]): BondOrder[] =>
    slots.flatMap(({ kind, i, j, cell, diagonal }, at): BondOrder[] => {
      if (kind !== wanted || diagonal) return [];
      const [from, to] = [orbitals[i], orbitals[j]];
      return [
        {
          sites: [from.site, to.site],
          orbitals: [from.name, to.name],
          cell,
          amplitude: amplitudes.get(at),
          field: fields.get(at),
        },
      ];
    });
  return { sites, bonds: listed("normal"), pairs: listed("pairing") };
}
