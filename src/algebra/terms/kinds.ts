import { requireKnownKeys } from "../../checks.js";
import { SETTING_KEYS, Term, type TermAttributes, type TermKind, type TermSettings } from "./term.js";

/** For a kind whose coupling can be replaced. */
export type CoupledSettings = TermSettings & Pick<TermAttributes, "coupling">;

/** The constructor of one kind of term. `keys` are its own options, from which `rules` works out the rest. */
export function termKind<Options extends TermSettings = TermSettings>(
  kind: string,
  keys: readonly (keyof Options & string)[],
  rules: (options: Options) => Omit<TermKind, "kind">,
): (...options: Partial<Options> extends Options ? [options?: Options] : [options: Options]) => Term {
  return (...[options = {} as Options]) => {
    requireKnownKeys(`A ${kind} term`, options, [...SETTING_KEYS, ...keys]);
    return new Term({ kind, ...rules(options) }, { ...options });
  };
}
