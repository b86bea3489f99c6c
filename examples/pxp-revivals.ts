// Rydberg atoms on a ring, of which no two neighbours are excited. The Néel state keeps coming back, every 4.7 or so.
import { chain, evolve, hilbertSpace, overlap, productState, sector, spin, term } from "eigenlattice";

const length = 20;
const space = hilbertSpace(chain(length), spin());
const blockaded = sector(space, { exclude: [{ pattern: [0.5, 0.5], neighbors: 1 }], shift: { cell: 2, k: 0 } });
const pattern = Array.from({ length }, (_, site) => (site % 2 === 0 ? 0.5 : -0.5));
const neel = productState(blockaded, pattern);

const times = Array.from({ length: 301 }, (_, step) => step / 20);
const { values } = evolve(term(space, "X"), neel, times, {
  observe: (state) => Math.hypot(...overlap(neel, state)) ** 2,
});

const peaks = [...times.keys()].filter((i) => values[i] > Math.max(0.1, values[i - 1], values[i + 1]));
console.log(peaks.map((i) => `${times[i]}: ${values[i].toFixed(2)}`).join(", "));
// → 4.8: 0.75, 9.5: 0.63, 14.25: 0.55
