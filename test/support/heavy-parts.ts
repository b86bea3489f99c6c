import { THREADED } from "../../bindings/generated/binaries.js";
import { MOYO_DEFLATED } from "../../bindings/generated/moyo.js";

/** A text that occurs in each part and nowhere else, also after minifying. */
const MARKS = {
  kernels: THREADED.slice(0, 100),
  plots: "unknown scale type",
  spaceGroups: MOYO_DEFLATED.slice(0, 100),
  xmlReader: "A DOCTYPE is refused",
};

/** The names of the heavy parts that these pieces of built code hold. */
export const partsIn = (scripts: string[]): string[] =>
  Object.keys(MARKS).filter((name) => scripts.some((script) => script.includes(MARKS[name])));
