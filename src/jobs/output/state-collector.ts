import { InputError } from "../../errors.js";
import { amplitudesOf, restoreState } from "../../exact/checkpoint.js";
import type { Sector } from "../../exact/sector.js";
import { State } from "../../exact/state.js";
import { requireStatesSize } from "../../formats/states.js";
import { Vector } from "../../math/arrays.js";
import type { Checkpoint } from "../../solvers/checkpoint.js";
import { ALL_TASKS } from "../all-tasks.js";
import type { PreparedJob } from "../job.js";
import { Measurements } from "../measure.js";
import type { MeasureResult } from "../reports/measure.js";
import { underKey } from "../validate.js";

/** Keeps the states that a task feeds to its measurements, so that saving them takes no second solve. */
export class StateCollector extends Measurements {
  /** In the order of the result's lists, once the task has asked for `result`. */
  states: State[] = [];
  /** The least that their archive will take. */
  readonly bytes: number;
  private readonly sector: Sector;

  /** @throws {InputError | CapacityError} under `key`, if the task has no states, or more than an archive holds. */
  constructor({ job, task, system }: PreparedJob, key: string) {
    super(system, job.measure);
    if (!task.measures) {
      const able = ALL_TASKS.having("measures");
      throw new InputError(`${key}: The task ${job.task.kind} has no states to save. These have: ${able}.`);
    }
    this.sector = system.sector();
    const { dimension, group } = this.sector;
    const { times, levels = Infinity, areComplex = false } = task.measures(job.task);
    const count = times ?? Math.min(levels, dimension);
    this.bytes = underKey(key, () => requireStatesSize(dimension, count, areComplex || group.isComplex));
  }

  override get wantsStates(): boolean {
    return true;
  }

  override add(states: readonly State[]): void {
    super.add(states);
    // A task may use a state's array again.
    for (const { sector, amplitudes } of states) {
      this.states.push(new State(sector, new Vector(amplitudes.length, amplitudes.complex, amplitudes.data.slice())));
    }
  }

  override keepIn(checkpoint: Checkpoint): Checkpoint {
    const part = super.keepIn(checkpoint).part("collected", () => this.states.map(amplitudesOf));
    this.states = part.saved?.map((amplitudes) => restoreState(this.sector, amplitudes)) ?? [];
    return part;
  }

  override result(order?: readonly number[]): MeasureResult {
    if (order) this.states = order.map((i) => this.states[i]);
    return super.result(order);
  }
}
