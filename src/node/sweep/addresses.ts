import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { releaseEngine } from "../../../bindings/engine.js";
import {
  type AddressPlan,
  addressLimit,
  freeAddresses,
  planAddresses,
} from "../../../bindings/platform/node-addresses.js";

/** Under a limit on address space, the workers need the addresses of the engine with which this thread has planned. */
export function addressesForWorkers(threads: number): AddressPlan {
  if (addressLimit() < Infinity) {
    releaseEngine();
    // Only a collection gives them back. The first frees buffers in the background, and the second waits for that.
    setFlagsFromString("--expose-gc");
    runInNewContext("gc(); gc();");
  }
  return planAddresses(threads, freeAddresses());
}
