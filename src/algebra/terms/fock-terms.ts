// The stock terms of fermions and bosons. v is value × amplitude, and a and b are orbitals.
import { requireFinite, requireKnownKeys } from "../../checks.js";
import type { Places } from "../places.js";
import { type Coupling, type CouplingOptions, coupling, type PatternColumns } from "./coupling.js";
import { type CoupledSettings, termKind } from "./kinds.js";
import type { Parameters, Term, TermAttributes, TermSettings } from "./term.js";

const [UP, DOWN] = [0.5, -0.5];
const NORMAL_ORDER = ["create", "create", "annihilate", "annihilate"] as const;
const ORDERED: CouplingOptions = { where: ({ a, b }) => a < b, text: "a < b" };

const diagonal = (): Coupling => coupling({ kind: "fock" });

const local = (
  kind: string,
  columns: PatternColumns,
  options: CouplingOptions,
  hermitian = true,
): ((options?: TermSettings) => Term) =>
  termKind(kind, [], () => ({ points: 1, hermitian, coupling: coupling({ kind: "fock", ...columns }, options) }));

/** v Σ n, or v × `coupling`. */
export const onsite = termKind<TermAttributes>("onsite", ["coupling", "hermitian"], () => ({
  points: 1,
  coupling: diagonal(),
}));

/** v Σ c†₁ c₂ + h.c., or the same with `coupling`. No minus sign is built in. */
export const hopping = termKind<CoupledSettings>("hopping", ["coupling"], () => ({
  points: 2,
  hermitian: false,
  coupling: diagonal(),
}));

/** v Σ c c + h.c., or the same with `coupling`. A pair of sites counts in both directions, each with its own amplitude. */
export const pairing = termKind<CoupledSettings>("pairing", ["coupling"], () => ({
  pairs: true,
  directions: "sum",
  hermitian: false,
  coupling: diagonal(),
}));

/** v n₁ n₂, or v n² on single sites, or v × `coupling`. */
export const coulomb = termKind<TermAttributes>("coulomb", ["coupling", "hermitian"], () => ({
  coupling: diagonal().power(2),
}));

/** v Σ_a n_a↑ n_a↓. */
export const hubbard = local("hubbard", { spin: [UP, UP, DOWN, DOWN] }, {});

/** v Σ_{a<b} Σ_{s≠t} n_as n_bt. */
export const interOrbitalInterSpin = local(
  "interOrbitalInterSpin",
  { orbital: ["$a", "$a", "$b", "$b"], spin: ["$s", "$s", "$t", "$t"] },
  { where: ({ a, b, s, t }) => a < b && s !== t, text: "a < b, s ≠ t" },
);

/** v Σ_{a<b} Σ_s n_as n_bs. */
export const interOrbitalIntraSpin = local("interOrbitalIntraSpin", { orbital: ["$a", "$a", "$b", "$b"] }, ORDERED);

/** v Σ_{a<b} c†_a↑ c†_b↓ c_a↓ c_b↑ + h.c. */
export const spinFlip = local(
  "spinFlip",
  { orbital: ["$a", "$b", "$a", "$b"], spin: [UP, DOWN, DOWN, UP], nambu: NORMAL_ORDER },
  ORDERED,
  false,
);

/** v Σ_{a<b} c†_a↑ c†_a↓ c_b↓ c_b↑ + h.c. */
export const pairHopping = local(
  "pairHopping",
  { orbital: ["$a", "$a", "$b", "$b"], spin: [UP, DOWN, DOWN, UP], nambu: NORMAL_ORDER },
  ORDERED,
  false,
);

export interface KanamoriOptions extends Pick<Places, "on" | "sublattices"> {
  readonly U: number;
  /** Hund's coupling. */
  readonly J: number;
}

/** The five terms of the Kanamori interaction. They follow the parameters `U` and `J`. */
export function kanamori(options: KanamoriOptions): Term[] {
  requireKnownKeys("A kanamori term", options, ["U", "J", "on", "sublattices"]);
  const { U: firstU, J: firstJ, ...places } = options;
  requireFinite("U", firstU);
  requireFinite("J", firstJ);
  const shares = [
    [hubbard, 1, 0],
    [interOrbitalInterSpin, 1, -2],
    [interOrbitalIntraSpin, 1, -3],
    [spinFlip, 0, 1],
    [pairHopping, 0, 1],
  ] as const;
  return shares.map(([make, ofU, ofJ]) => {
    const modulate = ({ U = firstU, J = firstJ }: Parameters): number => ofU * U + ofJ * J;
    return make({ ...places, value: modulate({}), modulate });
  });
}
