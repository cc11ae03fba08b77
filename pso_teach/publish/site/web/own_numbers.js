// The reader's ID, and the cells that have their own numbers.

const ID_KEY = "student ID"; // it is stored among the answers, under this name
const SIGN_FIRST = "To see your own numbers, type your ID at the top of the page.";

// Brings the box for the ID to life.
function openSignBox(part) {
  const form = part.querySelector("form");
  const input = form.querySelector("input");
  const message = part.querySelector(".said");
  const note = element("p", "note", part);
  const storedId = () => records.answers.read().answers[ID_KEY] ?? "";
  for (const control of form.elements) control.disabled = false;
  reader.typedId = storedId();
  input.value = reader.typedId;

  // Shows what Python says to the ID.
  async function showSignature() {
    const { typedId } = reader;
    message.dataset.status = "running";
    message.textContent = "Signing…";
    const { student, error } = await slowPython.ask(part, { kind: "sign" });
    if (typedId !== reader.typedId) return;
    message.dataset.status = error ? "error" : "";
    message.textContent = error ?? (student ? `Signed: ${student}` : "Not signed yet.");
  }

  // Takes the typed ID, if it is new. What was shown for another ID no longer holds.
  function sign() {
    if (input.value === reader.typedId && message.textContent) return;
    reader.typedId = input.value;
    showSignature();
    for (const said of document.querySelectorAll(".exercise .said:not([data-status=running])")) said.textContent = "";
    for (const area of document.querySelectorAll(".exercise .results")) showResults(area);
    showAllOwnNumbers();
  }

  input.oninput = () => storeAnswer(ID_KEY, input.value, note);
  input.onchange = sign;
  form.onsubmit = (event) => {
    event.preventDefault();
    sign();
  };
  answersChanged.addEventListener("change", () => {
    if (input.value === storedId()) return;
    input.value = storedId(); // from a loaded file, or from another tab
    sign();
  });
  if (reader.typedId) showSignature();
}

// Shows under a cell what it gives for this reader.
async function showOwnNumbers(part) {
  const area = part.querySelector(".results");
  const note = part.querySelector(":scope > .note");
  const { typedId } = reader;
  showResults(area);
  if (!typedId) {
    note.textContent = SIGN_FIRST;
    return;
  }
  note.textContent = "Python is making your numbers…";
  const { results, error } = await slowPython.ask(part, { kind: "run", cell: Number(part.dataset.cell), typed: {} });
  if (typedId !== reader.typedId) return;
  showResults(area, results);
  note.textContent = error ?? `Your own numbers, for the ID ${typedId}.`;
}

// Starts an explorer that uses the reader's numbers. Its still picture has other numbers, so that goes.
function openOwnExplorer(part) {
  const box = part.querySelector(".swarm");
  quickPython.stop(box);
  slowPython.stop(box);
  box.querySelector(".pso-demo")?.demo.player.destroy();
  box.replaceChildren();
  delete part.dataset.flying;
  part.turn = null;
  part.querySelector(".still").replaceChildren(element("p", "note", undefined, SIGN_FIRST));
  if (reader.typedId) showExplorer(part);
}

function isPersonal(part) {
  return lesson.personal.includes(Number(part.dataset.cell));
}

function showAllOwnNumbers() {
  for (const part of document.querySelectorAll(".personal")) showOwnNumbers(part);
  for (const part of document.querySelectorAll(".explorer")) {
    if (isPersonal(part)) openOwnExplorer(part);
  }
}
