/** Makes a tab list work by pointer and by arrow keys. `onFirstShow` gets each panel when it is first chosen. */
export function mountTabs(list: HTMLElement, onFirstShow: (panel: HTMLElement) => void): void {
  const tabs = [...list.querySelectorAll<HTMLElement>('[role="tab"]')];
  const shown = new Set<HTMLElement>();
  const select = (chosen: HTMLElement): void => {
    for (const tab of tabs) {
      const panel = document.getElementById(tab.getAttribute("aria-controls") as string) as HTMLElement;
      tab.setAttribute("aria-selected", `${tab === chosen}`);
      tab.tabIndex = tab === chosen ? 0 : -1;
      panel.hidden = tab !== chosen;
      if (panel.hidden || shown.has(panel)) continue;
      shown.add(panel);
      onFirstShow(panel);
    }
  };
  for (const [index, tab] of tabs.entries()) {
    tab.addEventListener("click", () => select(tab));
    tab.addEventListener("keydown", (event) => {
      const target = { ArrowLeft: index - 1, ArrowRight: (index + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (target === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      tabs.at(target)?.focus();
      tabs.at(target)?.click();
    });
  }
}
