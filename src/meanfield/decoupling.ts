// Wick's theorem as a table: which amplitudes feed which fields.
import type { Operator } from "../algebra/operator.js";
import { BlochModel, nambuModel } from "../bands/bloch-model.js";
import {
  addTerms,
  compareModes,
  type FermionTerms,
  fermionTerms,
  type Hopping,
  type Mode,
  opposite,
  reversed,
  squarifiedCell,
} from "../bands/fermion-terms.js";
import { requireList, requireOneOf } from "../checks.js";
import { InputError } from "../errors.js";
import type { Cell } from "../lattice/lattice.js";
import { remember } from "../math/collections.js";
import {
  add,
  type Complex,
  conjugate,
  isZero,
  multiply,
  type Scalar,
  scale,
  toComplex,
  ZERO,
} from "../math/complex.js";
import { SlotValues } from "./slot-values.js";

export const CHANNELS = ["hartree", "fock", "pairing"] as const;
export type Channel = (typeof CHANNELS)[number];

/** It adds coefficient × the amplitude of `slot`, or of its conjugate. The sign of a reversed t is in the coefficient. */
export interface Source {
  readonly slot: number;
  readonly coefficient: Complex;
  readonly conjugated: boolean;
}

/** Holds ρ = ⟨c†_j(cell) c_i(0)⟩ and Γ if it is normal, or t = ⟨c_j(cell) c_i(0)⟩ and Δ. */
export interface Slot {
  readonly kind: "normal" | "pairing";
  readonly i: number;
  readonly j: number;
  readonly cell: Cell;
  /** From orbital i to orbital j, in fractional coordinates. */
  readonly displacement: readonly number[];
  readonly diagonal: boolean;
  readonly sources: Source[];
}

/** Amplitudes by the names of their orbitals, which carry over to another grid, temperature or model. */
export type MeanFieldHint = readonly {
  readonly kind: Slot["kind"];
  readonly from: string;
  readonly to: string;
  readonly cell: Cell;
  readonly value: Scalar;
}[];

/** A model with its interactions decoupled. The first slots are the densities of the orbitals, in their order. */
export class Decoupling {
  readonly slots: Slot[] = [];
  private readonly indices = new Map<string, number>();

  /** @internal Use `decouple`. */
  constructor(
    readonly terms: FermionTerms,
    readonly channels: readonly Channel[] = CHANNELS,
  ) {
    requireList("channels", channels);
    for (const [at, channel] of channels.entries()) requireOneOf(`channels[${at}]`, channel, CHANNELS);
    const home = (orbital: number): Mode => ({ orbital, cell: terms.lattice.vectors.map(() => 0) });
    for (const orbital of terms.orbitals.keys()) this.locate("normal", home(orbital), home(orbital));
    // The transverse moments are reported even where no interaction reads them.
    for (const [i, { site, orbital, spin }] of terms.orbitals.entries()) {
      if (spin !== -0.5) continue;
      const j = terms.orbitals.findIndex((up) => up.site === site && up.orbital === orbital && up.spin === 0.5);
      if (j >= 0) this.locate("normal", home(i), home(j));
    }
    for (const { i, j, cell } of terms.pairings) this.locate("pairing", home(i), { orbital: j, cell });
    for (const { modes, value, diagonal } of terms.interactions) {
      const [a, b, c, d] = modes;
      // A diagonal term is half of itself plus the conjugate.
      const v = diagonal ? scale(value, 0.5) : value;
      this.addNormal(a, c, v, d, b);
      this.addNormal(a, d, scale(v, -1), c, b);
      this.addNormal(b, c, scale(v, -1), d, a);
      this.addNormal(b, d, v, c, a);
      if (!channels.includes("pairing")) continue;
      const [left, right] = [this.locate("pairing", a, b), this.locate("pairing", c, d)];
      const signed = scale(v, left.flipped === right.flipped ? 1 : -1);
      this.addSource(left.slot, right.slot, signed, false);
      this.addSource(right.slot, left.slot, conjugate(signed), false);
    }
  }

