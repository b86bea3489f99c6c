// Every export is a kernel: (record, begin, end, chunk, thread) → its share of a sum. It declares only the leading
// parameters that it uses. The build reads the record's class and generates its TypeScript type and layout.
export * from "./dense/kernels";
export { combine, fillNoise, overlaps, update } from "./vectors";
