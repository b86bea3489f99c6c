// The job's text, in CodeMirror.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { type Diagnostic, forEachDiagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, Prec, type Range } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { minimalSetup } from "codemirror";
import { lineOfRefusal, type TextEdit } from "./job-text.js";

const COLORS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)" },
  { tag: tags.string, color: "var(--green)" },
  { tag: tags.number, color: "var(--warm)" },
  { tag: tags.atom, color: "var(--accent)", fontWeight: "600" },
]);

const LOOK = EditorView.theme({
  "&": { maxHeight: "min(38rem, 70vh)", fontSize: "0.78rem" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-2px", borderRadius: "0 0 9px 9px" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { padding: "0.6rem 0" },
  ".cm-gutters": { border: "none", background: "transparent", color: "var(--muted)" },
  ".cm-gutter-lint": { width: "1.2em" },
  ".cm-lint-marker": { width: "0.8em", height: "0.8em", marginTop: "0.15em" },
  ".cm-cursor": { borderLeftColor: "var(--ink)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "var(--accent-wash)",
  },
  ".cm-lintRange-error": { backgroundColor: "var(--danger-wash)" },
  "[data-refusal]::after": {
    content: "attr(data-refusal)",
    display: "block",
    margin: "0.2rem 0.5rem 0 0",
    padding: "0.2rem 0.5rem",
    borderRadius: "5px",
    background: "var(--danger-wash)",
    color: "var(--danger)",
    fontFamily: "system-ui, sans-serif",
  },
  ".cm-tooltip": { maxWidth: "24rem", border: "1px solid var(--edge)", background: "var(--surface)" },
});

/** Writes a refusal under its line, where it is seen however far the page has scrolled. */
const REFUSALS = EditorView.decorations.of(({ state }) => {
  const notes: Range<Decoration>[] = [];
  forEachDiagnostic(state, ({ message }, from) => {
    const attributes = { "data-refusal": message.split("\n", 1)[0] };
    notes.push(Decoration.line({ attributes }).range(state.doc.lineAt(from).from));
  });
  return Decoration.set(notes);
});

export class JobEditor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, onEdit: () => void) {
    this.extensions = [
      // The page runs the job on this key, so it must not also insert a line.
      Prec.highest(keymap.of(["Mod-Enter", "Ctrl-Enter"].map((key) => ({ key, run: () => true })))),
      minimalSetup,
      lintGutter(),
      lineNumbers(),
      StreamLanguage.define(toml),
      syntaxHighlighting(COLORS),
      LOOK,
      REFUSALS,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Job", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, with no history and no call of `onEdit`. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  edit(changes: TextEdit): void {
    this.view.dispatch({ changes });
  }

  /** Marks the line that a refusal is about, if it can be told, and clears any other mark. Returns the line. */
  mark(message: string | undefined): number | undefined {
    const { state } = this.view;
    const found = message === undefined ? undefined : lineOfRefusal(this.text, message);
    const line = found === undefined ? undefined : state.doc.line(Math.max(1, Math.min(found, state.doc.lines)));
    const marks: Diagnostic[] = line && message ? [{ from: line.from, to: line.to, severity: "error", message }] : [];
    this.view.dispatch(setDiagnostics(state, marks));
    return line?.number;
  }

  goToLine(line: number): void {
    const { doc } = this.view.state;
    this.view.dispatch({ selection: { anchor: doc.line(Math.min(line, doc.lines)).to }, scrollIntoView: true });
    this.view.focus();
  }
}
