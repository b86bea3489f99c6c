// The charges that H conserves beyond those stated, and the blocks into which they cut the stated configurations.
import type { ChargeName } from "../../algebra/site-type.js";
import { modulo, range } from "../../math/integers.js";
import { chargeValues } from "../charges.js";
import type { Charge, Filter } from "../filter.js";
import { chargeFault } from "../invariance.js";
import type { SumRule } from "../rules.js";
import type { Transformation } from "../transformation.js";
import type { Problem } from "./problem.js";

const NAMES: readonly ChargeName[] = ["particles", "sz", "up", "down"];
const MAX_MODULUS = 8;

export interface ChargeBlock {
  /** The value of each charge that was found, under a name such as "sz" or "particles mod 2". */
  readonly labels: Readonly<Record<string, number>>;
  readonly filter: Filter;
}

/** The values that a sum takes on the configurations, ascending. */
function attained({ automaton }: Filter, { values, modulus }: Omit<SumRule, "target" | "tolerance">): number[] {
  const sums = automaton.fold<readonly number[]>(
    [0],
    (below, mode, digit) => below.map((sum) => sum + values[mode][digit]),
    (a, b) => [...new Set([...a, ...b])],
  );
  const totals = (sums[values.length][0] ?? []).map((sum) => (modulus ? modulo(sum, modulus) : sum));
  return [...new Set(totals)].sort((a, b) => a - b);
}

/** Each charge is taken whole if it can be, else modulo the largest number that serves. */
export function chargeBlocks({ space: { layout }, products = [], filter, stated }: Problem): ChargeBlock[] {
  let blocks: ChargeBlock[] = [{ labels: {}, filter }];
  const moduli = [undefined, ...range(MAX_MODULUS - 1).map((i) => MAX_MODULUS - i)];
  // Whole charges come first, so that a parity that follows from them is not named.
  for (const [name, modulus] of moduli.flatMap((modulus) => NAMES.map((name) => [name, modulus] as const))) {
    const values = chargeValues(layout, name);
    if (!values) continue;
    const targets = blocks.map((block) => attained(block.filter, { values, modulus }));
    if (targets.every(({ length }) => length < 2)) continue;
    if (chargeFault(layout, { values, modulus, target: 0, tolerance: 0 }, products)) continue;
    const label = modulus ? `${name} mod ${modulus}` : name;
    const finer = blocks.flatMap((block, i) =>
      targets[i].map((target) => {
        const charge: Charge = { name: `${label} = ${target}`, values, modulus, target, tolerance: 0 };
        return {
          labels: { ...block.labels, [label]: target },
          filter: block.filter.withCharges([...block.filter.charges, charge]),
        };
      }),
    );
    const isKept = ({ filter }: ChargeBlock): boolean =>
      stated.generators.every(({ transformation }) => filter.brokenBy(transformation) === undefined);
    if (finer.every(isKept)) blocks = finer;
  }
  return blocks;
}

/** The block onto which a transformation takes the whole of this one, if there is such a block. */
export function imageBlock(
  blocks: readonly ChargeBlock[],
  block: ChargeBlock,
  transformation: Transformation,
): ChargeBlock | undefined {
  const { automaton } = block.filter;
  const known = new Map<string, number[]>();
  const onImages = ({ name, values, modulus }: Charge): number[] => {
    const key = name.replace(/ = [^=]*$/, "");
    const pulled = values.map((options, mode) =>
      options.map((_, digit) => values[transformation.targets[mode]][transformation.digit(mode, digit)]),
    );
    if (!known.has(key)) known.set(key, attained(block.filter, { values: pulled, modulus }));
    return known.get(key) as number[];
  };
  const found = Object.keys(block.labels).length;
  return blocks.find(
    ({ filter }) =>
      filter.automaton.count === automaton.count &&
      filter.charges
        .slice(filter.charges.length - found)
        .every((charge) => `${onImages(charge)}` === `${charge.target}`),
  );
}
