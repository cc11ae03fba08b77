// Brings a lesson's explorers, listings and exercises to life.
//
// The page's scripts share one scope. python.js has the `lesson`, and two Pythons: the quick one answers the sliders,
// and the slow one makes bands and checks, so that those delay no slider. `connectDemo` is in display/web/remote.js.

const EXPLORER_MARGIN = "600px"; // an explorer starts when it is this near to the screen
const EXERCISE_MARGIN = "1500px"; // and so does an exercise's editor
const SIGN_FIRST = "To see your own numbers, type your ID at the top of the page.";
const typedAnswers = {}; // by the number of their cell

// Waits until an element is on the screen, or within `margin` of it. Nothing is computed for what nobody looks at.
function untilInView(node, margin = "0px") {
  return new Promise((resolve) => {
    // Ends the wait, if the element has come into view.
    function onChange(entries) {
      if (!entries.at(-1).isIntersecting) return;
      observer.disconnect();
      resolve();
    }
    const observer = new IntersectionObserver(onChange, { rootMargin: margin });
    observer.observe(node);
  });
}

// ---- Explorers ----

// Shows in `box` the explorer that `which` names: its cell, and any edit or choice. Gives Python's answer.
// `whileBusy(promise)` hears of all that it asks, and `onError(answer)` of each error.
async function mountExplorer(box, which, { whileBusy = (promise) => promise, onError = () => {} } = {}) {
  // The offer has the controls, their `start` state and its `first` run, and any `menus` with their present `choice`.
  const offer = await whileBusy(quickPython.ask(box, { kind: "open", ...which }));
  if (offer.error) return offer;

  const oldDemo = box.querySelector(".pso-demo")?.demo;
  const oldState = oldDemo?.state();
  oldDemo?.player.destroy();
  const host = element("div", "pso-demo");
  box.replaceChildren(host);

  const chosen = { ...which, choice: offer.choice };
  const ask = (python, kind, state) => whileBusy(python.ask(box, { kind, state, ...chosen }));
  const onReset = () => resetLandscapeMenu(box, offer);
  connectExplorer(host, { ...offer, onReset }, { ask, onError });

  // If the new explorer starts as the old one did, the sliders stay where the reader has put them.
  const start = JSON.stringify(offer.start);
  if (oldState && start === box.dataset.start) host.demo.move(oldState);
  box.dataset.start = start;

  if (offer.menus.length > 0) addChoiceMenus(box, host, offer, chosen);
  return offer;
}

// Fills `host` with a demo, whose runs come from the quick Python and whose bands come from the slow one.
function connectExplorer(host, offer, { ask, onError }) {
  const start = JSON.stringify(offer.start);
  let newestId;
  const takeAnswer = connectDemo(host, offer, answerRequest);

  // Gives the demo a state's run, and then its band.
  async function answerRequest(id, state) {
    let answer = offer.first;
    if (JSON.stringify(state) !== start) answer = await ask(quickPython, "play", state);
    newestId = id;
    // The demo must finish sending its request before it gets the answer, also when that is ready at once.
    queueMicrotask(() => takeAnswer({ ...answer, id }));
    await Promise.resolve(); // this lets the line above run, so that the run is shown before its error or its band
    if (answer.error) {
      onError(answer);
    } else if (offer.has_band) {
      await answerWithBand(id, state);
    }
  }

  // Gives the demo a state's band. Python makes it in parts, so it can be dropped when it is no longer wanted.
  async function answerWithBand(id, state) {
    let answer = await ask(slowPython, "band", state);
    while (answer.more && newestId === id && host.isConnected) {
      await untilInView(host);
      answer = await ask(slowPython, "band", state);
    }
    if (answer.error && !answer.stopped) onError(answer);
    if (answer.more) return;
    const band = answer.band ?? { text: `Another seed failed. ${answer.error}` };
    takeAnswer({ band, id });
  }
}

// Adds the playground's menus above its demo. Each choice mounts a new explorer.
function addChoiceMenus(box, host, offer, which) {
  // Shows the explorer in which menu k has this name. The new menu k takes over the focus.
  async function choose(k, name) {
    const { error } = await mountExplorer(box, { ...which, choice: offer.choice.with(k, name) });
    if (error) {
      host.demo.player.showError(error);
    } else {
      box.querySelectorAll(".menus select")[k].focus();
    }
  }

  const row = element("div", "menus");
  box.insertBefore(row, host);
  offer.menus.forEach(([title, names], k) => {
    const menuLabel = element("label", "", row, `${title} `);
    const menu = element("select", "", menuLabel);
    for (const name of names) addOption(menu, { text: name, value: name, isChosen: name === offer.choice[k] });
    menu.onchange = () => choose(k, menu.value);
  });
}

