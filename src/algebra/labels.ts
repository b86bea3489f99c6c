// What a generator is, apart from its name: the handle by which couplings, metrics and ordering take hold of it.

export const AXES = ["x", "y", "z"] as const;
export type Axis = (typeof AXES)[number];
export const SPIN_TAGS = [...AXES, "+", "-"] as const;
export type SpinTag = (typeof SPIN_TAGS)[number];
export type Statistics = "fermion" | "boson";
export type Nambu = "annihilate" | "create";

interface PartLabel {
  /** Which simple part of a composite site it belongs to, from 0. Absent on a simple site. */
  readonly part?: number;
}

export interface FockLabel extends PartLabel {
  readonly kind: "fock";
  readonly statistics: Statistics;
  /** From 0. */
  readonly orbital: number;
  /** The projection m: 0 if spinless, −0.5 for ↓ and 0.5 for ↑. */
  readonly spin: number;
  readonly nambu: Nambu;
}

export interface SpinLabel extends PartLabel {
  readonly kind: "spin";
  readonly S: number;
  readonly tag: SpinTag;
}

export interface PhononLabel extends PartLabel {
  readonly kind: "phonon";
  /** Displacement or momentum. */
  readonly tag: "u" | "p";
  readonly direction: Axis;
}

/** Picks one generator of the algebra on a site. */
export type Label = FockLabel | SpinLabel | PhononLabel;

/** Picks the simple parts of a site that are of one kind. What it leaves open matches anything. */
export interface PartFilter {
  readonly kind: Label["kind"];
  readonly statistics?: Statistics;
  readonly S?: number;
  readonly part?: number;
}

export const matchesPart = (label: Label, { kind, statistics, S, part }: PartFilter): boolean =>
  label.kind === kind &&
  (part === undefined || part === (label.part ?? 0)) &&
  (statistics === undefined || (label.kind === "fock" && label.statistics === statistics)) &&
  (S === undefined || (label.kind === "spin" && label.S === S));

/** The label of the generator's adjoint. */
export function adjointLabel(label: Label): Label {
  if (label.kind === "fock") return { ...label, nambu: label.nambu === "create" ? "annihilate" : "create" };
  if (label.kind === "spin" && label.tag === "+") return { ...label, tag: "-" };
  if (label.kind === "spin" && label.tag === "-") return { ...label, tag: "+" };
  return label;
}

/** Equal for equal labels, whatever the order of their fields. */
export function labelKey(label: Label): string {
  const head = `${label.kind}${label.part === undefined ? "" : ` in part ${label.part}`}`;
  if (label.kind === "fock") {
    return `${head}: ${label.statistics}, orbital ${label.orbital}, spin ${label.spin}, ${label.nambu}`;
  }
  return label.kind === "spin" ? `${head}: S ${label.S}, ${label.tag}` : `${head}: ${label.tag} ${label.direction}`;
}

/** The order of a site's generators: by part; then orbital fastest and nambu slowest; x y z + −; uˣ pˣ uʸ pʸ …. */
export function compareLabels(a: Label, b: Label): number {
  const [left, right] = [position(a), position(b)];
  return left.reduce((order, value, i) => order || value - right[i], 0);
}

function position(label: Label): number[] {
  const part = label.part ?? 0;
  if (label.kind === "fock") return [part, Number(label.nambu === "create"), label.spin, label.orbital];
  if (label.kind === "spin") return [part, SPIN_TAGS.indexOf(label.tag), 0, 0];
  return [part, AXES.indexOf(label.direction), Number(label.tag === "p"), 0];
}