  /**
   * The decoupling with further terms, in the same channels. Its slots may differ: a hint carries amplitudes over.
   * @throws {InputError} as `decouple` does, and if the operator has another cell.
   */
  plus(operator: Operator): Decoupling {
    return new Decoupling(addTerms(this.terms, fermionTerms(operator)), this.channels);
  }

  /** The same slots with unit lattice vectors and every orbital at the origin, so that its matrices are periodic in k. */
  squarified(): Decoupling {
    return new Decoupling({ ...this.terms, ...squarifiedCell(this.terms) }, this.channels);
  }

  /** Values from a function of the slot, by default zeros. A diagonal slot keeps only the real part. */
  values(of: (slot: Slot, index: number) => Scalar = () => 0): SlotValues {
    const data = new Float64Array(2 * this.slots.length);
    for (const [index, slot] of this.slots.entries()) {
      const [re, im] = toComplex("The value of a slot", of(slot, index));
      data[2 * index] = re;
      data[2 * index + 1] = slot.diagonal ? 0 : im;
    }
    return new SlotValues(data);
  }

  /** Whether there is a finite value for each slot, and a real one for each diagonal slot. */
  isValid(values: SlotValues): boolean {
    if (!(values instanceof SlotValues) || values.length !== this.slots.length) return false;
    const { data } = values;
    return data.every(Number.isFinite) && this.slots.every(({ diagonal }, at) => !diagonal || data[2 * at + 1] === 0);
  }

  /** The fields Γ and Δ that these amplitudes make. */
  fields(amplitudes: SlotValues): SlotValues {
    this.requireValid("amplitudes", amplitudes);
    return this.values(({ sources }) =>
      sources.reduce((total, { slot, coefficient, conjugated }) => {
        const amplitude = amplitudes.get(slot);
        return add(total, multiply(coefficient, conjugated ? conjugate(amplitude) : amplitude));
      }, ZERO),
    );
  }

  /** @internal The fields without Δ. */
  normalPart(fields: SlotValues): SlotValues {
    return this.values(({ kind }, at) => (kind === "normal" ? fields.get(at) : 0));
  }

  /** The expectation value per cell of the fields' part of the trial Hamiltonian. */
  fieldEnergy({ data: field }: SlotValues, { data }: SlotValues): number {
    return this.slots.reduce(
      (total, { diagonal }, at) =>
        total + (diagonal ? 1 : 2) * (field[2 * at] * data[2 * at] + field[2 * at + 1] * data[2 * at + 1]),
      0,
    );
  }

  /**
   * The trial Hamiltonian T + Γ − μ as a hopping model: in Nambu form if anything pairs, or if `nambu` asks for it.
   * With `fieldsOnly` the model's own quadratic terms are left out, so that the blocks of its matrix are Γ(k) and Δ(k).
   */
  freeze(fields: SlotValues, chemicalPotential = 0, { nambu = false, fieldsOnly = false } = {}): BlochModel {
    this.requireValid("fields", fields);
    const { lattice, orbitals } = this.terms;
    const hoppings: Hopping[] = fieldsOnly ? [] : [...this.terms.hoppings];
    const pairings: Hopping[] = fieldsOnly ? [] : [...this.terms.pairings];
    for (const [index, { kind, i, j, cell, diagonal }] of this.slots.entries()) {
      // Apart from the field and before it, so that μ cancels a shifted zero of energy with no loss of digits.
      if (diagonal && chemicalPotential !== 0) hoppings.push({ i, j, cell, value: [-chemicalPotential, 0] });
      const term = { i, j, cell, value: fields.get(index) };
      if (isZero(term.value)) continue;
      if (kind === "pairing") pairings.push(term);
      else hoppings.push(term, ...(diagonal ? [] : [reversed(term)]));
    }
    if (nambu || pairings.length > 0) return nambuModel({ lattice, orbitals, hoppings, pairings });
    return new BlochModel(lattice, orbitals, hoppings);
  }

