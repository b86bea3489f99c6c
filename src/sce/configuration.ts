import { requireFinite, requireKnownKeys } from "../checks.js";
import { InputError, quote } from "../errors.js";

/** One calculation on the supercell. Lists run over atoms, with x, y, z for each. */
export interface SpinConfiguration {
  /** eV for the whole supercell. */
  readonly energy: number;
  /** Bohr magnetons. */
  readonly moments: Float64Array;
  /** The constraining fields, in eV per Bohr magneton. */
  readonly fields: Float64Array;
}

/** A vector for each atom: as rows [x, y, z], or as one flat list. */
export type AtomVectors = ArrayLike<number> | readonly ArrayLike<number>[];

export interface ConfigurationValues {
  readonly energy: number;
  readonly moments: AtomVectors;
  /** If given, `moments` supplies only the directions, and these are their lengths. */
  readonly lengths?: ArrayLike<number>;
  /** Default: 0. */
  readonly fields?: AtomVectors;
  /** In place of `fields`: the torques (eV) that they are to give. A part along the moment is ignored. */
  readonly torques?: AtomVectors;
}

/** A moment no longer than this has no direction. */
export const VANISHING_MOMENT = 1e-10;

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** A flat, checked copy. */
export function readAtomVectors(name: string, vectors: AtomVectors, atoms?: number): Float64Array {
  if (!isList(vectors)) throw new InputError(`${name} must be a list of vectors, not ${quote(vectors)}.`);
  const inRows = isList(vectors[0]);
  const flat = new Float64Array(inRows ? 3 * vectors.length : vectors.length);
  if (flat.length % 3 !== 0 || (atoms !== undefined && flat.length !== 3 * atoms)) {
    const wanted = atoms === undefined ? "each atom" : `each of ${atoms} atoms`;
    const found = flat.length % 3 ? `${flat.length} numbers` : `${flat.length / 3} vectors`;
    throw new InputError(`${name} must have a vector of 3 numbers for ${wanted}, but has ${found}.`);
  }
  for (let i = 0; i < flat.length; i++) {
    const atom = Math.floor(i / 3);
    let value: unknown = vectors[inRows ? atom : i];
    if (inRows) {
      if (!isList(value) || value.length !== 3)
        throw new InputError(`${name} must have 3 numbers for atom ${atom}, not ${quote(value)}.`);
      value = value[i % 3];
    }
    if (!Number.isFinite(value)) requireFinite(`${name}, at atom ${atom},`, value);
    flat[i] = value as number;
  }
  return flat;
}

/**
 * A checked configuration.
 * @throws {InputError} for a non-number, a negative length, or lists for different numbers of atoms.
 */
export function spinConfiguration(values: ConfigurationValues): SpinConfiguration {
  requireKnownKeys("A configuration", values, ["energy", "moments", "lengths", "fields", "torques"]);
  const { energy, lengths } = values;
  requireFinite("energy", energy);
  let moments = readAtomVectors("moments", values.moments);
  const atoms = moments.length / 3;
  if (lengths !== undefined) {
    if (!isList(lengths) || lengths.length !== atoms)
      throw new InputError(`lengths must have a number for each of ${atoms} atoms, not ${quote(lengths)}.`);
    for (let atom = 0; atom < atoms; atom++) {
      requireFinite(`The length of the moment of atom ${atom}`, lengths[atom], 0);
      if (lengths[atom] > 0 && momentLength(moments, atom) <= VANISHING_MOMENT)
        throw new InputError(`Atom ${atom} has a moment of length ${lengths[atom]}, but no direction.`);
    }
    moments = spinDirections({ moments }).map((component, i) => component * lengths[Math.floor(i / 3)]);
  }
  if (values.torques === undefined) {
    const fields = readAtomVectors("fields", values.fields ?? new Float64Array(3 * atoms), atoms);
    return { energy, moments, fields };
  }
  if (values.fields !== undefined) throw new InputError("A configuration takes fields or torques, not both.");
  const fields = crossProducts(moments, readAtomVectors("torques", values.torques, atoms)).map((component, i) => {
    const length = momentLength(moments, Math.floor(i / 3));
    return length > VANISHING_MOMENT ? component / length ** 2 : 0;
  });
  return { energy, moments, fields };
}

export const momentLength = (moments: Float64Array, atom: number): number =>
  Math.hypot(moments[3 * atom], moments[3 * atom + 1], moments[3 * atom + 2]);

/** The unit vectors along the moments. A vanishing moment gets (0, 0, 1). */
export function spinDirections({ moments }: Pick<SpinConfiguration, "moments">): Float64Array {
  const directions = new Float64Array(moments.length);
  for (let at = 0; at < moments.length; at += 3) {
    const length = momentLength(moments, at / 3);
    if (length <= VANISHING_MOMENT) directions[at + 2] = 1;
    else for (let i = at; i < at + 3; i++) directions[i] = moments[i] / length;
  }
  return directions;
}

/** τ = −m × B in eV, which is 0 for a vanishing moment. */
export function observedTorques({ moments, fields }: SpinConfiguration): Float64Array {
  const torques = crossProducts(fields, moments);
  for (let at = 0; at < moments.length; at += 3)
    if (momentLength(moments, at / 3) <= VANISHING_MOMENT) torques.fill(0, at, at + 3);
  return torques;
}

/** The field across each spin, B − (B·e) e. */
export function transverseFields(configuration: SpinConfiguration): Float64Array {
  const directions = spinDirections(configuration);
  return crossProducts(directions, crossProducts(configuration.fields, directions));
}

function crossProducts(a: Float64Array, b: Float64Array): Float64Array {
  const products = new Float64Array(a.length);
  for (let at = 0; at < a.length; at += 3) {
    products[at] = a[at + 1] * b[at + 2] - a[at + 2] * b[at + 1];
    products[at + 1] = a[at + 2] * b[at] - a[at] * b[at + 2];
    products[at + 2] = a[at] * b[at + 1] - a[at + 1] * b[at];
  }
  return products;
}
