import { expect } from "vitest";

const flat = (values) => [...values].flatMap((value) => (typeof value === "number" ? value : flat(value)));

/** Lists of numbers, nested or typed, agree entry by entry. */
export function expectClose(found, wanted, tolerance = 1e-9) {
  const [a, b] = [flat(found), flat(wanted)];
  expect(a.length).toBe(b.length);
  const worst = a.findIndex((value, i) => !(Math.abs(value - b[i]) <= tolerance));
  expect(worst < 0 ? undefined : `entry ${worst} is ${a[worst]}, not ${b[worst]}`).toBeUndefined();
}
