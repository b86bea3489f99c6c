// What `eigenlattice sce fit` does, from the files' contents to a plain result.
import { requireFinite, requireInteger, requireKnownKeys, requireOneOf } from "../../checks.js";
import { InputError } from "../../errors.js";
import { locateConfigurations, requireMoments } from "../../formats/sce/embset.js";
import { parseSceInput } from "../../formats/sce/input.js";
import { parseSceXml } from "../../formats/sce/xml-read.js";
import { toSceXml } from "../../formats/sce/xml-write.js";
import type { ProgressListener } from "../../progress.js";
import type { SpinBasis } from "../../sce/basis.js";
import type { CrossValidation } from "../../sce/estimators/cross-validation.js";
import { elasticNet, lasso } from "../../sce/estimators/elastic-net.js";
import type { Estimator } from "../../sce/estimators/estimator.js";
import { ols, ridge } from "../../sce/estimators/ridge.js";
import { fitSpinModel, MAX_FIT_FUNCTIONS, requireWeight } from "../../sce/fit.js";
import type { SpinModel } from "../../sce/model.js";
import { buildBasis } from "../../sce/salc/build.js";
import { type Structure, wrapped } from "../../sce/structure.js";
import { notesOf, summarize } from "./commands.js";
import { compare } from "./comparison.js";
import { type NamedFile, parseNamed, type SceOutcome } from "./outcome.js";
import { type BasisSummary, basisFacts, countTable, type Facts, fixed, millis } from "./reports.js";

const ESTIMATORS = ["ols", "ridge", "lasso", "elastic-net"] as const;

const DEFAULT_WEIGHT_WARNING =
  "No weight is given, so the fit takes 0 and uses the energies alone. Magesty.jl 0.2 fits the torques alone by default, " +
  "which can give quite other constants. State regression.weight or --weight: 0 for energies, 1 for torques.";

export interface SceFitFiles {
  /** input.toml. Its `datafile` is not followed. */
  readonly input: NamedFile;
  /** EMBSET. */
  readonly data: NamedFile;
  /** An XML file whose basis is used in place of the input's settings. */
  readonly basis?: NamedFile;
}

/** The flags of the same names. `weight` and `lambda` override the input's. */
export interface SceFitOptions {
  readonly weight?: number;
  /** Default: "ridge" if there is a penalty, and otherwise "ols". */
  readonly estimator?: (typeof ESTIMATORS)[number];
  /** "auto", the default if the estimator needs a penalty and the input has none, chooses it by cross-validation. */
  readonly lambda?: number | "auto";
  readonly l1Ratio?: number;
  readonly folds?: number;
  readonly seed?: number;
  readonly onProgress?: ProgressListener;
}

export interface FitSummary extends BasisSummary {
  readonly configurations: number;
  readonly weight: number;
  readonly estimator: string;
  readonly lambda: number;
  readonly rank: number;
  readonly j0: number;
  readonly jphi: readonly number[];
  readonly rmseEnergy: number;
  readonly rmseTorque: number;
  /** Null if the observed values do not vary. */
  readonly r2Energy: number | null;
  readonly r2Torque: number | null;
  readonly energies: readonly number[];
  /** Its folds count configurations from 1. */
  readonly crossValidation?: CrossValidation;
  readonly warnings: readonly string[];
}

function estimatorOf(options: SceFitOptions, stated: number): Estimator {
  const { l1Ratio, estimator: name = (options.lambda ?? stated) === 0 ? "ols" : "ridge" } = options;
  requireOneOf("estimator", name, ESTIMATORS);
  const lambda = options.lambda ?? (stated || "auto");
  if (lambda !== "auto") requireFinite("lambda", lambda, 0);
  if (l1Ratio !== undefined && name !== "elastic-net")
    throw new InputError("An L1 ratio needs the estimator elastic-net.");
  if (name === "ols" && options.lambda)
    throw new InputError("The estimator ols has no penalty. Drop lambda, or choose ridge.");
  const estimator =
    name === "ols"
      ? ols()
      : name === "ridge"
        ? ridge(lambda)
        : name === "lasso"
          ? lasso(lambda)
          : elasticNet(lambda, { l1Ratio });
  return { ...estimator, name };
}

function requireSameCell(basis: SpinBasis, { vectors, positions, species }: Structure): SpinBasis {
  const stored = basis.structure;
  const refusal = (cause: string): InputError =>
    new InputError(`This basis is for another cell than the input's: ${cause}.`);
  if (stored.species.length !== species.length)
    throw refusal(`it has ${stored.species.length} atoms, not ${species.length}`);
  const scale = Math.hypot(...vectors.flat());
  if (vectors.flat().some((x, i) => Math.abs(x - stored.vectors.flat()[i]) > 1e-6 * scale))
    throw refusal("the lattice vectors differ");
  const moved = positions.findIndex(
    (position, i) =>
      species[i] !== stored.species[i] ||
      position.some((x, axis) => Math.abs(wrapped(x - stored.positions[i][axis])) > 1e-6),
  );
  if (moved >= 0) throw refusal(`atom ${moved + 1} differs`);
  return basis;
}