// Puts the playground's last menu, that of the landscapes, back to its first choice. Other explorers have no menus.
function resetLandscapeMenu(box, offer) {
  if (offer.menus.length === 0) return;
  const [, , first] = offer.menus.at(-1);
  const menu = [...box.querySelectorAll(".menus select")].at(-1);
  if (menu.value === first) return;
  menu.value = first;
  menu.onchange();
}

// Replaces an explorer's still picture with the live one, when the reader comes near it.
// `meanwhile` says what is in its place until then.
async function openExplorer(part, meanwhile = "A still picture.") {
  const box = part.querySelector(".swarm");
  const note = box.querySelector(".note");
  note.textContent = `${meanwhile} Python is loading…`;
  await untilInView(part, EXPLORER_MARGIN);
  const { error } = await mountExplorer(box, { cell: Number(part.dataset.cell) });
  if (error) note.textContent = `${meanwhile} ${error}`;
}

// ---- The reader's ID, and their own numbers ----

// Brings the box for the ID to life. Its text is stored like an answer.
function openSignBox(part) {
  const { key } = part.dataset;
  const form = part.querySelector("form");
  const input = form.querySelector("input");
  const message = part.querySelector(".said");
  const note = element("p", "note", part);
  for (const control of form.elements) control.disabled = false;
  reader.typedId = withStorage(note, () => storedAnswers()[key]) ?? "";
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
    for (const shown of document.querySelectorAll(".exercise :is(.said:not([data-status=running]), .printed)")) {
      shown.textContent = "";
    }
    showAllOwnNumbers();
  }

  input.oninput = () => withStorage(note, () => storeAnswer(key, input.value));
  input.onchange = sign;
  form.onsubmit = (event) => {
    event.preventDefault();
    sign();
  };
  if (reader.typedId) showSignature();
}

// Shows under a cell what it prints for this reader.
async function showOwnNumbers(part) {
  const output = part.querySelector(".printed");
  const note = part.querySelector(".note");
  const { typedId } = reader;
  output.textContent = "";
  if (!typedId) {
    note.textContent = SIGN_FIRST;
    return;
  }
  note.textContent = "Python is making your numbers…";
  const { printed, error } = await slowPython.ask(part, { kind: "show", cell: Number(part.dataset.cell) });
  if (typedId !== reader.typedId) return;
  output.textContent = printed ?? "";
  note.textContent = error ?? `Your own numbers, for the ID ${typedId}.`;
}

