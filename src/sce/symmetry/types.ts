import type { Rows } from "../../lattice/geometry.js";

/** The map f → W f + t of fractional coordinates. Matrices are lists of rows. */
export interface CrystalOperation {
  /** W, of integers. */
  readonly rotation: Rows;
  /** t, modulo the supercell. */
  readonly translation: readonly number[];
  /** R, the orthogonal matrix that turns Cartesian positions. */
  readonly cartesian: Rows;
  /** det(R) R, which turns spins. */
  readonly spinRotation: Rows;
  /** The atom onto which each atom moves. */
  readonly permutation: readonly number[];
}

/** The symmetry of a supercell, without regard to spins. */
export interface CrystalSymmetry {
  /** The crystal's number in the International Tables. */
  readonly number: number;
  /** Its Hermann–Mauguin symbol. */
  readonly symbol: string;
  /** All operations that preserve the supercell's lattice. The pure translations come first, led by the identity. */
  readonly operations: readonly CrystalOperation[];
  /** One operation for each rotation. */
  readonly representatives: readonly CrystalOperation[];
  /** The pure translations as permutations of the atoms, the identity first. */
  readonly translations: readonly (readonly number[])[];
  /** The lowest atom of each orbit of the pure translations. */
  readonly primitiveAtoms: readonly number[];
}
