// Describes one binary by the pieces that it shares with another. bindings/binary.ts puts it together again.
const SHORTEST_COPY = 12;

/** A list of steps: [begin, end] copies that range of `base`, and a number is one byte. */
export function binaryDifference(base, target) {
  const [baseText, targetText] = [base, target].map((bytes) => Buffer.from(bytes).toString("latin1"));
  const steps = [];
  for (let at = 0; at < target.length; ) {
    const key = targetText.slice(at, at + SHORTEST_COPY);
    let [begin, length] = [0, 0];
    for (let from = baseText.indexOf(key); from >= 0; from = baseText.indexOf(key, from + 1)) {
      let same = key.length;
      while (at + same < target.length && base[from + same] === target[at + same]) same++;
      if (same > length) [begin, length] = [from, same];
    }
    steps.push(length > 0 ? [begin, begin + length] : target[at]);
    at += Math.max(1, length);
  }
  return steps;
}
