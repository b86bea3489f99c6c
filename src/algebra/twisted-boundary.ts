import { requireFinite, requireInteger, requireKnownKeys, requireList, requireRecord } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { Cluster } from "../lattice/cluster.js";
import { dot, type Rows, sameRows } from "../lattice/geometry.js";
import { Lattice } from "../lattice/lattice.js";
import { range } from "../math/integers.js";
import { HilbertSpace } from "./hilbert-space.js";
import { Operator, requireOperator } from "./operator.js";

/** Angles in radians, by name. */
export type TwistAngles = Readonly<Record<string, number>>;

/** Named angles θ_j of a boundary c(r + L_j) = e^{iθ_j} c(r). It never changes: each update gives a copy. */
export class TwistedBoundary {
  /** @internal */
  constructor(
    readonly names: readonly string[],
    readonly values: readonly number[],
    /** The L_j in units of the primitive vectors. If absent, they are the periodic directions of the operator's cluster. */
    readonly vectors: Rows | undefined,
  ) {}

  /** Takes the angles that `parameters` names. It may hold other parameters too. */
  updated(parameters: TwistAngles): TwistedBoundary {
    requireAngles("parameters", parameters);
    const values = this.names.map((name, j) => (Object.hasOwn(parameters, name) ? parameters[name] : this.values[j]));
    return this.with({ values });
  }

  /** A copy with other values or vectors, which may be those of a boundary of the same names. A plain one stays plain. */
  with(changes: { readonly values?: readonly number[]; readonly vectors?: Rows | undefined }): TwistedBoundary {
    if (this.names.length === 0) return this;
    if (!(changes instanceof TwistedBoundary)) requireKnownKeys("The changes", changes, ["values", "vectors"]);
    else if (JSON.stringify(changes.names) !== JSON.stringify(this.names)) {
      throw new InputError(`The boundaries have different names: ${quote(this.names)} and ${quote(changes.names)}.`);
    }
    return checkedBoundary(this.names, changes.values ?? this.values, changes.vectors ?? this.vectors);
  }

  /**
   * The operator on the lattice that has this twist; take sectors from the result's `space`. On a lattice with no size,
   * the vectors cut the torus. `origin` states the angles that the operator carries already, which are replaced.
   * @throws {InputError} if the operator carries other angles than `origin`, or a phonon crosses a twisted boundary.
   */
  apply(operator: Operator, origin: readonly number[] = this.values.map(() => 0)): Operator {
    requireOperator("operator", operator);
    if (this.names.length === 0) return operator;
    requireList("origin", origin, this.names.length);
    for (const angle of origin) requireFinite("Each angle of origin", angle);
    const { lattice, cellSites } = operator.space;
    const { dimension, sitesPerCell } = lattice;
    const old =
      !lattice.cluster && this.vectors
        ? new Cluster(dimension, sitesPerCell, this.vectors)
        : lattice.requireCluster("A twisted boundary with no vectors");
    const directions = this.directionsIn(old);
    const carried = directions.map((direction) => old.twist[direction]);
    if (!sameRows([carried], [origin])) {
      throw new InputError(
        `The operator carries the twist ${quote(carried)}, not ${quote(origin)}. To replace it, pass it as the origin.`,
      );
    }
    if (operator.holdsTwist) {
      throw new InputError(
        "The operator was wrapped or ordered across its boundary, so its twist is part of its coefficients. Twist it first.",
      );
    }
    const twist = old.twist.map((angle, direction) => this.values[directions.indexOf(direction)] ?? angle);
    const boundary = old.periodic.map((periodic) => (periodic ? "periodic" : "open"));
    const cluster = new Cluster(dimension, sitesPerCell, old.torus, { boundary, twist });
    const space = new HilbertSpace(new Lattice(lattice.kind, lattice, cluster), cellSites);
    const twisted = new Operator(space, operator.summands);
    requireTwistable(twisted, cluster);
    return twisted;
  }

  /** Which of the cluster's torus vectors each angle belongs to. */
  private directionsIn({ torus, periodic }: Cluster): number[] {
    const closed = range(torus.length).filter((direction) => periodic[direction]);
    const found = this.vectors?.map(
      (vector) => closed.find((direction) => `${torus[direction]}` === `${vector}`) ?? -1,
    );
    const directions = found ?? closed;
    if (new Set(directions).size === this.names.length && !directions.includes(-1)) return directions;
    throw new InputError(
      `The angles ${quote(this.names)}${this.vectors ? ` along ${quote(this.vectors)}` : ""} do not match ` +
        `the cluster's periodic vectors ${quote(closed.map((direction) => torus[direction]))}.`,
    );
  }
}

function requireTwistable(operator: Operator, cluster: Cluster): void {
  const { cellSites } = operator.space;
  if (cellSites.every(({ definition }) => definition.modes.every((mode) => mode.quanta))) return;
  for (const factor of operator.unrolled().summands.flatMap(({ factors }) => factors)) {
    const type = cellSites[factor.site];
    const generators = type.operator(factor.name).expansion.flatMap((product) => product.generators);
    if (generators.every(({ mode }) => type.definition.modes[mode].quanta)) continue;
    if (dot(cluster.twist, cluster.wrap(factor)?.winding ?? []) !== 0) {
      throw new InputError(`${factor.name} on a ${type.description} site cannot be twisted.`);
    }
  }
}

const requireAngles = (name: string, angles: TwistAngles): void =>
  requireRecord(name, angles, "an object of named angles, such as { theta: 0.5 }");

function checkedBoundary(
  names: readonly string[],
  values: readonly number[],
  vectors: Rows | undefined,
): TwistedBoundary {
  requireInteger("The number of angles", names.length, 0, 3);
  requireList("values", values, names.length);
  for (const [j, name] of names.entries()) requireFinite(`The angle ${quote(name)}`, values[j]);
  if (vectors !== undefined) requireList("vectors", vectors, names.length);
  for (const vector of vectors ?? []) {
    requireList("Each of vectors", vector);
    for (const x of vector) requireInteger("A coordinate in vectors", x);
  }
  return new TwistedBoundary(
    names,
    [...values],
    vectors?.map((vector) => [...vector]),
  );
}

/**
 * A boundary with up to three named angles, in the order of their vectors. With none it is plain, and changes nothing.
 * @example twistedBoundary({ theta: Math.PI / 3 }).apply(hamiltonian);
 */
export function twistedBoundary(angles: TwistAngles = {}, vectors?: Rows): TwistedBoundary {
  requireAngles("angles", angles);
  const names = Object.keys(angles);
  if (names.length > 1 && names.some((name) => /^\d+$/.test(name))) {
    throw new InputError(
      `An angle's name cannot be a number, since an object does not keep such keys in order: ${quote(names)}.`,
    );
  }
  return checkedBoundary(names, Object.values(angles), vectors);
}
