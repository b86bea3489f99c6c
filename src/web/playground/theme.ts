// Light or dark: the system's choice, unless the reader has asked for the other.
import type { ThemeName } from "../../plots/theme.js";

const STORAGE_KEY = "eigenlattice-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const changes = new EventTarget();

const systemTheme = (): ThemeName => (systemIsDark.matches ? "dark" : "light");

export const currentTheme = (): ThemeName =>
  (document.documentElement.dataset.theme as ThemeName | undefined) ?? systemTheme();

export const onThemeChange = (listener: () => void): void => changes.addEventListener("change", listener);

/** A sandboxed frame or a private window may refuse storage; the choice then lasts until the page closes. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function mountThemeToggle(toggle: HTMLElement): void {
  const apply = (theme: ThemeName): void => {
    document.documentElement.dataset.theme = theme;
    toggle.setAttribute("aria-pressed", `${theme === "dark"}`);
    changes.dispatchEvent(new Event("change"));
  };
  const applyStored = (): void => {
    const stored = withStorage((storage) => storage.getItem(STORAGE_KEY));
    apply(stored === "dark" || stored === "light" ? stored : systemTheme());
  };
  toggle.addEventListener("click", () => {
    const theme = currentTheme() === "dark" ? "light" : "dark";
    withStorage((storage) =>
      theme === systemTheme() ? storage.removeItem(STORAGE_KEY) : storage.setItem(STORAGE_KEY, theme),
    );
    apply(theme);
  });
  systemIsDark.addEventListener("change", applyStored);
  applyStored();
}
