// From a job's tables to the library's objects.

import type { Demand } from "../../bindings/demand.js";
import { type HilbertSpace, hilbertSpace } from "../algebra/hilbert-space.js";
import { expand } from "../algebra/mode-products.js";
import { chainTerm } from "../algebra/notation/chain-term.js";
import { factorCount, type Operator, requireProductCount, sum } from "../algebra/operator.js";
import { PLACE_KEYS } from "../algebra/places.js";
import { MAX_FACTORS, type TermOptions, term } from "../algebra/term.js";
import { WORD_BITS } from "../algebra/word-layout.js";
import { MAX_ORBITALS } from "../bands/fermion-terms.js";
import type { ZonePlan } from "../bands/solve.js";
import { requireAtMost } from "../checks.js";
import { InputError } from "../errors.js";
import { type Sector, type SectorOptions, sector } from "../exact/sector.js";
import { type LatticeOptions, lattice } from "../lattice/builders.js";
import { largestMagnitude } from "../math/arrays.js";
import { remember } from "../math/collections.js";
import { Recent } from "../math/memo.js";
import { warn, warningsUnder } from "../warnings.js";
import type { FileReader } from "./file-reader.js";
import { type KeysOf, latticeKeys, sectorKeys, sitesKeys, type TermKeys, table, termsKeys } from "./keys.js";
import { requireOrdinaryScale } from "./limits.js";
import { buildModel, type ModelDraws, modelKeys } from "./models.js";
import { siteType, siteTypes } from "./sites.js";
import {
  loadSpinModel,
  type SpinModelReader,
  type SpinModelSummary,
  spinModelKeys,
  spinModelSummary,
} from "./spin-model.js";
import { stockTerm } from "./terms.js";
import { underKey } from "./validate.js";
import { wannier90Keys, wannier90Operator } from "./wannier90.js";

export const systemKeys = table(
  {},
  {
    lattice: latticeKeys,
    sites: sitesKeys,
    terms: termsKeys,
    model: modelKeys,
    wannier90: wannier90Keys,
    spinModel: spinModelKeys,
    sector: sectorKeys,
  },
);
type SystemKeys = KeysOf<typeof systemKeys>;

/** The jobs of a sweep share their space, and with it their bonds and their basis. */
const spaces = new Recent<HilbertSpace>(8, ({ lattice }) => (lattice.cluster?.siteCount ?? Infinity) <= WORD_BITS);

/** Terms that vary over a larger cluster take seconds to build, so what would refuse them is asked first. */
const MANY_SITES = 1024;
const CORNER_CELLS = 4;

/** The stages of a task in their order, on a sector or on the infinite lattice. */
export type TaskPlan = { readonly sector: Sector; readonly demands: readonly Demand[] } | ZonePlan;

/** What a task works on. */
export class System {
  private knownSector: Sector | undefined;

  constructor(
    readonly space: HilbertSpace,
    /** Absent if the job has no terms. */
    readonly hamiltonian: Operator | undefined,
    readonly symmetries: SectorOptions,
    readonly draws?: ModelDraws,
    readonly spinModel?: SpinModelSummary,
    /** Whether a model chose `symmetries.sz`, and the job does not state it. */
    private readonly impliesSz = false,
  ) {}

  requireHamiltonian(): Operator {
    if (this.hamiltonian) return this.hamiltonian;
    throw new InputError("terms is missing: this task needs a Hamiltonian. Add [[terms]], or name a [model].");
  }

  /** Made on request, since a task on the infinite lattice has none. */
  sector(): Sector {
    if (this.knownSector) return this.knownSector;
    requireStates(this.space, this.draws ? "model" : this.spinModel && "spinModel.size");
    const { hamiltonian } = this;
    if (hamiltonian) underKey(this.draws ? "model" : "terms", () => expand(hamiltonian));
    this.knownSector = underKey("sector", () => sector(this.space, this.symmetries, hamiltonian));
    return this.knownSector;
  }

  /** What most many-body tasks work on. */
  problem(): { hamiltonian: Operator; sector: Sector } {
    return { hamiltonian: this.requireHamiltonian(), sector: this.sector() };
  }

