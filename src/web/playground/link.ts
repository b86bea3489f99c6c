// A job in a URL's fragment, which browsers send to no server: #v=1&example=ID&job=TEXT, percent-encoded.
import { CapacityError, formatCount, InputError, quote } from "../../errors.js";

const VERSION = "1";
const MAX_FRAGMENT_LENGTH = 100_000;

export interface Link {
  /** The example whose controls go with the job. Alone, it stands for that example's job. */
  readonly example?: string;
  readonly job?: string;
}

function requireShort(fragment: string): void {
  if (fragment.length <= MAX_FRAGMENT_LENGTH) return;
  const [length, limit] = [fragment.length, MAX_FRAGMENT_LENGTH].map(formatCount);
  throw new CapacityError(
    `The link is too long: ${length} characters, and the limit is ${limit}. Share the job as a file.`,
  );
}

/** @throws {CapacityError} if the job is too long for a link. */
export function toFragment({ example, job }: Link): string {
  const fields = Object.entries({ v: VERSION, example, job }).filter(([, value]) => value !== undefined);
  const fragment = `#${new URLSearchParams(fields as string[][])}`;
  requireShort(fragment);
  return fragment;
}

/** @throws {InputError | CapacityError} if the fragment is damaged, of a later version, or too long. */
export function parseFragment(fragment: string): Link {
  requireShort(fragment);
  const query = fragment.replace(/^#/, "");
  try {
    // URLSearchParams would pass over a broken escape in silence.
    decodeURIComponent(query);
  } catch {
    throw new InputError("The link is damaged, so its job cannot be read. It may have been cut off.");
  }
  const fields = new URLSearchParams(query);
  const [version, example, job] = ["v", "example", "job"].map((name) => fields.get(name) ?? undefined);
  if (version !== undefined && version !== VERSION) {
    throw new InputError(`The link has version ${quote(version)}, but this page reads version ${VERSION}.`);
  }
  if (query && example === undefined && job === undefined) {
    throw new InputError(`The link holds no job, only ${quote(fragment)}.`);
  }
  return { example, job };
}
