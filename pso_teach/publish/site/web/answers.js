// A reader's answers. They stay in this browser, as {"version": 1, "answers": {exercise: code}} for each lesson.

const ANSWERS_VERSION = 1;
const SITE_FOLDER = new URL(".", location.href).pathname;
const STORAGE_KEY = `pso-teach ${SITE_FOLDER}${lesson.name}`;

// The stored answers, by exercise. Throws if the browser keeps nothing, or if what it holds is not ours to replace.
function storedAnswers() {
  const stored = JSON.parse(localStorage.getItem(STORAGE_KEY));
  if (stored === null) return {};
  if (stored.version !== ANSWERS_VERSION) throw new Error(`the stored answers have format version ${stored.version}`);
  return { ...stored.answers };
}

// Gives the result of `work`, or else says in `note` that answers are not kept.
function withStorage(note, work) {
  try {
    return work();
  } catch (error) {
    const advice = "Download the notebook before you leave.";
    note.textContent = `This browser cannot keep your answer (${error.message}). ${advice}`;
    return undefined;
  }
}

// Stores one answer. It reads the others afresh, since another tab may have answered another exercise.
function storeAnswer(key, text) {
  const answers = storedAnswers();
  answers[key] = text;
  localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: ANSWERS_VERSION, answers }));
}

// A cell's text, with the reader's ID in any line that signs. A string in JSON is also a string in Python.
function signed({ cell_type: type, source }) {
  if (type !== "code") return source;
  return source.replace(/^(pso_teach\.)?sign\(""\)/gm, (_, prefix = "") => `${prefix}sign(${JSON.stringify(reader.typedId)})`);
}

// Downloads the lesson's notebook with the reader's answers in it. `typed` has them by the number of their cell.
function downloadNotebook(typed) {
  const cells = lesson.notebook.cells.map((cell, k) => ({ ...cell, source: typed[k] ?? signed(cell) }));
  const text = JSON.stringify({ ...lesson.notebook, cells }, null, 1);
  const file = new Blob([text], { type: "application/x-ipynb+json" });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = lesson.name;
  link.click();
}