  /** For a task that averages over all states of the sector, and would be taken for one over all states of the model. */
  warnOfPartialEnsemble(): void {
    if (!this.impliesSz) return;
    warn(
      `model.up is left out, so the ensemble holds only the states with sz = ${this.symmetries.sz}. State model.up if that ` +
        "is meant. For every magnetization, give the chain as lattice, sites and terms, with no sector.sz.",
    );
  }

  /** For the `plan` of such a task. */
  plan(demandsOf: (hamiltonian: Operator, sector: Sector) => Demand[]): TaskPlan {
    const { hamiltonian, sector } = this.problem();
    return { sector, demands: demandsOf(hamiltonian, sector) };
  }
}

/** @throws {InputError | CapacityError} unless a word can hold a state of these sites. */
function requireStates(space: HilbertSpace, key = space.lattice.dimension === 0 ? "sites" : "lattice.size"): void {
  underKey(key, () => space.layout);
}

export function buildSystem(
  job: SystemKeys,
  readFile?: FileReader,
  readSpinModel?: SpinModelReader,
  onInfiniteLattice = false,
): System {
  const termsOn = (space: HilbertSpace, key?: string): Operator => {
    const terms = job.terms ?? [];
    if ((space.lattice.cluster?.siteCount ?? 0) > MANY_SITES) {
      if (onInfiniteLattice) requireRepeating(space, terms);
      else requireStates(space, key);
    }
    return buildOperator(space, terms, "terms");
  };
  const ignored = onInfiniteLattice ? Object.keys(job.sector ?? {}).map((key) => `sector.${key}`) : [];
  if (ignored.length > 0) {
    warn(
      `Bands and mean field have no sector, so they ignore ${ignored.join(" and ")}. Leave sector out: in a mean field, ` +
        "filling or chemicalPotential sets the number of particles.",
    );
  }
  if (job.spinModel) {
    requireAbsent(job, ["lattice", "sites", "model", "wannier90"], "spinModel");
    const quantum = loadSpinModel(job.spinModel, readSpinModel);
    const hamiltonian = quantum.hamiltonian.plus(termsOn(quantum.space, "spinModel.size"));
    return new System(quantum.space, hamiltonian, job.sector ?? {}, undefined, spinModelSummary(quantum));
  }
  if (job.model) return modelSystem(job, job.model);
  if (job.wannier90) {
    if (job.sites) throw new InputError("sites cannot stand beside wannier90, which brings its own. Leave sites out.");
    const hoppings = wannier90Operator(job.wannier90, job.lattice as LatticeOptions | undefined, readFile);
    const added = termsOn(hoppings.space);
    return new System(hoppings.space, hoppings.plus(added), job.sector ?? {});
  }
  const key = JSON.stringify({ lattice: job.lattice, sites: job.sites });
  // Built from a copy, since the caller may change the job while the space is kept.
  const space = remember(spaces, key, () => buildSpace(JSON.parse(key)));
  // Terms on single sites serve only a many-body task, which would refuse a huge cluster after they were all built.
  const { cluster, dimension } = space.lattice;
  if (cluster && (dimension === 0 || job.terms?.some((keys) => "letters" in keys))) requireStates(space);
  requireAtMost("sites: The cell", space.modesPerCell, MAX_ORBITALS, "orbitals");
  return new System(space, job.terms && termsOn(space), job.sector ?? {});
}

/** Tries each amplitude on a corner of the cluster, since bands would refuse one that varies only after all its copies. */
function requireRepeating(
  { lattice: { vectors, positions, cluster }, cellSites }: HilbertSpace,
  terms: readonly TermKeys[],
): void {
  const size = cluster?.torus.map((row) => Math.min(CORNER_CELLS, largestMagnitude(row)));
  const corner = hilbertSpace(lattice({ vectors, positions, size }), cellSites);
  for (const [i, keys] of terms.entries()) {
    if (!("amplitude" in keys) || "on" in keys) continue;
    if (underKey(`terms[${i}]`, () => buildTerm(corner, keys)).products.every(({ repeated }) => repeated)) continue;
    throw new InputError(
      `terms[${i}].amplitude differs from cell to cell, but bands and mean field need terms that repeat in every cell. ` +
        "Give the lattice a cell that holds the whole pattern.",
    );
  }
}

