// The entry point eigenlattice/sce.
export { CapacityError, InputError } from "../errors.js";
