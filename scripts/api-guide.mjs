// What the API reference opens with. Each name in braces becomes a link, and must be an export of the main entry.

const COMMON_CALLS = `
## The calls that most people need

| To | Call |
| --- | --- |
| **Write a model** | |
| Make a cluster of a lattice | {chain}, {square}, {triangular}, {honeycomb}, {kagome}, or your own {lattice} |
| Choose a kind of site | {spin}, {fermion}, {electron}, {boson} |
| Put sites on the lattice | {hilbertSpace} |
| Write one term of H, or an observable | {term} |
| Add many terms | {sum} |
| Take a ready-made model | {xxz}, {j1j2}, {heisenberg} |
| Fix charges and symmetries | {sector} |
| **Solve it** | |
| Find the lowest levels of a sector | {lowestEnergies}, {lowestStates} |
| Find the symmetries, and the lowest levels of every sector | {levels} |
| Find levels in the middle of the spectrum | {interiorEnergies}, {interiorStates} |
| Find every level of a small sector | {allEnergies}, {allStates} |
| Start from one configuration, and follow it in time | {productState}, {evolve} |
| **Measure** | |
| Take ⟨O⟩ in a state | {expectation} |
| Correlate all pairs of sites | {correlationMatrix}, {structureFactor} |
| Find the entanglement of a set of sites | {entanglementEntropy} |
| Tell chaotic from localized levels | {gapRatio} |
| Find the response at each frequency | {spectralFunction} |
| Find energy, entropy and specific heat at a temperature | {thermal} |
| **Go further** | |
| Find the bands of free fermions, and their topology | {blochModel}, {chernNumber} |
| Find self-consistent order | {meanField} |
| Run a job file from a program | {parseJob}, {runJob} |
| Set the threads and the memory | {configure} |`;

const SIMILAR_NAMES = `
## Names that look alike

| Call | Takes | Gives |
| --- | --- | --- |
| {correlationMatrix} | A state, and factors by name, as in \`"Sz Sz"\` | ⟨A_i B_j⟩ for all pairs of *sites*, at one time |
| {correlation} | H, a *sector* and O | ⟨O†(t) O⟩ in equilibrium. It finds the ground level or the Gibbs state itself |
| {timeSeries} | H, *your state*, A and B | ⟨A(t) B⟩ in that state, which may be mixed or out of equilibrium |
| {autocorrelation} | H, *your state* and O | ⟨O(t) O⟩: \`timeSeries\` with A = B = O. Unlike \`correlation\`, it takes no adjoint |

{term} is a function. It writes one product by the names of its factors, as in \`term(space, "Sz Sz", { neighbors: 1 })\`,
and returns an \`Operator\`. {terms} is not its plural, but a collection of stock terms such as \`terms.hopping(…)\` and
\`terms.hubbard(…)\`. Each describes a family of products over orbitals and spins, and has no space yet: {expandTerms} turns a
list of them into an \`Operator\`.`;

/** The opening sections. `linkTo` gives the link to a name, or nothing if it is not exported. */
export function apiGuide(linkTo) {
  return [COMMON_CALLS, SIMILAR_NAMES].map((section) =>
    section.trim().replace(/\{(\w+)\}/g, (_, name) => {
      const link = linkTo(name);
      if (!link) throw new Error(`scripts/api-guide.mjs names ${name}, which eigenlattice does not export.`);
      return link;
    }),
  );
}
