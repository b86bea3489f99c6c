export { groupBy, remember } from "../../bindings/common.js";
