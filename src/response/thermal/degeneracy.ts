// How many states the ground level has, which is all that the entropy at T = 0 needs. A frustrated magnet has thousands,
// and finding them one by one would take far longer than the rest of a thermal curve.
import { vectorBytes } from "../../../bindings/vectors/index.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import { expand } from "../../algebra/mode-products.js";
import type { Operator } from "../../algebra/operator.js";
import { compile } from "../../exact/product/entries.js";
import { restrictHamiltonian } from "../../exact/restriction.js";
import type { Sector } from "../../exact/sector.js";
import { groundCount } from "../../measure/gibbs.js";
import { PLAIN } from "../../solvers/linear-map.js";
import { groundLevel, type LowLevels } from "./ground-level.js";
import type { SamplingSettings } from "./sampling.js";

/** States are found one by one as long as they have so many amplitudes in all, within these bounds on their number. */
const LISTED_AMPLITUDES = 2 ** 22;
const [LEAST_LISTED, MOST_LISTED] = [32, 256];

/** Nothing if there are too many to find. There are then more than `low` holds. */
export function exactDegeneracy(
  hamiltonian: Operator,
  low: LowLevels,
  { seed, strategy, onProgress }: SamplingSettings,
): number | undefined {
  const [{ sector }] = low.states;
  const known = groundCount(low.energies, low);
  if (known < low.energies.length || known === sector.dimension) return known;
  const { entries } = compile(sector.space.layout, expand(hamiltonian, sector.gauge));
  if (entries.every(({ flip }) => flip === 0n)) return groundCount(diagonalOf(hamiltonian, sector).sort(), low);
  const affordable = Math.min(MOST_LISTED, Math.floor(LISTED_AMPLITUDES / sector.dimension));
  const most = Math.max(LEAST_LISTED, affordable, known + 1);
  const { length } = groundLevel(hamiltonian, sector, { seed, strategy, onProgress }, most).states;
  return length < most ? length : undefined;
}

/** Of an H that has nothing else: its product with a vector of ones. */
function diagonalOf(hamiltonian: Operator, sector: Sector): Float64Array {
  return withWorkspace((workspace) => {
    const request = {
      purpose: "Counting the ground states",
      reserve: (size: number, complex: boolean) => 2 * vectorBytes(size, complex),
      seldom: true,
    };
    const { space, multiply } = restrictHamiltonian(workspace, hamiltonian, sector, request);
    const ones = space.load({
      length: space.dimension,
      complex: false,
      data: new Float64Array(space.dimension).fill(1),
    });
    const image = space.allocate();
    multiply([ones], [image], PLAIN);
    const entries = space.read(image);
    return space.complex ? entries.filter((_, i) => i % 2 === 0) : entries;
  });
}