  toHint(amplitudes: SlotValues): MeanFieldHint {
    this.requireValid("amplitudes", amplitudes);
    return this.slots.map(({ kind, i, j, cell }, at) => ({
      kind,
      from: this.nameOf(i),
      to: this.nameOf(j),
      cell,
      value: amplitudes.get(at),
    }));
  }

  /** Missing entries give 0 and extra ones are ignored. A reversed entry gives ρ* or −t. */
  fromHint(hint: MeanFieldHint): SlotValues {
    requireList("hint", hint);
    const known = new Map<string, Complex>();
    for (const [at, entry] of hint.entries()) {
      requireList(`hint[${at}].cell`, entry?.cell);
      const { kind, from, to, cell } = entry;
      const value = toComplex(`hint[${at}].value`, entry.value);
      known.set(`${[kind, to, from, opposite(cell)]}`, kind === "normal" ? conjugate(value) : scale(value, -1));
      known.set(`${[kind, from, to, cell]}`, value);
    }
    return this.values(({ kind, i, j, cell }) => known.get(`${[kind, this.nameOf(i), this.nameOf(j), cell]}`) ?? 0);
  }

  /** @internal */
  requireValid(name: string, values: SlotValues): void {
    if (this.isValid(values)) return;
    throw new InputError(
      `${name} must hold ${this.slots.length} finite values, one for each slot, and real ones on the diagonal.`,
    );
  }

  private nameOf(orbital: number): string {
    const { name, site } = this.terms.orbitals[orbital];
    return `${name}[${site}]`;
  }

  private locate(kind: Slot["kind"], first: Mode, second: Mode): { slot: number; flipped: boolean } {
    const order = compareModes(first, second);
    const [from, to] = order > 0 ? [second, first] : [first, second];
    const [i, j, cell] = [from.orbital, to.orbital, to.cell.map((x, axis) => x - from.cell[axis])];
    const slot = remember(this.indices, `${[kind, i, j, cell]}`, () => {
      const { orbitals } = this.terms;
      const displacement = cell.map((x, axis) => x + orbitals[j].position[axis] - orbitals[i].position[axis]);
      return this.slots.push({ kind, i, j, cell, displacement, diagonal: order === 0, sources: [] }) - 1;
    });
    return { slot, flipped: order > 0 };
  }

  /** Γ_ab += v ρ_cd, and the conjugate of that to Γ_ba. */
  private addNormal(a: Mode, b: Mode, v: Complex, c: Mode, d: Mode): void {
    const onDiagonal = compareModes(a, b) === 0;
    if (!this.channels.includes(onDiagonal && compareModes(c, d) === 0 ? "hartree" : "fock")) return;
    const [target, source] = [this.locate("normal", a, b), this.locate("normal", c, d)];
    if (!target.flipped) this.addSource(target.slot, source.slot, v, source.flipped);
    if (target.flipped || onDiagonal) this.addSource(target.slot, source.slot, conjugate(v), !source.flipped);
  }

  private addSource(target: number, slot: number, value: Complex, asConjugate: boolean): void {
    const { sources } = this.slots[target];
    const conjugated = asConjugate && !this.slots[slot].diagonal;
    const at = sources.findIndex((source) => source.slot === slot && source.conjugated === conjugated);
    const coefficient = at < 0 ? value : add(value, sources.splice(at, 1)[0].coefficient);
    if (!isZero(coefficient)) sources.push({ slot, coefficient, conjugated });
  }
}

/**
 * The Hartree, Fock and pairing decoupling of a fermion operator on the infinite lattice.
 * @throws {InputError} if a term is beyond quartic, or does not repeat in every cell.
 */
export const decouple = (operator: Operator, channels?: readonly Channel[]): Decoupling =>
  new Decoupling(fermionTerms(operator), channels);
