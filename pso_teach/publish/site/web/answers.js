// A reader's answers. They stay in this browser, as {"version": 1, "answers": {exercise: code}} for each lesson.

const VERSION = 1, PLACE = `pso-teach ${new URL(".", location.href).pathname}${lesson.name}`;

// Throws if the browser keeps nothing, or if what it holds is not ours to replace.
function storedAnswers() {
  const { version, answers } = JSON.parse(localStorage.getItem(PLACE)) ?? { version: VERSION, answers: {} };
  if (version !== VERSION) throw new Error(`the stored answers have format version ${version}`);
  return { ...answers };
}

// Gives the result of `work`, or else says in `note` that answers are not kept.
function withStorage(note, work) {
  try {
    return work();
  } catch (error) {
    note.textContent = `This browser cannot keep your answer (${error.message}). Download the notebook before you leave.`;
  }
}

// Read afresh, since another tab may have answered another exercise.
function storeAnswer(key, text) {
  localStorage.setItem(PLACE, JSON.stringify({ version: VERSION, answers: { ...storedAnswers(), [key]: text } }));
}

// `typed` has the answers by the number of their cell.
function downloadNotebook(typed) {
  const cells = lesson.notebook.cells.map((cell, k) => ({ ...cell, source: typed[k] ?? cell.source }));
  const file = new Blob([JSON.stringify({ ...lesson.notebook, cells }, null, 1)], { type: "application/x-ipynb+json" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: lesson.name }).click();
}
