import type { HilbertSpace } from "../algebra/hilbert-space.js";
import type { Operator } from "../algebra/operator.js";
import { type Sector, type SectorOptions, sector } from "../exact/sector.js";

/** A ready-made Hamiltonian, with the sector that its parameters select. */
export interface Model {
  readonly space: HilbertSpace;
  readonly hamiltonian: Operator;
  /** What selects `sector`. Add to it for a smaller one: `sector(space, { ...symmetries, momentum: [0] })`. */
  readonly symmetries: SectorOptions;
  /** Made on first use, so that a model may have more sites than a sector can. */
  readonly sector: Sector;
}

/** A model that also shows its random ingredients, `draws`. */
export function model<Draws extends object>(
  hamiltonian: Operator,
  symmetries: SectorOptions,
  draws: Draws,
): Model & Draws {
  const { space } = hamiltonian;
  let made: Sector | undefined;
  return {
    ...draws,
    space,
    hamiltonian,
    symmetries,
    get sector(): Sector {
      made ??= sector(space, symmetries);
      return made;
    },
  };
}
