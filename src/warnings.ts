// A doubt about a result travels with that result. Calls are synchronous, so whatever is in doubt can say so where it
// shows, and every call that is running at that moment takes it up.

export interface Warned {
  /** What may make this result other than it looks, each as a sentence. Absent if there is nothing. */
  readonly warnings?: readonly string[];
}

/** For each running call, its warnings by their topics. */
const listening: Map<string, string>[] = [];
const printed = new Set<string>();

/**
 * Of several warnings on one `topic`, such as those of each sector, a result carries the first.
 * If no running call has a result that could carry it, it goes to the console, once.
 */
export function warn(text: string, topic = text): void {
  for (const heard of listening) if (!heard.has(topic)) heard.set(topic, text);
  if (listening.length > 0 || printed.has(topic)) return;
  printed.add(topic);
  console.warn(`warning: ${text}`);
}

/** Gathers the warnings of work that is done in several steps, as a job is built first and solved later. */
export class WarningLog {
  /** The texts by their topics. */
  readonly heard = new Map<string, string>();

  during<Result>(work: () => Result): Result {
    listening.push(this.heard);
    try {
      return work();
    } finally {
      listening.pop();
    }
  }

  /** The result of `work`, with all that the log holds by then after its own `warnings`. */
  finish<Result extends object>(work: () => Result): Result & Warned {
    const result: Result & Warned = this.during(work);
    if (this.heard.size === 0) return result;
    return Object.assign(result, { warnings: [...new Set([...(result.warnings ?? []), ...this.heard.values()])] });
  }
}

/** The result of `work`, with all that was warned of meanwhile added to its `warnings`. */
export const withWarnings = <Result extends object>(work: () => Result): Result & Warned =>
  new WarningLog().finish(work);

/** Puts `key` before all that `work` warns of, so that a job's warning names the place of its cause. */
export function warningsUnder<Result>(key: string, work: () => Result): Result {
  const [log, outer] = [new WarningLog(), listening.splice(0)];
  try {
    return log.during(work);
  } finally {
    listening.push(...outer);
    for (const [topic, text] of log.heard) warn(`${key}: ${text}`, `${key}: ${topic}`);
  }
}

/** Like `withWarnings`, for work on a `source` whose own warnings hold for the result too. */
export function withWarningsOf<Result extends object>(source: Warned, work: () => Result): Result & Warned {
  return withWarnings(() => {
    for (const text of source.warnings ?? []) warn(text);
    return work();
  });
}
