// Small sectors that are stated alike get the same filter and group, and so find their basis in the cache.
import type { WordLayout } from "../algebra/word-layout.js";
import { remember } from "../math/collections.js";
import { attachments, Recent } from "../math/memo.js";
import { type Charge, type Exclusion, Filter } from "./filter.js";
import { Group, type Symmetry } from "./group.js";
import type { Predicate } from "./predicates.js";

const CAPACITY = 64;
/** Beyond these, keeping them would hold much memory, and building them is a small part of a solve. */
const [MOST_CONFIGURATIONS, MOST_ELEMENTS] = [2n ** 16n, 256];

const filters = attachments<WordLayout, Recent<Filter>>();
const groups = attachments<WordLayout, Recent<Group>>();

export function sharedFilter(
  layout: WordLayout,
  charges: readonly Charge[],
  exclusions: readonly Exclusion[],
  predicates: readonly Predicate[],
): Filter {
  const make = (): Filter => new Filter(layout, charges, exclusions, predicates);
  // Predicates and tensors are told apart by identity, which no text can stand for.
  if (predicates.length > 0 || charges.some(({ entry }) => entry)) return make();
  const isSmall = ({ automaton }: Filter): boolean => automaton.count <= MOST_CONFIGURATIONS;
  const recent = remember(filters, layout, () => new Recent(CAPACITY, isSmall));
  return remember(recent, JSON.stringify([charges, exclusions.map(({ name, pattern }) => [name, ...pattern])]), make);
}

export function sharedGroup(layout: WordLayout, symmetries: readonly Symmetry[]): Group {
  const recent = remember(groups, layout, () => new Recent<Group>(CAPACITY, ({ order }) => order <= MOST_ELEMENTS));
  const key = JSON.stringify(symmetries.map(({ name, transformation, k, n }) => [name, transformation.key, k, n]));
  return remember(recent, key, () => new Group(layout, symmetries));
}
