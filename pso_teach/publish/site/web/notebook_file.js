// The lesson's notebook as a file, with the reader's answers: to hand in, to keep, and to load on another computer.

const SIGNED_LINE = /^(pso_teach\.)?sign\((".*"|'.*')\)/m;

// A cell's text, with the reader's ID in any line that signs. A string in JSON is also a string in Python.
function signed({ cell_type: type, source }) {
  if (type !== "code") return source;
  const id = records.answers.read().answers[ID_KEY] ?? "";
  return source.replace(/^(pso_teach\.)?sign\(""\)/gm, (_, prefix = "") => `${prefix}sign(${JSON.stringify(id)})`);
}

function downloadNotebook() {
  const typed = typedAnswers();
  const cells = lesson.notebook.cells.map((cell, k) => ({ ...cell, source: typed[k] ?? signed(cell) }));
  const text = JSON.stringify({ ...lesson.notebook, cells }, null, 1);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = lesson.name;
  link.click();
  records.notes.change((notes) => (notes.downloaded = Date.now()));
  tellOfChange();
}

// The code cells of a notebook's file, each with its text in one piece. Throws if it is no notebook.
function codeCellsIn(text) {
  const cells = JSON.parse(text).cells.filter((cell) => cell.cell_type === "code");
  return cells.map(({ id, source }) => ({ id, source: [source].flat().join("").replace(/\r\n?/g, "\n") }));
}

// The ID with which some cells are signed, or "".
function idIn(cells) {
  const quoted = cells.map(({ source }) => source.match(SIGNED_LINE)?.[2]).find(Boolean) ?? '""';
  return quoted.slice(1, -1).replace(/\\(["'\\])/g, "$1");
}

// Takes the answers from a notebook's text. Returns what to tell the reader, and whether that is an error.
function loadAnswers(text, fileName, note) {
  let cells;
  try {
    cells = codeCellsIn(text);
  } catch {
    return { error: `${fileName} is not a notebook. Choose the .ipynb file that you downloaded.` };
  }
  const sourceOf = new Map(cells.filter(({ id }) => id).map(({ id, source }) => [id, source]));
  const loadedText = (part) => sourceOf.get(lesson.notebook.cells[part.dataset.cell].id);
  const known = exerciseParts().filter((part) => loadedText(part) !== undefined);
  if (known.length === 0) return { error: `${fileName} has none of this page's exercises. Is it another lesson?` };

  const before = typedAnswers();
  const answered = known.filter((part) => loadedText(part).trim() !== blankOf(part).trim());
  const replaced = answered.filter((part) => ![undefined, loadedText(part)].includes(before[part.dataset.cell]));
  const missing = exerciseParts().filter((part) => !known.includes(part));
  for (const part of answered) replaceAnswer(part, loadedText(part), note);

  const keysOf = (parts) => parts.map((part) => part.dataset.key).join(", ");
  const words = [answered.length > 0 ? `Loaded your answers to ${keysOf(answered)}.` : `${fileName} has no answers.`];
  if (replaced.length > 0) words.push(`You had answered ${keysOf(replaced)} here too: see "Bring back my earlier answer".`);
  if (missing.length > 0) words.push(`The file has no cell for ${keysOf(missing)}.`);
  const id = idIn(cells);
  if (id && document.querySelector(".sign")) {
    if (!reader.typedId) storeAnswer(ID_KEY, id, note);
    if (reader.typedId !== id) words.push(`The file is signed ${id}, and this page ${reader.typedId}.`);
  }
  return { words: words.join(" ") };
}

// When the answers were last downloaded, and whether they have changed since.
function wordsOnDownload() {
  const { changed = 0, downloaded } = records.notes.read();
  const risk = "A browser may erase what it keeps: Safari does after a week without a visit.";
  if (!downloaded) return `Your answers are only in this browser, and have not been downloaded. ${risk}`;
  const when = new Date(downloaded).toLocaleString("en-GB", { dateStyle: "long", timeStyle: "short" });
  return changed > downloaded ? `Your answers have changed since the download of ${when}. ${risk}` : `Downloaded on ${when}.`;
}

// Brings one set of the buttons for downloading and loading to life.
function openKeeping(keeping) {
  const picker = keeping.querySelector("input");
  const message = keeping.querySelector(".said");
  const note = element("p", "note", keeping);
  keeping.querySelector(".download").onclick = downloadNotebook;
  keeping.querySelector(".load").onclick = () => picker.click();
  keeping.querySelector(".load").hidden = exerciseParts().length === 0;
  picker.onchange = async () => {
    const [file] = picker.files;
    if (!file) return;
    const { words, error } = loadAnswers(await file.text(), file.name, note);
    message.dataset.status = error ? "error" : "";
    message.textContent = error ?? words;
    picker.value = ""; // so that the same file can be chosen again
  };

  function showWhen() {
    const hasAnswers = Object.keys(typedAnswers()).length > 0;
    keeping.querySelector(".downloaded").textContent = hasAnswers ? wordsOnDownload() : "";
  }
  showWhen();
  answersChanged.addEventListener("change", showWhen);
  keeping.hidden = false;
}
