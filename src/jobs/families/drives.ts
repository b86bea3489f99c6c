// The drives of a job: H(t) is the job's terms, plus each drive's terms times its function of time.
import * as z from "zod/mini";
import type { Operator } from "../../algebra/operator.js";
import { requireAtMost } from "../../checks.js";
import { type DrivenTerm, MAX_DRIVES } from "../../exact/dynamics/driven.js";
import { coefficientOf } from "../../exact/dynamics/drives.js";
import { checkHamiltonian } from "../../exact/restriction.js";
import type { Sector } from "../../exact/sector.js";
import { number, numbers, positiveNumber, table, termsKeys } from "../keys.js";
import { buildOperator, type System } from "../system.js";
import { commonKeys } from "../task.js";
import { described, underKey } from "../validate.js";

const wave = { amplitude: number, phase: number, offset: number };
const points = { terms: termsKeys, times: numbers, values: numbers };
const drivesKeys = described(
  z.array(
    z.discriminatedUnion("kind", [
      table({ kind: z.literal("cosine"), terms: termsKeys, omega: number }, wave),
      table({ kind: z.literal("sine"), terms: termsKeys, omega: number }, wave),
      table({ kind: z.literal("steps"), ...points }, { period: positiveNumber }),
      table({ kind: z.literal("ramp"), ...points }, { period: positiveNumber }),
    ]),
  ),
  "a list of tables (in TOML, each under [[task.drives]])",
);

const DRIVE_HELP = {
  kind: "cosine, sine, steps or ramp",
  terms: "The operator that this drive multiplies",
  omega: "The angular frequency",
  times: "Where the value changes, or the corners of a ramp",
  values: "The drive's values",
  period: "After which the drive repeats",
};

/** The optional keys of every task that steps through time. */
export const steppingKeys = {
  drives: [drivesKeys, "Further terms, each times a function of time", DRIVE_HELP],
  ...commonKeys("tolerance"),
  start: [number, "The time at which the evolution begins (default 0)"],
  maxTimeStep: [positiveNumber, "With drives, the longest step"],
} as const;

/** With drives, a job needs no terms of its own. */
export function drivenHamiltonian(
  system: System,
  sector: Sector,
  drives: z.infer<typeof drivesKeys> = [],
): (Operator | DrivenTerm)[] {
  requireAtMost("task.drives", drives.length, MAX_DRIVES);
  const driven = drives.map(({ terms, ...drive }, i) => {
    const path = `task.drives[${i}]`;
    const operator = buildOperator(system.space, terms, `${path}.terms`);
    // The library would refuse the same, but not by the job's keys.
    coefficientOf(path, drive);
    underKey(`${path}.terms`, () => checkHamiltonian(operator, sector));
    return { operator, drive };
  });
  return driven.length > 0 && !system.hamiltonian ? driven : [system.requireHamiltonian(), ...driven];
}
