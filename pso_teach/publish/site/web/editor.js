// A listing that can be typed in. CodeMirror loads when the first one is wanted.

// The class for each kind of word, as Pygments names them.
const WORD_CLASSES = { keyword: "k", string: "s", number: "m", comment: "c1", bool: "kc", null: "kc" };

// Loads CodeMirror's modules, all at once.
async function loadCodeMirror() {
  const [views, commands, language, python, highlight] = await Promise.all([
    import("@codemirror/view"),
    import("@codemirror/commands"),
    import("@codemirror/language"),
    import("@codemirror/lang-python"),
    import("@lezer/highlight"),
  ]);
  return { views, commands, language, python, highlight };
}

// The extension that colours the code as the page's other listings are coloured.
function codeColours({ language, highlight }) {
  const rules = Object.entries(WORD_CLASSES).map(([kind, name]) => ({ tag: highlight.tags[kind], class: name }));
  return language.syntaxHighlighting(highlight.tagHighlighter(rules));
}

// The extension for the keys. Shift+Enter and Ctrl+Enter call `onRun`. Tab is left alone, so that it leaves the editor.
function editorKeys({ views, commands }, onRun) {
  // Runs the code, and tells CodeMirror that the key has been used.
  function run() {
    onRun();
    return true;
  }
  const runKeys = ["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run }));
  return views.keymap.of([...runKeys, ...commands.defaultKeymap, ...commands.historyKeymap]);
}

// The decorations that mark a line as wrong, or none if there is no such line.
function wrongLineMarks({ views }, doc, lineNumber) {
  if (!lineNumber) return views.Decoration.set([]);
  const line = doc.line(Math.min(lineNumber, doc.lines));
  const decoration = views.Decoration.line({ class: "wrong-line" });
  return views.Decoration.set([decoration.range(line.from)]);
}

// Adds an editor to `parent`, and returns the functions that control it. `onChange` is given the text after each edit.
async function createEditor(parent, text, { label, onRun, onChange = () => {} }) {
  const modules = await loadCodeMirror();
  const { views, commands, language, python } = modules;
  const { EditorView } = views;
  let wrongLine = null;

  const view = new EditorView({
    doc: text,
    parent: element("div", "highlight", parent),
    extensions: [
      python.python(),
      views.lineNumbers(),
      commands.history(),
      isNarrow() ? EditorView.lineWrapping : [], // or an equation's number, at the end of its line, is out of sight
      language.indentUnit.of("    "),
      codeColours(modules),
      editorKeys(modules, onRun),
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.decorations.of(({ state }) => wrongLineMarks(modules, state.doc, wrongLine)),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) onChange(update.state.doc.toString());
      }),
    ],
  });
  return {
    text: () => view.state.doc.toString(),
    setText: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    markWrongLine(lineNumber) {
      wrongLine = lineNumber;
      view.dispatch({}); // an empty change makes the editor draw again
    },
    focus: () => view.contentDOM.focus({ preventScroll: true }),
  };
}
