import { InputError } from "../errors.js";
import type { Sector } from "../exact/sector.js";
import type { ParseNpzOptions } from "../formats/npz.js";
import { decodeStates, type StoredStates } from "../formats/states.js";
import { WarningLog } from "../warnings.js";
import { ALL_TASKS } from "./all-tasks.js";
import { buildSystem } from "./system.js";
import { requireValid, underKey } from "./validate.js";

function sectorOfJob(job: unknown): Sector {
  if (job === undefined) {
    throw new InputError("These states were saved without a job, so their sector must be given to load them.");
  }
  return underKey("The job in the file", () => {
    requireValid(ALL_TASKS.jobKeys, job);
    // The result that was stored with the states has the job's warnings.
    return new WarningLog().during(() => buildSystem(job).sector());
  });
}

/**
 * The states of an archive from `statesToNpz` or from `--states`. The latter holds its job, so `sector` may be left out.
 * @throws {InputError} with the cause, if the states belong to another sector, or the archive is damaged or foreign.
 * @throws {CapacityError} beyond `maxBytes`, before anything is unpacked.
 */
export function parseStates(bytes: Uint8Array, sector?: Sector, options: ParseNpzOptions = {}): StoredStates {
  return decodeStates(bytes, (job) => sector ?? sectorOfJob(job), options);
}
