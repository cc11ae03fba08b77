// A listing that can be typed in. CodeMirror loads when the first one is wanted.

const KINDS = { keyword: "k", string: "s", number: "m", comment: "c1", bool: "kc", null: "kc" }; // as Pygments names them

// `onRun` is for Shift+Enter and Ctrl+Enter. Tab is left alone, so that it still leaves the editor.
async function createEditor(parent, text, { label, onRun, onChange = () => {} }) {
  const [views, commands, language, { python }, { tags, tagHighlighter }] = await Promise.all(
    ["@codemirror/view", "@codemirror/commands", "@codemirror/language", "@codemirror/lang-python", "@lezer/highlight"]
      .map((name) => import(name)));
  const colours = Object.entries(KINDS).map(([kind, name]) => ({ tag: tags[kind], class: name }));
  const running = ["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run: () => (onRun(), true) }));
  let wrong = null;
  const marked = ({ state: { doc } }) => views.Decoration.set(
    wrong ? [views.Decoration.line({ class: "wrong-line" }).range(doc.line(Math.min(wrong, doc.lines)).from)] : []);
  const view = new views.EditorView({
    doc: text,
    parent: element("div", "highlight", parent),
    extensions: [
      python(), views.lineNumbers(), commands.history(), language.indentUnit.of("    "),
      language.syntaxHighlighting(tagHighlighter(colours)),
      views.keymap.of([...running, ...commands.defaultKeymap, ...commands.historyKeymap]),
      views.EditorView.contentAttributes.of({ "aria-label": label }),
      views.EditorView.decorations.of(marked),
      views.EditorView.updateListener.of((update) => update.docChanged && onChange(update.state.doc.toString())),
    ],
  });
  return {
    text: () => view.state.doc.toString(),
    set: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    mark: (line) => view.dispatch(((wrong = line), {})),
    focus: () => view.focus(),
  };
}
