import { expand, expandApart, type ModeProduct } from "../algebra/mode-products.js";
import type { Operator } from "../algebra/operator.js";
import { remember } from "../math/collections.js";
import { attachments } from "../math/memo.js";
import type { Filter } from "../symmetry/filter.js";
import { withoutFixedFields } from "../symmetry/fixed-fields.js";
import type { Sector } from "./sector.js";

const known = attachments<readonly ModeProduct[], WeakMap<Filter, readonly ModeProduct[]>>();

/** The products to compile for an operator that acts on the states of this sector. */
export function termsIn(operator: Operator, { filter, gauge }: Sector): readonly ModeProduct[] {
  const products = expandApart(operator, gauge);
  return remember(
    remember(known, products, () => new WeakMap()),
    filter,
    () => withoutFixedFields(filter.layout, filter.charges, products) ?? expand(operator, gauge),
  );
}
