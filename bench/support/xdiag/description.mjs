// A job as the text that driver.cpp reads: route, terms, block, charges, permutations and characters.
import { totalmem } from "node:os";
import { buildSystem } from "../../../src/jobs/system.js";
import { range } from "../../../src/math/integers.js";
import { Transformation } from "../../../src/symmetry/transformation.js";
import { chooseCoding } from "./sublattices.mjs";
import { xdiagTerms } from "./terms.mjs";

const SECTOR_KEYS = ["sz", "particles", "up", "down", "momentum", "reflection", "irrep", "spinInversion"];

function blockOf({ sites, sector = {} }, siteCount) {
  const stranger = Object.keys(sector).find((key) => !SECTOR_KEYS.includes(key));
  if (stranger) throw new Error(`The XDiag driver does not know sector.${stranger}.`);
  const { kind, spin = 0.5, maxOccupation, doubleOccupancy = true } = sites;
  const steps = sector.sz === undefined ? undefined : sector.sz + siteCount * spin;
  if (kind === "spin" && spin === 0.5) return { block: "Spinhalf", levels: 2, charges: { nup: steps } };
  if (kind === "spin") return { block: "Boson", levels: 2 * spin + 1, charges: { number: steps } };
  if (kind === "boson") return { block: "Boson", levels: maxOccupation + 1, charges: { number: sector.particles } };
  if (kind !== "electron" || sector.up === undefined || sector.down === undefined) {
    throw new Error("The XDiag driver takes spins, bosons, or electrons with sector.up and sector.down.");
  }
  const charges = { nup: sector.up, ndn: sector.down };
  return doubleOccupancy ? { block: "Electron", levels: 4, charges } : { block: "tJ", levels: 3, charges };
}

/** The elements that only move sites, since XDiag has no spin inversion. */
function sitePermutations({ group, space: { layout } }) {
  return group.elements.flatMap((element, g) => {
    const map = layout.sites.map((_, site) => element.site(site));
    return Transformation.ofSites(layout, map).key === element.key
      ? { map, character: group.root(group.phases[g]) }
      : [];
  });
}

/**
 * While XDiag builds a matrix, every diagonal term and about half of the others have an entry in each row, and its peak
 * memory is about twice that of those entries.
 */
function matrixFits(dimension, termCount, complex) {
  const entries = 0.75 * dimension * termCount;
  return entries < 2 ** 31 && 2 * entries * (complex ? 20 : 12) < 0.7 * totalmem();
}

const list = (items, write = (item) => item) => [items.length, ...items.map(write)].join(" ");

/**
 * `{ text, coding, fits }` for a job with a lattice. `route` is "stored" or "matrix-free", and `fits` tells whether this
 * machine has the memory for it. A `coding` overrides the choice of the quickest.
 */
export function describeJob(job, { route = "stored", coding: wanted } = {}) {
  const system = buildSystem(job);
  const sector = system.sector();
  const siteCount = system.space.layout.sites.length;
  const { block, levels, charges } = blockOf(job, siteCount);
  const group = sitePermutations(sector);
  const maps = group.map(({ map }) => map);
  const hasCoding = block === "Spinhalf" && group.length > 1;
  const { coding, order } = hasCoding ? chooseCoding(maps, wanted) : { coding: "auto", order: range(siteCount) };
  const terms = xdiagTerms(system.requireHamiltonian(), block, order);
  const dimension = (sector.dimension * sector.groupOrder) / group.length;
  const fits = route !== "stored" || matrixFits(dimension, terms.length, sector.group.isComplex);
  const stated = Object.entries(charges).filter(([, value]) => value !== undefined);
  const lines = [
    route,
    list(terms, ({ value, factors }) => `\n${value} ${list(factors, ({ type, sites }) => `${type} ${list(sites)}`)}`),
    `${block} ${siteCount} ${levels} ${coding}`,
    list(stated, (charge) => charge.join(" ")),
    list(maps, (map) => `\n${list(order, (site) => order.indexOf(map[site]))}`),
    list(group, ({ character }) => character.join(" ")),
  ];
  return { text: `${lines.join("\n")}\n`, coding: hasCoding ? coding : undefined, fits };
}