/** The sum of a list of terms that stands under `key` in the job. */
export function buildOperator(space: HilbertSpace, terms: readonly TermKeys[], key: string): Operator {
  underKey(key, () => requireWritable(space, terms));
  let [products, factors] = [0, 0];
  const parts = terms.map((keys, i) =>
    underKey(`${key}[${i}]`, () => {
      const part = warningsUnder(`${key}[${i}]`, () => buildTerm(space, keys));
      // A short file can ask for many large terms, so the limit is applied before all of them are built.
      products += part.summands.length;
      factors += factorCount(part.summands);
      requireProductCount(products, factors);
      const origins = [`${key}[${i}]`];
      return part.with(part.summands.map((product) => ({ ...product, origins })));
    }),
  );
  const operator = sum(space, parts);
  underKey(key, () => requireOrdinaryScale(operator));
  return operator;
}

/** A term with no places stands on each site of the cell, so that a short list can ask for millions of products. */
function requireWritable({ lattice }: HilbertSpace, terms: readonly TermKeys[]): void {
  let [products, factors] = [0, 0];
  for (const keys of terms) {
    if (!("op" in keys) || PLACE_KEYS.some((key) => key in keys)) continue;
    products += lattice.sitesPerCell;
    factors += lattice.sitesPerCell * keys.op.trim().split(/\s+/, MAX_FACTORS).length;
  }
  requireProductCount(products, factors);
}

function buildTerm(space: HilbertSpace, keys: TermKeys): Operator {
  if ("kind" in keys) return stockTerm(space, keys);
  if ("letters" in keys) {
    const { letters, ...options } = keys;
    return chainTerm(space, letters, options);
  }
  const { op, ...options } = keys;
  // The library checks that an amplitude has the keys of one rule.
  return term(space, op, options as TermOptions);
}

function requireAbsent(job: SystemKeys, keys: readonly (keyof SystemKeys)[], owner: string): void {
  const key = keys.find((name) => job[name]);
  if (key) throw new InputError(`${key} cannot stand beside ${owner}, which brings its own. Leave one of them out.`);
}

function modelSystem(job: SystemKeys, keys: NonNullable<SystemKeys["model"]>): System {
  requireAbsent(job, ["lattice", "sites", "terms", "wannier90"], "model");
  const { model, draws } = underKey("model", () => buildModel(keys));
  underKey("model", () => requireOrdinaryScale(model.hamiltonian));
  const { sz } = model.symmetries;
  for (const key of ["sz", "up", "down"] as const) {
    const stated = job.sector?.[key];
    if (sz === undefined || stated === undefined || (key === "sz" && stated === sz)) continue;
    const own = keys.name === "qsun" ? "sz" : "up";
    throw new InputError(`sector.${key} is ${stated}, but the model fixes sz = ${sz}. Set model.${own} instead.`);
  }
  const impliesSz = keys.name !== "qsun" && keys.up === undefined && job.sector?.sz === undefined;
  return new System(
    model.space,
    model.hamiltonian,
    { ...job.sector, ...model.symmetries },
    draws,
    undefined,
    impliesSz,
  );
}

function buildSpace({ lattice: geometry, sites }: SystemKeys): HilbertSpace {
  if (!sites) throw new InputError('sites is missing. Add [sites] with a kind such as "spin", or name a [model].');
  const grid = geometry && underKey("lattice", () => lattice(geometry as LatticeOptions));
  if (!("kind" in sites)) {
    const types = siteTypes("sites", sites);
    return underKey("sites", () => hilbertSpace(grid ?? types.length, types));
  }
  const extent = grid ?? sites.count;
  if (extent === undefined) throw new InputError("sites.count is missing. Give it, or add a [lattice].");
  if (grid && sites.count !== undefined && sites.count !== grid.cluster?.siteCount) {
    const actual = grid.cluster?.siteCount ?? "no size";
    throw new InputError(`sites.count is ${sites.count}, but the lattice has ${actual}. Leave count out.`);
  }
  return underKey("sites", () => hilbertSpace(extent, siteType(sites)));
}
