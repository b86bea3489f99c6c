// The models and sliders that the examples of several tasks share.
import type { Control } from "../task.js";

export function control(label: string, key: string, [min, max]: readonly [number, number], step: number): Control {
  return { label, key, min, max, step };
}

/** The tables that open a job: a lattice, with a size if one is given, and its kind of site. */
export const latticeTables = (lattice: string, sites: string, size?: string): string => `[lattice]
kind = "${lattice}"${size ? `\nsize = ${size}` : ""}

[sites]
kind = "${sites}"`;

export const hubbard = (U: string, kind = "square", size?: string): string =>
  `${latticeTables(kind, "electron", size)}

[[terms]]
kind = "hopping"
value = -1.0

[[terms]]
kind = "hubbard"
value = ${U}`;

const hopping = (orbital: string): string => `[[terms]]
op = "${orbital}+ ${orbital}"
value = -1.0
neighbors = 1
hc = true`;

const turning = (orbital: string, amplitude: number): string => `[[terms]] # Second neighbours, all turning one way
op = "${orbital}+ ${orbital}"
value = [0, ${amplitude}]
bonds = [
  [0, 0, [1, 0]], [0, 0, [-1, 1]], [0, 0, [0, -1]],
  [1, 1, [-1, 0]], [1, 1, [1, -1]], [1, 1, [0, 1]],
]
hc = true`;

const offset = (value: number): string => `[[terms]] # It lifts one sublattice.
op = "n"
value = ${value}
sublattices = [0]`;

const honeycomb = (sites: string, ...terms: string[]): string =>
  [latticeTables("honeycomb", sites), ...terms].join("\n\n");

export const GRAPHENE = honeycomb("fermion", offset(0), hopping("c"));
export const HALDANE = honeycomb("fermion", offset(0.4), hopping("c"), turning("c", 0.15));
export const KANE_MELE = honeycomb(
  "electron",
  offset(0.2),
  hopping("cup"),
  hopping("cdn"),
  turning("cup", 0.1),
  turning("cdn", -0.1),
);

export const disorderControl = control("Disorder W", "model.disorder", [0.25, 8], 0.25);
export const anisotropyControl = control("Anisotropy Δ", "model.delta", [0, 3], 0.1);
export const offsetControl = control("Sublattice offset", "terms.0.value", [0, 3], 0.1);
export const fluxControl = control("Second hopping t₂", "terms.2.value.1", [-0.3, 0.3], 0.01);
export const attractionControl = control("Interaction U", "terms.1.value", [-8, -2], 0.25);
