// The small functions that both bindings/ and src/ need. src/ takes them from src/math/.

export function range(count: number): number[] {
  // Ten times as quick as Array.from.
  const indices: number[] = [];
  for (let index = 0; index + 1 <= count; index++) indices.push(index);
  return indices;
}

/** The bits needed to tell `count` values apart. */
export const bitsFor = (count: number): number => (count > 1 ? 32 - Math.clz32(count - 1) : 0);

/** The items by their keys, each group in the order given. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) remember(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** The value under `key`, which `make` supplies the first time. */
export function remember<Key, Value>(
  known: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => NoInfer<Value>,
): Value {
  let value = known.get(key);
  if (value === undefined) {
    value = make();
    known.set(key, value);
  }
  return value;
}