/**
 * `eigenlattice sce fit`. Both files are checked before the basis is built, and every refusal of a file starts with
 * its name. Otherwise it fails as `buildBasis` and `fitSpinModel` do.
 */
export function runSceFit(
  files: SceFitFiles,
  options: SceFitOptions = {},
): SceOutcome<FitSummary> & { readonly model: SpinModel } {
  requireKnownKeys("The files", files, ["input", "data", "basis"]);
  requireKnownKeys("The options", options, ["weight", "estimator", "lambda", "l1Ratio", "folds", "seed", "onProgress"]);
  const input = parseNamed(files.input, parseSceInput);
  const { structure, settings, regression } = input;
  const { weight = regression.weight, folds, seed, onProgress } = options;
  requireWeight("weight", weight);
  const estimator = estimatorOf(options, regression.lambda);
  const stored = parseNamed(files.data, (content) => locateConfigurations(content, structure.species.length));
  const configurations = stored.configurations.slice(0, regression.ndata);
  if (folds !== undefined) requireInteger("folds", folds, 2, Math.max(2, configurations.length));
  const basis = files.basis
    ? parseNamed(files.basis, (content) => requireSameCell(parseSceXml(content).basis, structure))
    : parseNamed(files.input, () => buildBasis(structure, settings, { maxFunctions: MAX_FIT_FUNCTIONS, onProgress }));
  parseNamed(files.data, () => requireMoments({ ...stored, configurations }, basis));

  const fitted = fitSpinModel(basis, configurations, { weight, estimator, folds, seed, onProgress });
  const { model, lambda, rank, rmseEnergy, rmseTorque, crossValidation } = fitted;
  const comparison = compare(model, configurations);
  const warnings = [...notesOf(files.input, input), ...fitted.warnings];
  if (options.weight === undefined && regression.isDefaultWeight) warnings.push(DEFAULT_WEIGHT_WARNING);
  if (regression.ndata !== undefined && regression.ndata !== stored.configurations.length) {
    const share = `${configurations.length} of the ${stored.configurations.length}`;
    warnings.unshift(`regression.ndata is ${regression.ndata}, so the fit uses the first ${share} configurations.`);
  }
  const [r2Energy, r2Torque] = [fitted.r2Energy, fitted.r2Torque].map((r2) => (Number.isFinite(r2) ? r2 : null));
  const result: FitSummary = {
    ...summarize(basis),
    configurations: configurations.length,
    weight,
    estimator: estimator.name,
    lambda,
    rank,
    j0: model.j0,
    jphi: Array.from(model.jphi),
    rmseEnergy,
    rmseTorque,
    r2Energy,
    r2Torque,
    energies: comparison.result.energies,
    ...(crossValidation && {
      crossValidation: { ...crossValidation, folds: crossValidation.folds.map((fold) => fold.map((i) => i + 1)) },
    }),
    warnings,
  };
  return {
    result,
    model,
    report: { facts: [...basisFacts(basis, result), ...fitFacts(result)], tables: [countTable(result.functionCounts)] },
    warnings,
    files: { "jphi.xml": () => toSceXml(model), ...comparison.files },
    plot: comparison.plot,
  };
}

function fitFacts(result: FitSummary): Facts {
  const { weight, lambda, jphi, crossValidation: unseen } = result;
  const r2 = (value: number | null): string => (value === null ? "" : `, R² = ${fixed(value, 6)}`);
  const chosen = unseen && unseen.path.length > 1 ? `, the best of ${unseen.path.length}` : "";
  const meaning = weight === 0 ? " (energies only)" : weight === 1 ? " (torques only)" : "";
  const errors =
    unseen && `energy ${millis(unseen.rmseEnergy)}, torque ${millis(unseen.rmseTorque)} (${unseen.folds.length} folds)`;
  return [
    ["configurations", `${result.configurations}`],
    ["weight of torques", `${weight}${meaning}`],
    ["estimator", result.estimator + (lambda > 0 ? `, λ = ${Number(lambda.toPrecision(4))}${chosen}` : "")],
    ["rank", `${result.rank} of ${jphi.length}`],
    ...(jphi.includes(0) ? [["non-zero coefficients", `${jphi.filter(Boolean).length}`] as const] : []),
    ["j0", `${fixed(result.j0, 9)} eV`],
    ["RMSE of energy", `${millis(result.rmseEnergy)} per supercell${r2(result.r2Energy)}`],
    ["RMSE of torque", `${millis(result.rmseTorque)} per component${r2(result.r2Torque)}`],
    ...(errors ? [["RMSE on unseen data", errors] as const] : []),
  ];
}
