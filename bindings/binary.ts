import { platform } from "#platform";
import { SINGLE, THREADED } from "./generated/binaries.js";

/** A module says whether its memory is shared, so the kernels are compiled once for each kind. */
export const kernelBinary = (sharedMemory: boolean): Uint8Array<ArrayBuffer> =>
  platform.decodeBase64(sharedMemory ? THREADED : SINGLE);
