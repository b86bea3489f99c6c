// The entry point eigenlattice/sce.
export { CapacityError, InputError } from "../errors.js";
export { type BasisElement, type BasisFunction, type BasisSettings, type BodySettings, SpinBasis } from "./basis.js";
export type { SpinCluster } from "./clusters/classes.js";
export { type AtomImage, nearestImages } from "./clusters/images.js";
export { type ClusterOptions, clusterOrbits } from "./clusters/orbits.js";
export { couplingTensor } from "./coupling.js";
export { type EmbsetOptions, parseEmbset, toEmbset } from "./files/embset.js";
export { parseSceInput, type Regression, type SceInput } from "./files/input.js";
export { sphericalToTesseral, tesseral, tesseralGradient, tesseralToSpherical } from "./harmonics.js";
export { eulerAngles, rotationMatrix } from "./rotations.js";
export { type BasisOptions, buildBasis } from "./salc/build.js";
export { readStructure, type Structure, type StructureInput } from "./structure.js";
export { spaceGroup } from "./symmetry/space-group.js";
export type { CrystalOperation, CrystalSymmetry } from "./symmetry/types.js";