// Starts an explorer that uses the reader's numbers. Its still picture has other numbers, so that goes.
function openOwnExplorer(part) {
  const box = part.querySelector(".swarm");
  quickPython.stop(box);
  slowPython.stop(box);
  box.querySelector(".pso-demo")?.demo.player.destroy();
  box.replaceChildren(element("p", "note", undefined, SIGN_FIRST));
  if (reader.typedId) openExplorer(part, "");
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

// ---- Editors that run their code ----

// Shows Python's answer under an editor: an error with its line, or a check's reply, and whatever was printed.
function showAnswer({ editor, message, output }, { error, line, reply, status, printed }) {
  editor.markWrongLine(line);
  if (error) {
    message.dataset.status = "error";
    message.textContent = line ? `Line ${line}: ${error}` : error;
  } else {
    message.dataset.status = status ?? "";
    message.textContent = "";
  }
  if (reply) message.innerHTML = reply;
  output.textContent = printed ?? "";
}

// Makes a `whileBusy(promise)`, which keeps the Stop button enabled while any promise that it was given is waiting.
function createBusyTracker(stopButton) {
  let waiting = 0;
  stopButton.disabled = true;
  return async function whileBusy(promise) {
    waiting += 1;
    stopButton.disabled = false;
    const answer = await promise;
    waiting -= 1;
    stopButton.disabled = waiting === 0;
    return answer;
  };
}

// Adds an editor with a button that runs its code, Stop, and a way back to the `original` text.
// `action` is the first button's text; without one, the code cannot be run. `owner` is the owner of its Python jobs.
// `work(text, { whileBusy, onError })` does the running, and gives Python's answer.
async function createCodeRunner(parent, original, { text, label, onChange, action, owner, work }) {
  const side = element("div", "side", parent);
  const editor = await createEditor(side, text ?? original, { label, onChange, onRun: run });
  const bar = element("div", "bar", side);
  const message = element("div", "said", side);
  message.setAttribute("role", "status");
  const output = element("pre", "printed", side);
  const show = (answer) => showAnswer({ editor, message, output }, answer);
  let latestRun = 0;
  let whileBusy;

  if (action) {
    const runButton = addButton(bar, action, run);
    runButton.className = "go";
    const stopButton = addButton(bar, "Stop", stop);
    whileBusy = createBusyTracker(stopButton);
  }
  addButton(bar, "Back to the original", restoreOriginal);

  // Ends this editor's jobs in both Pythons.
  function stop() {
    quickPython.stop(owner);
    slowPython.stop(owner);
  }

  // Runs the editor's text. Its answer is shown only if no later run has begun.
  async function run() {
    if (!action) return;
    latestRun += 1;
    const thisRun = latestRun;
    if (message.dataset.status === "running") stop();
    message.textContent = "Running…";
    message.dataset.status = "running";
    const answer = await work(editor.text(), { whileBusy, onError: show });
    if (thisRun === latestRun) show(answer);
  }

  // Puts the original text back. Ctrl+Z undoes that.
  function restoreOriginal() {
    stop();
    editor.setText(original);
    show({});
    if (action === "Run") run();
  }

  return { editor, run, bar };
}

// Opens a workshop: it replaces a listing with an editor,
// beside a swarm that flies by the edited code.
async function openWorkshop(part, button) {
  const cell = Number(part.dataset.cell);
  button.disabled = true;
  button.textContent = "Starting Python…";
  const { text, explorer, error } = await quickPython.ask(part, { kind: "text_to_edit", cell });
  if (error) {
    button.replaceWith(element("p", "note", undefined, error));
    return;
  }
  const workshop = element("div", "workshop");
  const box = element("div", "swarm");
  const runner = await createCodeRunner(workshop, text, {
    label: "The algorithm's code",
    action: "Run",
    owner: box,
    work: (edited, callbacks) => mountExplorer(box, { cell: explorer, edit: [cell, edited] }, callbacks),
  });
  element("span", "note", runner.bar, "Only this swarm flies by your version.");
  workshop.append(box);
  part.querySelector(".original").replaceWith(workshop);
  runner.editor.focus();
  runner.run();
}

// Replaces an exercise's listing with an editor that holds the stored answer, when the reader comes near it.
async function openExercise(part) {
  const { key, live: canBeChecked } = part.dataset;
  const cell = Number(part.dataset.cell);
  const note = element("p", "note", part);
  typedAnswers[cell] = withStorage(note, () => storedAnswers()[key]);

  // Keeps the answer for the download, and for the next visit.
  function keepAnswer(text) {
    typedAnswers[cell] = text;
    withStorage(note, () => storeAnswer(key, text));
  }

  // Asks Python for the reply. It gets the other answers too, since this one may use them, as in the notebook.
  function checkAnswer(text) {
    const typed = { ...typedAnswers, [cell]: text };
    return slowPython.ask(part, { kind: "check", cell, typed, ...lesson.checks[cell] });
  }

  await untilInView(part, EXERCISE_MARGIN);
  const holder = element("div", "");
  await createCodeRunner(holder, lesson.notebook.cells[cell].source, {
    text: typedAnswers[cell],
    label: `Your answer to ${key}`,
    onChange: keepAnswer,
    action: canBeChecked ? "Check" : undefined,
    owner: part,
    work: (text, { whileBusy }) => whileBusy(checkAnswer(text)),
  });
  part.querySelector(".original").replaceWith(holder);
}

// ---- The start ----

for (const host of document.querySelectorAll(".step .pso-demo")) createStep(host, dataIn(host).step);
if (lesson.explorers.length > 0) quickPython.start();
for (const part of document.querySelectorAll(".sign")) openSignBox(part);
showAllOwnNumbers();
for (const part of document.querySelectorAll(".explorer")) {
  if (!isPersonal(part)) openExplorer(part);
}
for (const part of document.querySelectorAll(":is(.listing, .code)[data-live]")) {
  const button = addButton(part.querySelector(".original"), "Edit and run", () => openWorkshop(part, button));
}
for (const part of document.querySelectorAll(".exercise")) openExercise(part);
for (const button of document.querySelectorAll(".download")) {
  button.hidden = false;
  button.onclick = () => downloadNotebook(typedAnswers);
}
// The players look at this attribute, as in JupyterLab.
matchMedia("(prefers-color-scheme: dark)").onchange = ({ matches: isDark }) => {
  document.body.dataset.jpThemeLight = !isDark;
};
