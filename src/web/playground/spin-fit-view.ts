// The spin-model tab: from input.toml and EMBSET to a fitted model.
import { formatBytes } from "../../errors.js";
import type { NamedFile } from "../../jobs/sce/outcome.js";
import type { SceFitOutcome, WebEngine } from "../types.js";
import { button, element, messageOf } from "./dom.js";
import { download } from "./download.js";
import { PlotView } from "./plot-view.js";
import { reportView } from "./report-view.js";
import { RunPanel } from "./run-panel.js";

/** The largest file that the readers take. A larger one is refused unread. */
const MAX_BYTES = 2 ** 28;
const SLOTS = {
  input: ["input.toml", "the structure and the basis"],
  data: ["EMBSET", "energies, moments and fields"],
};
const ZONE_STYLE =
  "align-items: center; padding: 1rem; border: 1.5px dashed var(--edge); border-radius: 10px; text-align: center";
type Slot = keyof typeof SLOTS;

const slotOf = ({ name }: File): Slot => (/\.toml(\.txt)?$/i.test(name) ? "input" : "data");
const read = async (file: File): Promise<NamedFile> => ({
  name: file.name,
  content: new Uint8Array(await file.arrayBuffer()),
});

/** Files may be dropped anywhere on the page while this tab shows. */
function acceptDrops(container: HTMLElement, zone: HTMLElement, take: (files: File[]) => void): void {
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    document.addEventListener(type, (event) => {
      if (container.hidden || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone.style.background = type === "dragover" ? "var(--accent-wash)" : "";
      if (type === "drop") take([...event.dataTransfer.files]);
    });
  }
}

function outcomeView(
  { report, warnings, files }: SceFitOutcome,
  plots: readonly PlotView[],
  note?: string,
): HTMLElement {
  const downloads = Object.entries(files).map(([name, text]) =>
    button(name, () => download(name, name.endsWith(".xml") ? "application/xml" : "text/plain", text), {
      class: "small",
      "aria-label": `Download ${name}`,
    }),
  );
  const columns = [[plots[0].element], [plots[1].element, reportView(report)]].map((parts) =>
    element("div", { class: "stack", style: "flex: 1 1 24rem" }, ...parts),
  );
  const heading = element("h2", { class: "heading" }, "Fitted model");
  return element(
    "section",
    { class: "card", "data-testid": "fit-result" },
    element("div", { class: "card-head" }, heading, element("div", { class: "actions" }, ...downloads)),
    note && element("p", { class: "blurb" }, note),
    ...warnings.map((warning) => element("p", { class: "notice" }, warning)),
    element("div", { class: "result" }, ...columns),
  );
}

export function mountSpinFit(container: HTMLElement, engine: WebEngine): void {
  let chosen: Partial<Record<Slot, File>> = {};
  /** Set while the files are the sample's. */
  let sampleNote: string | undefined;
  const plots = [new PlotView(), new PlotView()];
  const results = element("div");
  const listing = element("ul", { style: "margin: 0; padding: 0; list-style: none; overflow-wrap: anywhere" });

  function list(): void {
    const rows = Object.entries(SLOTS).map(([slot, [name, meaning]]) => {
      const file = chosen[slot as Slot];
      const detail = file ? `${formatBytes(file.size)} ✓` : meaning;
      return element(
        "li",
        {},
        element("code", {}, file?.name ?? name),
        element("span", { class: "hint" }, ` · ${detail}`),
      );
    });
    listing.replaceChildren(...rows);
  }

  function startFit(): void {
    const { input, data } = chosen;
    results.replaceChildren();
    panel.run(async (options) => {
      if (!input || !data)
        throw new Error(`${SLOTS[input ? "data" : "input"][0]} is missing. Drop it here, or choose it.`);
      const large = [input, data].find(({ size }) => size > MAX_BYTES);
      if (large) throw new Error(`${large.name}: The file is larger than the limit of ${formatBytes(MAX_BYTES)}.`);
      const outcome = await engine.runSceFit({ input: await read(input), data: await read(data) }, options);
      const warnings = [...outcome.warnings];
      const exchange = await import("./spin-fit-exchange.js")
        .then(({ exchangePlotOf }) => exchangePlotOf(outcome.files["jphi.xml"]))
        .catch((error) => void warnings.push(messageOf(error)));
      options.signal.throwIfAborted();
      results.replaceChildren(outcomeView({ ...outcome, warnings }, plots, sampleNote));
      await Promise.all([outcome.plot, exchange].map((plot, i) => plots[i].show(plot)));
    });
  }

  function take(files: readonly File[], note?: string): void {
    if (files.length === 0) return;
    if (new Set(files.map(slotOf)).size < files.length) {
      const names = files.slice(0, 5).map(({ name }) => name);
      panel.run(() => Promise.reject(`Give one .toml file and one EMBSET file, not ${names.join(", ")}.`));
      return;
    }
    // One file of the reader's must not be paired with the other of the sample.
    chosen = { ...(!sampleNote && chosen), ...Object.fromEntries(files.map((file) => [slotOf(file), file])) };
    sampleNote = note;
    list();
    if (chosen.input && chosen.data) startFit();
    else {
      results.replaceChildren();
      panel.reset("Waiting for the other file.");
    }
  }

  function useSample(): void {
    panel.run(async ({ signal }) => {
      const { sampleFiles, SAMPLE_EXCHANGE } = await import("./spin-fit-sample.js");
      signal.throwIfAborted();
      const files = Object.values(sampleFiles()).map(({ name, content }) => new File([content], name));
      const constants = SAMPLE_EXCHANGE.map((J) => `${1000 * J}`.replace("-", "−")).join(", ");
      take(files, `The sample is made up: a Heisenberg model with J = ${constants} meV, and some noise.`);
    });
  }

  const picker = element("input", { type: "file", multiple: true, hidden: true, "data-testid": "fit-files" });
  picker.addEventListener("change", () => {
    take([...(picker.files ?? [])]);
    picker.value = "";
  });
  const choices = [button("Choose files", () => picker.click()), button("Use a sample", useSample)];
  const zone = element(
    "div",
    { class: "stack", style: ZONE_STYLE },
    element("p", {}, "Drop the two files here. They stay on this device."),
    listing,
    element("div", { class: "actions" }, ...choices, picker),
  );
  const panel = new RunPanel("fit", button("Fit", startFit, { class: "primary" }));
  const about =
    "Fits a spin-cluster expansion to the energies and torques of constrained DFT calculations, with every term " +
    "that the crystal's symmetry allows.";
  const heading = element("h2", {}, "A spin model from DFT");
  list();
  acceptDrops(container, zone, take);
  container.replaceChildren(
    element("section", { class: "card" }, heading, element("p", { class: "blurb" }, about), zone, panel.element),
    results,
  );
}
