// The kinds of site that a job can name.
import type { SiteType } from "../algebra/site-type.js";
import { compositeSite, customSite, electron, fock, phonon, spin } from "../algebra/sites.js";
import type { SiteKeys } from "./keys.js";
import { underKey } from "./validate.js";

export function siteType(keys: SiteKeys): SiteType {
  switch (keys.kind) {
    case "spin":
      return spin(keys.spin);
    case "fermion":
      return fock({ statistics: "fermion", orbitals: keys.orbitals, spins: keys.spins });
    case "electron":
      return electron({ orbitals: keys.orbitals, doubleOccupancy: keys.doubleOccupancy });
    case "boson":
      return fock({
        statistics: "boson",
        orbitals: keys.orbitals,
        spins: keys.spins,
        maxOccupation: keys.maxOccupation,
      });
    case "phonon":
      return phonon({ directions: keys.directions, maxOccupation: keys.maxOccupation });
    case "custom": {
      const { states, operators, charges, odd, inversion } = keys;
      return customSite({ states, operators, charges, odd, inversion });
    }
    case "composite":
      return compositeSite(keys.parts.map((part, i) => underKey(`parts[${i}]`, () => siteType(part))));
  }
}
