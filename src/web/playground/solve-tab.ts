// Ties the parts of the Solve tab together. The editor's text is the job; all else follows from it.
import { InputError, quote } from "../../errors.js";
import { GALLERY } from "../../jobs/gallery.js";
import type { Example } from "../../jobs/task.js";
import type { JobFileContents, JobOutcome, WebEngine } from "../index.js";
import { Address } from "./address.js";
import { drawCluster } from "./cluster-view.js";
import { Controls } from "./controls.js";
import { byId, messageOf, showText } from "./dom.js";
import { JobEditor } from "./editor.js";
import { Inspector, type Verdict } from "./inspector.js";
import { mountJobFiles, offerJobFiles } from "./job-files.js";
import { parseFragment } from "./link.js";
import { Picker } from "./picker.js";
import { planView } from "./plan-view.js";
import { loadPlotting } from "./plot-view.js";
import { ResultView } from "./result-view.js";
import { Runner } from "./runner.js";

const TYPING_PAUSE = 300;
/** After a run as short as this, moving a control runs the job again. */
const QUICK_SECONDS = 2;

interface Solved {
  readonly text: string;
  readonly files: JobFileContents;
  readonly outcome: JobOutcome;
  readonly seconds: number;
}

export class SolveTab {
  private readonly editor = new JobEditor(byId("editor"), () => this.edited());
  private readonly controls = new Controls(byId("controls"), this.editor, () => this.rerunIfQuick());
  private readonly picker = new Picker((example) => this.pick(example));
  private readonly inspector = new Inspector((verdict) => this.inspected(verdict));
  private readonly result = new ResultView();
  private readonly address: Address;
  private readonly runner = new Runner(byId("cancel"), byId("progress"), byId("status"));
  private example?: Example;
  private files: JobFileContents = {};
  /** The latest check, and whether the job has changed since. */
  private verdict: Verdict & { isOutdated?: boolean } = {};
  private solved?: Solved;
  /** Why the latest run or link failed. It outranks the check's refusal until the job changes. */
  private failure?: string;

  constructor(private readonly engine: Promise<WebEngine>) {
    const fail = (error: unknown): void => this.fail(error);
    this.address = new Address(() => ({ example: this.example?.id, job: this.editor.text }), fail);
    mountJobFiles((files) => {
      this.files = files;
      this.edited();
    }, fail);
    engine.catch(fail);
    byId("run").addEventListener("click", () => this.run());
    byId("go-to-line").addEventListener("click", () => this.goToRefusal());
    addEventListener("keydown", (event) => this.pressed(event));
    addEventListener("hashchange", () => this.openLink());
    // On a narrow screen the text would push Run and the result out of sight.
    byId<HTMLDetailsElement>("job").open = !matchMedia("(max-width: 56rem)").matches;
    this.open(GALLERY[0], GALLERY[0].job);
    this.openLink();
  }

  private pressed(event: KeyboardEvent): void {
    if (byId("solve").hidden || event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.repeat) return;
    event.preventDefault();
    this.run();
  }

  private openLink(): void {
    try {
      const { example: id, job } = parseFragment(location.hash);
      const example = GALLERY.find((candidate) => candidate.id === id);
      if (job !== undefined) this.open(example, job);
      else if (example) this.open(example, example.job);
      else if (id !== undefined) throw new InputError(`The link names the example ${quote(id)}, and there is none.`);
      if (!this.example) byId<HTMLDetailsElement>("job").open = true;
    } catch (error) {
      this.fail(error);
    }
  }

  private pick(example: Example): void {
    if (this.editor.text !== this.example?.job) this.address.keep();
    this.open(example, example.job);
    this.address.update();
  }

  private open(example: Example | undefined, text: string): void {
    this.runner.reset();
    this.example = example;
    this.solved = undefined;
    this.verdict = {};
    this.editor.open(text);
    this.controls.show(example?.controls ?? []);
    this.result.show(undefined);
    this.follow(0);
    this.showSystem();
    this.showError();
  }

  private edited(): void {
    this.follow(TYPING_PAUSE);
    this.address.update();
  }

  private follow(delay: number): void {
    const { text } = this.editor;
    this.failure = undefined;
    this.verdict.isOutdated = true;
    this.controls.follow();
    this.picker.show(this.example, text);
    this.result.markStale(this.isStale);
    offerJobFiles(text);
    byId("plan").setAttribute("aria-busy", "true");
    this.inspector.request(text, this.files, delay);
  }

  private get isStale(): boolean {
    return this.solved !== undefined && (this.solved.text !== this.editor.text || this.solved.files !== this.files);
  }

  private inspected(verdict: Verdict): void {
    this.verdict = verdict;
    byId("plan").setAttribute("aria-busy", "false");
    this.showSystem();
    this.showError();
  }

  private async run(): Promise<void> {
    const [{ text }, { files }] = [this.editor, this];
    this.failure = undefined;
    if (this.verdict.isOutdated) {
      this.verdict = { ...this.verdict, refusal: undefined };
      this.inspector.request(text, files, 0);
    }
    this.showError();
    // Fetched while the job runs. The plot itself reports a failure.
    loadPlotting().catch(() => undefined);
    try {
      await this.runner.run(async (options) => {
        const start = performance.now();
        const outcome = await (await this.engine).run(text, { ...options, files });
        options.signal.throwIfAborted();
        this.solved = { text, files, outcome, seconds: (performance.now() - start) / 1000 };
        this.showSystem();
        await this.result.show(outcome);
        this.result.markStale(this.isStale);
      });
    } catch (error) {
      this.fail(error);
    }
  }

  private rerunIfQuick(): void {
    if (this.solved && this.solved.seconds < QUICK_SECONDS) this.run();
  }

  private showSystem(): void {
    const { inspection, isOutdated } = this.verdict;
    byId("plan").replaceChildren(planView(inspection));
    const place = byId("cluster");
    // The drawing keeps its room through a slip in typing, so that the page does not jump.
    place.classList.toggle("stale", !inspection);
    if (!inspection) return;
    const result = this.isStale || isOutdated ? undefined : this.solved?.outcome.result;
    place.hidden = !inspection.cluster;
    place.replaceChildren(inspection.cluster ? drawCluster(inspection.cluster, result) : "");
  }

  private fail(error: unknown): void {
    this.failure = messageOf(error);
    this.showError();
  }

  private showError(): number | undefined {
    const message = this.failure ?? this.verdict.refusal;
    const line = this.editor.mark(message);
    showText(byId("error"), message);
    showText(byId("go-to-line"), line === undefined ? undefined : `Go to line ${line}`);
    return line;
  }

  private goToRefusal(): void {
    byId<HTMLDetailsElement>("job").open = true;
    this.editor.goToLine(this.showError() ?? 1);
  }
}
