// The entry point eigenlattice/sce.
export { CapacityError, ConvergenceError, EigenlatticeError, InputError, SymmetryError } from "./errors.js";
export type { Report } from "./formats/report.js";
export { type EmbsetOptions, parseEmbset, toEmbset } from "./formats/sce/embset.js";
export { parseSceInput, type RegressionSettings, type SceInput } from "./formats/sce/input.js";
export { toEnergyList, toTorqueList } from "./formats/sce/lists.js";
export { parseSceXml, parseSpinModel, type StoredExpansion } from "./formats/sce/xml-read.js";
export { toSceXml } from "./formats/sce/xml-write.js";
export {
  type ExchangeSummary,
  runSceBasis,
  runSceExchange,
  runScePredict,
} from "./jobs/sce/commands.js";
export type { PredictionSummary } from "./jobs/sce/comparison.js";
export { type FitSummary, runSceFit, type SceFitFiles, type SceFitOptions } from "./jobs/sce/fit-command.js";
export type { NamedFile, SceOutcome } from "./jobs/sce/outcome.js";
export type { BasisSummary } from "./jobs/sce/reports.js";
export { exchangePlot, type FitComparison, fitPlot } from "./plots/sce.js";
export {
  type BasisElement,
  type BasisFunction,
  type BasisSettings,
  type BodySettings,
  SpinBasis,
} from "./sce/basis.js";
export type { SpinCluster } from "./sce/clusters/classes.js";
export { type AtomImage, nearestImages } from "./sce/clusters/images.js";
export { type ClusterOptions, clusterOrbits } from "./sce/clusters/orbits.js";
export {
  type AtomVectors,
  type ConfigurationValues,
  observedTorques,
  type SpinConfiguration,
  spinConfiguration,
  spinDirections,
  transverseFields,
} from "./sce/configuration.js";
export { couplingTensor } from "./sce/coupling.js";
export { type DesignMatrices, designMatrices, type Spins } from "./sce/design.js";
export type { CrossValidation, ValidationScore } from "./sce/estimators/cross-validation.js";
export { type ElasticNetOptions, elasticNet, type LassoOptions, lasso } from "./sce/estimators/elastic-net.js";
export type { Estimator, Penalty, ReducedProblem } from "./sce/estimators/estimator.js";
export { ols, ridge } from "./sce/estimators/ridge.js";
export {
  type ExchangeBond,
  exchangeBetween,
  exchangeBonds,
  type SingleIonAnisotropy,
  singleIonAnisotropy,
} from "./sce/exchange.js";
export { type FitOptions, type FitResult, fitSpinModel } from "./sce/fit.js";
export { sphericalToTesseral, tesseral, tesseralGradient, tesseralToSpherical } from "./sce/harmonics.js";
export { type FitMetrics, modelMetrics } from "./sce/metrics.js";
export { SpinModel } from "./sce/model.js";
export type { Omission, OmissionReason } from "./sce/quantum/omissions.js";
export { type QuantumModel, type QuantumModelOptions, quantumModel } from "./sce/quantum.js";
export { eulerAngles, tesseralRotation } from "./sce/rotations.js";
export { type BasisOptions, buildBasis } from "./sce/salc/build.js";
export { crystalStructure, type Structure, type StructureInput } from "./sce/structure.js";
export { spaceGroup } from "./sce/symmetry/space-group.js";
export type { CrystalOperation, CrystalSymmetry } from "./sce/symmetry/types.js";
