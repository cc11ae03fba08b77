// The exercises' boxes. An answer is stored at every key, and one that a button replaces can be brought back.

const EXERCISE_MARGIN = "1500px"; // an exercise's editor starts when it is this near to the screen
const records = recordsOf(lesson.name);
const answersChanged = new EventTarget(); // its event "change" comes after any change, here or in another tab
const tellOfChange = () => answersChanged.dispatchEvent(new Event("change"));
let hasAskedToLast = false;
addEventListener("storage", tellOfChange);

function exerciseParts() {
  return [...document.querySelectorAll(".exercise")];
}

// The text that an exercise begins with.
function blankOf(part) {
  return lesson.notebook.cells[part.dataset.cell].source;
}

// The stored answers, by the number of their cell.
function typedAnswers() {
  const { answers } = records.answers.read();
  const answered = exerciseParts().filter((part) => answers[part.dataset.key] !== undefined);
  return Object.fromEntries(answered.map((part) => [part.dataset.cell, answers[part.dataset.key]]));
}

// Stores an answer, or removes it if `text` is undefined. Says in `note` if the browser does not keep it.
function storeAnswer(key, text, note) {
  const fault = records.answers.change(({ answers }) => (answers[key] = text));
  records.notes.change((notes) => (notes.changed = Date.now()));
  const advice = "Download the notebook before you leave.";
  note.textContent = fault && `This browser cannot keep your answer (${fault}). ${advice}`;
  if (!hasAskedToLast) navigator.storage?.persist?.(); // or the browser may erase it, as Safari does after a week
  hasAskedToLast = true;
  tellOfChange();
}

// Replaces an exercise's answer, and keeps the old one among its earlier answers. `at` is where it goes in that list.
function replaceAnswer(part, text, note, at = "last") {
  const { key } = part.dataset;
  const old = records.answers.read().answers[key];
  records.notes.change(({ earlier }) => {
    const others = (earlier[key] ?? []).filter((answer) => answer !== text && answer !== old);
    const isWorthKeeping = old !== undefined && old !== text && old !== blankOf(part);
    const kept = isWorthKeeping ? [old] : [];
    earlier[key] = at === "last" ? [...others, ...kept] : [...kept, ...others];
  });
  storeAnswer(key, text === blankOf(part) ? undefined : text, note);
}

// Puts an editor with the stored answer in the place of an exercise's listing, when the reader comes near it.
async function openExercise(part) {
  await untilInView(part, EXERCISE_MARGIN);
  const { key, live: canBeChecked } = part.dataset;
  const cell = Number(part.dataset.cell);
  const note = element("p", "note", part);
  const storedText = () => records.answers.read().answers[key] ?? blankOf(part);
  const earlierAnswers = () => records.notes.read().earlier[key] ?? [];

  // Asks Python for the reply. It gets the other answers too, since this one may use them, as in the notebook.
  async function check(text, { whileBusy, onProgress }) {
    const request = { kind: "check", cell, typed: { ...typedAnswers(), [cell]: text }, ...lesson.checks[cell] };
    const answer = await whileBusy(slowPython.ask(part, request, { onProgress }));
    if (answer.status) records.notes.change(({ right }) => (right[key] = answer.status === "right" ? text : undefined));
    return answer;
  }

  const holder = element("div", "editing");
  const box = await createCodeBox(holder, {
    text: storedText(),
    label: `Your answer to ${key}`,
    onChange: (text) => text === storedText() || storeAnswer(key, text === blankOf(part) ? undefined : text, note),
    action: canBeChecked ? "Check" : "Run",
    owner: part,
    work: canBeChecked ? check : (text, callbacks) => runCell(part, cell, text, callbacks),
  });
  addButton(box.bar, "Back to the original", () => replaceAnswer(part, blankOf(part), note));
  const undo = addButton(box.bar, "Bring back my earlier answer", () =>
    replaceAnswer(part, earlierAnswers().at(-1), note, "first"),
  );

  // The editor follows what is stored, whether a button, a loaded file or another tab has changed that.
  function showStored() {
    if (box.editor.text() !== storedText().replace(/\r\n?/g, "\n")) box.replaceText(storedText());
    undo.hidden = earlierAnswers().length === 0;
  }
  showStored();
  answersChanged.addEventListener("change", showStored);
  part.querySelector(".original").after(holder);
}
