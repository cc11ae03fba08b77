// Boxes in which the reader types code and runs it: an edited cell or listing, and the scratch box.

const SCRATCH_HELP = "It knows the names in this lesson's cells and in your answers. It is not in the download.";

// Shows what some code has printed and displayed, in place of what `area` showed before.
function showResults(area, results = []) {
  for (const host of area.querySelectorAll(".pso-demo")) host.demo.player.destroy();
  area.replaceChildren();
  for (const { text, html, refusal, demo } of results) {
    if (text) element("pre", "printed", area, text.trimEnd());
    if (html) element("div", "result", area).innerHTML = html;
    if (refusal) element("p", "refusal", area, refusal);
    if (demo) mountDemo(element("div", "swarm", area), demo, { kept: demo.kept });
  }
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

// Shows in `message` that some work goes on, and for how long it has. Returns `onProgress`, and `end`.
function showRunning(message, python) {
  const began = performance.now();
  const words = element("span", "");
  const bar = element("progress", "");
  let progress = { words: "", share: 0 };
  message.dataset.status = "running";
  message.replaceChildren(words, bar);

  function draw() {
    const seconds = Math.floor((performance.now() - began) / 1000);
    const doing = python.isReady() ? `Running ${progress.words}` : "Python is loading";
    setText(words, `${doing.trim()}… ${seconds > 1 && !progress.share ? `${seconds} s` : ""}`);
    bar.hidden = !progress.share;
    bar.value = progress.share;
  }

  function onProgress(latest) {
    progress = latest;
    draw();
  }

  draw();
  const timer = setInterval(draw, 500);
  return { onProgress, end: () => clearInterval(timer) };
}

// Adds an editor, with a button that runs its code, Stop, and a place for the results.
// `action` is the first button's text; without one, the code cannot be run. `owner` is the owner of its Python jobs.
// `work(text, { whileBusy, onProgress, onError })` does the running in `python`, and gives the answer.
async function createCodeBox(parent, { text, label, onChange, action, owner, python = slowPython, work }) {
  const side = element("div", "side", parent);
  const editor = await createEditor(side, text, { label, onChange: noteChange, onRun: run });
  const bar = element("div", "bar", side);
  const message = element("div", "said", side);
  message.setAttribute("role", "status");
  const results = element("div", "results", parent);
  let latestRun = 0;
  let whileBusy;

  if (action) {
    addButton(bar, action, run).className = "go";
    whileBusy = createBusyTracker(addButton(bar, "Stop", stop));
    side.addEventListener("focusin", python.start); // so that it loads while the reader types
  }

  // Shows Python's answer: an error with its line, or a check's reply.
  function showMessage({ error, line, reply, status }) {
    editor.markWrongLine(line);
    message.dataset.status = error ? "error" : (status ?? "");
    message.textContent = line ? `Line ${line}: ${error}` : (error ?? "");
    if (reply) message.innerHTML = reply;
  }

  // "Right" was said of another text. Advice stays, since the reader is following it.
  function noteChange(changed) {
    if (["right", "later"].includes(message.dataset.status)) showMessage({});
    onChange?.(changed);
  }

  // Ends this box's jobs in both Pythons.
  function stop() {
    quickPython.stop(owner);
    slowPython.stop(owner);
  }

  // Runs the editor's text. Its answer is shown only if no later run has begun.
  async function run() {
    if (!action) return;
    latestRun += 1;
    const thisRun = latestRun;
    const ranText = editor.text();
    if (message.dataset.status === "running") stop();
    const { onProgress, end } = showRunning(message, python);
    const answer = await work(ranText, { whileBusy, onProgress, onError: showMessage });
    end();
    if (thisRun !== latestRun) return;
    showMessage(answer);
    showResults(results, answer.results);
    if (editor.text() !== ranText) noteChange(editor.text());
  }

  // Puts another text in the editor, and takes away what was said of the old one.
  function replaceText(newText) {
    latestRun += 1;
    stop();
    editor.setText(newText);
    showMessage({});
    showResults(results);
  }

  return { editor, run, replaceText, bar };
}

// Adds "Back to the original" to a box whose text is not stored, and a button that undoes that.
function addWayBack(box, original) {
  let setAside = null;

  // Runs another text, and sets the reader's own aside.
  function changeTo(text) {
    const present = box.editor.text();
    if (present === text) return;
    setAside = present === original ? null : present;
    undo.hidden = setAside === null;
    box.replaceText(text);
    box.run();
  }

  addButton(box.bar, "Back to the original", () => changeTo(original));
  const undo = addButton(box.bar, "Bring back my version", () => changeTo(setAside));
  undo.hidden = true;
}

// Runs a cell with this text, after the lesson's cells and the reader's answers above it.
function runCell(owner, cell, text, { whileBusy, onProgress }) {
  const typed = { ...typedAnswers(), [cell]: text };
  return whileBusy(slowPython.ask(owner, { kind: "run", cell, typed }, { onProgress }));
}

// Puts an editor in the place of a part's code. The code stays in the page, for printing.
async function openEditorFor(part, className, settings) {
  const holder = element("div", `editing ${className}`);
  const box = await createCodeBox(holder, { action: "Run", ...settings });
  addWayBack(box, settings.text);
  part.querySelector(".original").after(holder);
  box.editor.focus();
  return { box, holder };
}

// Lets the reader edit a cell, and see its results.
async function openCell(part) {
  const cell = Number(part.dataset.cell);
  const work = (text, callbacks) => runCell(part, cell, text, callbacks);
  await openEditorFor(part, "cell", { text: lesson.program.code[cell], label: "This cell's code", owner: part, work });
}

// Opens a workshop: an editor for a listing or a function, beside a swarm that flies by the edited code.
async function openWorkshop(part) {
  const cell = Number(part.dataset.cell);
  const { text, explorer } = ready.workshops[cell];
  const swarm = element("div", "swarm");

  async function fly(edited, { whileBusy, onError }) {
    const which = { cell: explorer, edit: [cell, edited] };
    const offer = await askForOffer(swarm, which, whileBusy);
    delete swarm.querySelector(".pso-demo")?.dataset.busy;
    if (!offer.error) mountDemo(swarm, offer, which, { state: stateToKeep(swarm, offer), whileBusy, onError });
    return offer;
  }

  const settings = { text, label: "The algorithm's code", owner: swarm, python: quickPython, work: fly };
  const { box, holder } = await openEditorFor(part, "workshop", settings);
  holder.append(swarm);
  element("p", "note", holder, "Only this swarm flies by your version.");
  const go = box.bar.querySelector(".go");
  go.addEventListener("click", () => isNarrow() && holder.scrollIntoView()); // the code and its swarm fill the screen
  go.click();
}

function isNarrow() {
  return matchMedia("(max-width: 600px)").matches;
}

// Adds "Edit and run" to a part's code. `open(part)` makes the editor.
function addEditButton(part, open) {
  const button = addButton(part.querySelector(".original"), "Edit and run", () => {
    button.disabled = true;
    open(part);
  });
}

// Makes the scratch box when it is first opened. It is like a new cell at the end of the notebook.
function addScratchBox(drawer) {
  async function open() {
    const box = await createCodeBox(element("div", "inside", drawer), {
      text: records.notes.read().scratch ?? "",
      label: "The scratch box's code",
      onChange: (text) => records.notes.change((notes) => (notes.scratch = text)),
      action: "Run",
      owner: drawer,
      work: (text, callbacks) => runCell(drawer, lesson.program.code.length, text, callbacks),
    });
    element("span", "note", box.bar, SCRATCH_HELP);
    box.editor.focus();
  }
  drawer.hidden = false;
  drawer.addEventListener("toggle", open, { once: true });
}
