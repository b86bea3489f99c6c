import type { WordLayout } from "../algebra/word-layout.js";
import { CapacityError, formatCount, SymmetryError } from "../errors.js";
import { type Complex, phase } from "../math/complex.js";
import { gcd, lcm, modulo } from "../math/integers.js";
import { Transformation } from "./transformation.js";

export const MAX_GROUP_ORDER = 20_000;

/** A stated symmetry: the sector's states have the eigenvalue e^{−2πi·k/n} under the transformation. */
export interface Symmetry {
  /** As the user stated it, such as "momentum = [1]". */
  readonly name: string;
  readonly transformation: Transformation;
  readonly k: number;
  readonly n: number;
}

/** A finite group of transformations with a one-dimensional character, χ(g) = e^{2πi · phases[g] / period}. */
export class Group {
  /** The identity is first. */
  readonly elements: readonly Transformation[];
  readonly phases: readonly number[];
  /** Even if any element has signs, so that a sign is a phase too. */
  readonly period: number;
  /** The stated symmetries without those that the others already generate. */
  readonly generators: readonly Symmetry[];
  private places: ReadonlyMap<string, number> | undefined;

  /**
   * Closes the symmetries into a group.
   * @throws {SymmetryError} if an element is reached with two eigenvalues.
   * @throws {CapacityError} beyond 20,000 elements.
   */
  constructor(
    readonly layout: WordLayout,
    symmetries: readonly Symmetry[],
  ) {
    const closure = new Closure(layout, symmetries);
    const members = [...closure.members.values()];
    const unit = members.reduce(
      (common, { phase, element }) => gcd(common, gcd(phase, element.isSigned ? closure.period / 2 : 0)),
      closure.period,
    );
    this.elements = members.map(({ element }) => element);
    this.phases = members.map(({ phase }) => phase / unit);
    this.period = closure.period / unit;
    this.generators = closure.generators;
  }

  get order(): number {
    return this.elements.length;
  }

  get isComplex(): boolean {
    return this.period > 2;
  }

  /** Whether both have the same elements with the same character, whatever generated them. */
  equals(other: Group): boolean {
    if (other.order !== this.order) return false;
    return this.elements.every(
      (element, g) => other.phases[other.indexOf(element)] * this.period === this.phases[g] * other.period,
    );
  }

  /** The transformation's place among the elements, or −1. */
  indexOf({ key }: Transformation): number {
    this.places ??= new Map(this.elements.map((element, g) => [element.key, g]));
    return this.places.get(key) ?? -1;
  }

  /** e^{2πi · steps / period}. */
  root(steps: number): Complex {
    // The angle nearest zero is the most accurate, and makes conjugate roots exact conjugates.
    const nearest = modulo(steps + this.period / 2, this.period) - this.period / 2;
    return phase((2 * Math.PI * nearest) / this.period);
  }
}

interface Member {
  readonly element: Transformation;
  readonly phase: number;
  /** The stated symmetries whose product gave it. */
  readonly names: readonly string[];
}

class Closure {
  readonly members = new Map<string, Member>();
  readonly generators: Symmetry[] = [];
  readonly period: number;

  constructor(layout: WordLayout, symmetries: readonly Symmetry[]) {
    this.period = symmetries.reduce((period, { n }) => lcm(period, n), 2);
    this.add({ element: Transformation.identity(layout), phase: 0, names: [] });
    for (const symmetry of symmetries) {
      const old = this.members.size;
      if (!this.add(this.memberOf(symmetry))) continue;
      this.generators.push(symmetry);
      const steps = this.generators.map((generator) => this.memberOf(generator));
      let index = 0;
      // A map also visits what is added while it is walked.
      for (const member of this.members.values()) {
        for (const step of index++ < old ? steps.slice(-1) : steps) this.add(this.product(step, member));
      }
    }
  }

  private memberOf({ name, transformation, k, n }: Symmetry): Member {
    return { element: transformation, phase: modulo(k, n) * (this.period / n), names: [name] };
  }

  private product(step: Member, first: Member): Member {
    const isPlain = !step.element.isSigned || !first.element.targets.some((_, mode) => first.element.relabels(mode));
    const sign = isPlain ? 0 : step.element.sign(first.element.image(0n));
    return {
      element: step.element.after(first.element),
      phase: (step.phase + first.phase + (sign * this.period) / 2) % this.period,
      names: first.names.includes(step.names[0]) ? first.names : [...first.names, ...step.names],
    };
  }

  /** Whether the member is new. */
  private add(member: Member): boolean {
    const known = this.members.get(member.element.key);
    if (known && known.phase !== member.phase) throw contradiction([...new Set([...known.names, ...member.names])]);
    if (known) return false;
    if (this.members.size === MAX_GROUP_ORDER) {
      const names = [...new Set(this.generators.map(({ name }) => name))].join(", ");
      throw new CapacityError(
        `The group is too large: ${names} generate more than ${formatCount(MAX_GROUP_ORDER)} elements. State fewer symmetries.`,
      );
    }
    this.members.set(member.element.key, member);
    return true;
  }
}

function contradiction(names: readonly string[]): SymmetryError {
  if (names.length === 1) {
    return new SymmetryError(`${names[0]} contradicts itself: it gives another eigenvalue than 1 to doing nothing.`);
  }
  const reflects = ["momentum", "reflection"].every((key) => names.some((name) => name.startsWith(key)));
  return new SymmetryError(
    `${names.slice(0, -1).join(", ")} and ${names.at(-1)} contradict each other: two products of them are the same ` +
      "operation with different eigenvalues, so no state has them all. " +
      (reflects ? "A reflection takes k to −k, so it goes only with k = 0 or π." : "Leave one of them out."),
  );
}
