// Checks a job while it is being written. It has a worker of its own, so a check never waits for a run or delays one.
import { type JobFileContents, type JobInspection, startEngine, type WebEngine } from "../index.js";
import { messageOf } from "./dom.js";

/** A link's job is checked unasked, so a check must not go on for long. */
const MOST_MILLISECONDS = 10_000;

export type Verdict = { readonly inspection?: JobInspection; readonly refusal?: string };

export class Inspector {
  private engine?: Promise<WebEngine>;
  private timer?: ReturnType<typeof setTimeout>;
  private active?: AbortController;
  private latest = 0;

  constructor(private readonly onVerdict: (verdict: Verdict) => void) {}

  /** Only the latest request is answered. */
  request(text: string, files: JobFileContents, delay: number): void {
    const turn = ++this.latest;
    clearTimeout(this.timer);
    this.timer = setTimeout(async () => {
      const verdict = await this.inspect(text, files);
      if (turn === this.latest) this.onVerdict(verdict);
    }, delay);
  }

  private async inspect(text: string, files: JobFileContents): Promise<Verdict> {
    // An abort costs a new worker, so an outdated check is left alone until its successor is due.
    this.active?.abort();
    const own = new AbortController();
    const { signal } = own;
    const deadline = setTimeout(() => own.abort(), MOST_MILLISECONDS);
    this.active = own;
    try {
      this.engine ??= startEngine({ threads: 1 });
      return { inspection: await (await this.engine).inspect(text, { signal, files }) };
    } catch (error) {
      return signal.aborted ? {} : { refusal: messageOf(error) };
    } finally {
      clearTimeout(deadline);
    }
  }
}
