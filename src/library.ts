// All of the main entry point but jobs.
export { configure, type Settings } from "../bindings/engine.js";
export { blockTerm } from "./algebra/block-term.js";
export { anticommutator, commutator } from "./algebra/commutators.js";
export {
  type Configuration,
  type ConfigurationAmplitude,
  type Configurations,
  configurations,
  type LocalValue,
  localMatrix,
  type SiteChoice,
} from "./algebra/configurations.js";
export { sameOperator } from "./algebra/equality.js";
export { type HilbertSpace, hilbertSpace, type LocatedFactor } from "./algebra/hilbert-space.js";
export { adjointLabel, type Label } from "./algebra/labels.js";
export { isLocal, localized } from "./algebra/localized.js";
export { type ChainLetters, type ChainTermOptions, chainTerm } from "./algebra/notation/chain-term.js";
export {
  type FactorFormat,
  type FactorFormats,
  type FactorScript,
  toLatex,
  toText,
} from "./algebra/notation/typeset.js";
export { type OneParticleMatrix, oneParticleMatrix } from "./algebra/one-particle.js";
export { type Factor, type Operator, type Product, sum } from "./algebra/operator.js";
export { OrbitalCell, type OrbitalCellOptions, type OrbitalMode, type OrbitalName } from "./algebra/orbitals.js";
export {
  type IndexSource,
  type IndexTable,
  indexTable,
  type Metric,
  type MetricField,
  metric,
  type SiteIndex,
} from "./algebra/ordering/metric.js";
export {
  type ExchangeOptions,
  exchanged,
  isNormalOrdered,
  normalOrdered,
  type OrderOptions,
  ordered,
} from "./algebra/ordering/order.js";
export { wrapped } from "./algebra/ordering/wrapping.js";
export type { Places } from "./algebra/places.js";
export type { SiteType } from "./algebra/site-type.js";
export {
  boson,
  type CustomSiteOptions,
  compositeSite,
  customSite,
  type ElectronOptions,
  electron,
  type FockOptions,
  fermion,
  fock,
  type PhononOptions,
  phonon,
  spin,
} from "./algebra/sites/builders.js";
export type { ScalarRows } from "./algebra/sites/rows.js";
export { enlarged } from "./algebra/supercell.js";
export { type TermOptions, term } from "./algebra/term.js";
export { type LocatedBond, locateBonds } from "./algebra/terms/bonds.js";
export { type Coupling, type CouplingOptions, coupling } from "./algebra/terms/coupling.js";
export type { Direction } from "./algebra/terms/directions.js";
export { matrices } from "./algebra/terms/matrices.js";
export { type MatrixCouplingOptions, matrixCoupling } from "./algebra/terms/matrix-coupling.js";
export type { CouplingPattern } from "./algebra/terms/pattern.js";
export { terms } from "./algebra/terms/stock.js";
export type { ExpandOptions, Term, TermAttributes, TermSettings } from "./algebra/terms/term.js";
export { type ExpandTermsOptions, expandTerms } from "./algebra/terms/term-list.js";
export { type TwistAngles, type TwistedBoundary, twistedBoundary } from "./algebra/twisted-boundary.js";
export { type BandOptions, type BlochModel, type BlochModelOptions, blochModel } from "./bands/bloch-model.js";
export type { BandDensity, BandDensityOptions } from "./bands/density.js";
export {
  type FermionTerms,
  fermionTerms,
  type Hopping,
  type Interaction,
  type Orbital,
} from "./bands/fermion-terms.js";
export type { RibbonOptions, RibbonSpectrum } from "./bands/ribbon.js";
export { berryCurvature, chernNumber, wilsonLoop } from "./bands/topology/invariants.js";
export type * from "./bands/topology/types.js";
export { z2Index } from "./bands/topology/z2.js";
export { CapacityError, ConvergenceError, EigenlatticeError, InputError, SymmetryError } from "./errors.js";
export { applyOperator, overlap, projectState } from "./exact/apply.js";
export { densityOfStates, energyBounds } from "./exact/density.js";
export type { DrivenHamiltonian, DrivenTerm } from "./exact/dynamics/driven.js";
export type { Drive, PiecewiseDrive, Sinusoid } from "./exact/dynamics/drives.js";
export { type Evolution, type EvolveOptions, evolve, type ObservingOptions } from "./exact/dynamics/evolve.js";
export { type FloquetOptions, type FloquetSpectrum, floquet } from "./exact/dynamics/floquet.js";
export { matrixElements } from "./exact/images.js";
export {
  type InteriorEnergies,
  type InteriorOptions,
  type InteriorStates,
  interiorEnergies,
  interiorStates,
} from "./exact/interior.js";
export {
  type Levels,
  type LevelsOptions,
  levels,
  type SectorLevels,
  type SectorLevelsOptions,
  sectorLevels,
} from "./exact/levels/levels.js";
export { type ListedSector, listSectors, type SectorLabels, type SectorList } from "./exact/levels/sectors.js";
export {
  type LowestEnergies,
  type LowestOptions,
  type LowestStates,
  lowestEnergies,
  lowestStates,
} from "./exact/lowest.js";
export { denseMatrix, type MatrixOptions, sparseMatrix } from "./exact/matrices.js";
export type { Strategy } from "./exact/product/product.js";
export { productState } from "./exact/product-state.js";
export { checkHamiltonian } from "./exact/restriction.js";
export {
  type BasisLocation,
  type Orbit,
  type QuantumNumbers,
  type Sector,
  type SectorOptions,
  sector,
  symmetriesCommute,
} from "./exact/sector.js";
export { type AllEnergies, type AllStates, allEnergies, allStates, type SpectrumOptions } from "./exact/spectrum.js";
export { State } from "./exact/state.js";
export { targetSector } from "./exact/transfer/target.js";
export type { CsvRows } from "./formats/csv.js";
export { type CsvOptions, type DataTable, toCsv } from "./formats/csv.js";
export { type FileNameOptions, fileName } from "./formats/file-name.js";
export { toMatrixMarket } from "./formats/matrix-market.js";
export type { NpyArray } from "./formats/npy.js";
export { type NpzArrays, type ParseNpzOptions, parseNpz, toNpz } from "./formats/npz.js";
export { type StatesOptions, type StoredStates, statesToNpz } from "./formats/states.js";
export { VERSION } from "./formats/versions.js";
export { parseWannier90, type Wannier90Options } from "./formats/wannier90.js";
export {
  chain,
  cubic,
  honeycomb,
  kagome,
  type LatticeOptions,
  lattice,
  square,
  triangular,
} from "./lattice/builders.js";
export type { Boundary, BoundaryOptions, Cluster, ClusterSize } from "./lattice/cluster.js";
export { Fractional } from "./lattice/fractional.js";
export type { Rows } from "./lattice/geometry.js";
export type { Cell, Lattice, LatticeKind, Point } from "./lattice/lattice.js";
export {
  type MomentumPath,
  type MomentumPathOptions,
  momentumGrid,
  momentumPath,
  type PathAnchor,
  reciprocalVectors,
} from "./lattice/momenta.js";
export { type Bond, neighborBonds } from "./lattice/neighbors.js";
export { type BrillouinZone, brillouinZone } from "./lattice/zone.js";
export { Matrix, Vector } from "./math/arrays.js";
export type { Complex, Scalar } from "./math/complex.js";
export { type Eigensystem, eigensystem, eigenvalues } from "./math/eigensolver.js";
export type { SparseMatrix } from "./math/sparse-matrix.js";
export { type Channel, type Decoupling, decouple, type MeanFieldHint, type Slot } from "./meanfield/decoupling.js";
export {
  type CriticalTemperature,
  type CriticalTemperatureOptions,
  criticalTemperature,
} from "./meanfield/gap/critical-temperature.js";
export { type GapKernel, type GapKernelOptions, gapKernel } from "./meanfield/gap/kernel.js";
export type { Eigensolver } from "./meanfield/loop/momentum-sum.js";
export type { MomentumState } from "./meanfield/loop/one-momentum.js";
export type { MeanFieldLoopResult, MeanFieldStep } from "./meanfield/loop/solver.js";
export { type MeanFieldLoopOptions, MeanFieldSolver, type MeanFieldSolverOptions } from "./meanfield/loop/solver.js";
export { type MeanFieldOptions, type MeanFieldSolution, meanField } from "./meanfield/mean-field.js";
export type { SlotValues } from "./meanfield/slot-values.js";
export { type CorrelationMatrixOptions, correlationMatrix, type OperatorPair } from "./measure/correlation-matrix.js";
export { densityMatrix } from "./measure/density-matrix.js";
export {
  type EntanglementBlock,
  type EntanglementSpectrum,
  entanglementEntropy,
  entanglementSpectrum,
  entropyProfile,
  renyiEntropy,
} from "./measure/entanglement.js";
export { expectation, expectations } from "./measure/expectation.js";
export { gibbsState } from "./measure/gibbs.js";
export {
  gapRatio,
  type LevelStatistics,
  type LevelStatisticsOptions,
  levelStatistics,
} from "./measure/level-statistics.js";
export { MixedState } from "./measure/mixed-state.js";
export { type ParticipationOptions, participationEntropy } from "./measure/participation.js";
export { reducedDensityMatrix } from "./measure/reduced-state.js";
export { structureFactor } from "./measure/structure-factor.js";
export {
  type ChainModel,
  type ChainModelOptions,
  type J1J2Options,
  j1j2,
  type XxzOptions,
  xxz,
} from "./models/chains.js";
export { type HeisenbergOptions, heisenberg } from "./models/heisenberg.js";
export type { Model } from "./models/model.js";
export { type QsunDraws, type QsunModel, type QsunOptions, qsun } from "./models/quantum-sun.js";
export type { PlotAxis, PlotDefinition, PlotMark, PlotPanel } from "./plots/definition.js";
export type { Progress, ProgressListener } from "./progress.js";
export { correlation, type TimeCorrelation, type TimeCorrelationOptions } from "./response/correlation.js";
export {
  type SpectralFunction,
  type SpectralFunctionOptions,
  spectralFunction,
} from "./response/spectral-function.js";
export type { Temperature } from "./response/thermal/temperature.js";
export { type ThermalOptions, type Thermodynamics, thermal } from "./response/thermal/thermal.js";
export {
  autocorrelation,
  expectationSeries,
  type TimeSeriesOptions,
  timeSeries,
} from "./response/time-series.js";
export type { BoundsOptions, SpectralBounds } from "./solvers/bounds.js";
export type { Checkpoint } from "./solvers/checkpoint.js";
export type { DensityKernel, DensityOfStates, DensityOfStatesOptions } from "./solvers/density.js";
export type { Eigenpairs } from "./solvers/eigenpairs.js";
export type { LowestMapOptions } from "./solvers/lowest-options.js";
export type { InteriorEigenpairs, PolfedReport } from "./solvers/polfed/interior.js";
export type { InteriorMapOptions, InteriorTarget } from "./solvers/polfed/options.js";
export { type LinearMap, lowestEigenvalues, lowestEigenvectors } from "./solvers/user-map.js";
export {
  eigenvalueBounds,
  eigenvalueDensity,
  interiorEigenvalues,
  interiorEigenvectors,
} from "./solvers/user-spectrum.js";
export type { SiteSet } from "./symmetry/site-sets.js";
