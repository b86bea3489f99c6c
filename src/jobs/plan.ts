// What a job will need, told before it runs.
import { boundsBytes } from "../exact/density.js";
import { checkHamiltonian, planRestriction, type RestrictionRequest } from "../exact/restriction.js";
import type { Sector } from "../exact/sector.js";
import { spectrumBytes } from "../exact/spectrum.js";
import { densityBytes } from "../solvers/density.js";
import { lowestBytes, lowestSettings } from "../solvers/lowest.js";
import { interiorBytes } from "../solvers/polfed/interior.js";
import { type InteriorOptions, interiorSettings } from "../solvers/polfed/options.js";
import { dimensionByTraces } from "../symmetry/trace.js";
import { jobBlochModel } from "./bloch.js";
import { drivenHamiltonian } from "./drives.js";
import type { Job } from "./job.js";
import { Measurements } from "./measure.js";
import { prepareJob } from "./run.js";
import { buildOperator, type System } from "./system.js";
import type { RunOptions } from "./task.js";
import { TASKS } from "./tasks/index.js";

/** A figure that only the run itself can tell is left out. */
export interface JobPlan {
  /** The number of states in the sector. Absent on the infinite lattice, and if only a list could count them. */
  readonly dimension?: number;
  /** The working memory without which the solver refuses. It takes more, if there is more, to store the matrix. */
  readonly memoryBytes?: number;
  /** "split": from tables of half words. "packed": as much of the sparse matrix is stored as fits. Or "dense". */
  readonly strategy?: string;
}

/**
 * The size of a job, with nothing solved and no state listed. A solver's need of more memory than there is, is
 * reported and not refused.
 * @throws {InputError | SymmetryError | CapacityError} as `runJob` does for a wrong key or a broken symmetry.
 */
export function planJob(job: Job, options: RunOptions = {}): JobPlan {
  const system = prepareJob(job, options);
  const { task } = job;
  const { wantsStates } = new Measurements(system, job.measure);
  const { shape } = TASKS[task.kind].keys;
  if ("meanField" in shape || "chemicalPotential" in shape) {
    system.requireHamiltonian();
    if ("meanField" in shape && !("meanField" in task && task.meanField)) jobBlochModel(system, {}, options);
    return {};
  }
  const sector = system.sector();
  if (task.kind !== "dimension") drivenHamiltonian(system, sector, "drives" in task ? task.drives : []);
  if (system.hamiltonian) checkHamiltonian(system.hamiltonian, sector);
  if ("operator" in task) buildOperator(system.space, task.operator, "task.operator");
  const dimension = countStates(sector);
  return {
    ...(dimension !== undefined && { dimension }),
    ...(dimension !== 0 && solverPlan(task, system, sector, wantsStates)),
  };
}

/** `sector.dimension` would list a sector of moderate size, or one whose constraints cannot be counted. */
function countStates({ filter, group }: Sector): number | undefined {
  const { count } = filter.automaton;
  if (count === 0n) return 0;
  return filter.isCountable ? Number(group.order === 1 ? count : dimensionByTraces(filter, group)) : undefined;
}

function solverPlan(task: Job["task"], system: System, sector: Sector, withStates: boolean): JobPlan | undefined {
  const sparse = (reserve: RestrictionRequest["reserve"]): JobPlan =>
    planRestriction(system.requireHamiltonian(), sector, reserve);
  switch (task.kind) {
    case "lowest": {
      const { count } = lowestSettings(task);
      return sparse((size, complex) => lowestBytes(size, complex, count, withStates));
    }
    case "interior": {
      const settings = interiorSettings(task as InteriorOptions);
      return sparse((size, complex) => interiorBytes(size, complex, settings, withStates));
    }
    case "bounds":
      return sparse(boundsBytes);
    case "densityOfStates":
      return sparse(densityBytes);
    case "spectrum":
      return { memoryBytes: spectrumBytes(system.requireHamiltonian(), sector, withStates), strategy: "dense" };
    default:
      return undefined;
  }
}
