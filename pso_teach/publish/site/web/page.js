// Brings a lesson's explorers, listings and exercises to life.

const all = (selector) => document.querySelectorAll(selector);
const addButton = (parent, text, onclick) => Object.assign(element("button", "", parent, text), { onclick });

// Shows in `box` the explorer that `which` names: its cell, and any edit or choice. Gives Python's answer.
// `busy(promise)` hears of all that it asks, and `failed(answer)` of each error.
async function mountExplorer(box, which, { busy = (work) => work, failed = () => {} } = {}) {
  const offer = await busy(quick.ask(box, { kind: "open", ...which }));
  if (offer.error) return offer;
  const old = box.querySelector(".pso-demo"), host = element("div", "pso-demo"), before = old?.demo.state();
  old?.demo.player.destroy();
  box.replaceChildren(host);
  which = { ...which, choice: offer.choice };
  const first = JSON.stringify(offer.start);
  let newest;
  const hear = connectDemo(host, offer, async (id, state) => {
    const ask = (python, kind) => busy(python.ask(box, { kind, state, ...which }));
    let answer = JSON.stringify(state) === first ? offer.first : await ask(quick, "play");
    newest = id;
    queueMicrotask(() => hear({ ...answer, id }));
    await null;
    if (answer.error) return failed(answer);
    if (!offer.has_band) return;
    do answer = await ask(slow, "band");
    while (answer.more && newest === id && host.isConnected && (await untilInView(host)));
    if (answer.error && !answer.stopped) failed(answer);
    if (!answer.more) hear({ band: answer.band ?? { text: `Another seed failed. ${answer.error}` }, id });
  });
  if (JSON.stringify(offer.start) === box.dataset.start && before) host.demo.move(before); // the sliders stay
  box.dataset.start = first;

  const row = offer.menus.length && box.insertBefore(element("div", "menus"), host);
  offer.menus.forEach(([label, names], k) => {
    const menu = element("select", "", element("label", "", row, `${label} `));
    names.forEach((name) => menu.add(new Option(name, name, false, name === offer.choice[k])));
    menu.onchange = async () => {
      const { error } = await mountExplorer(box, { ...which, choice: offer.choice.with(k, menu.value) });
      if (error) host.demo.player.showError(error);
      else box.querySelectorAll(".menus select")[k].focus();
    };
  });
  return offer;
}

// Nothing is computed for what nobody looks at.
function untilInView(node, rootMargin = "0px") {
  return new Promise((resolve) => {
    const watcher = new IntersectionObserver((entries) => {
      if (entries.at(-1).isIntersecting) resolve(true, watcher.disconnect());
    }, { rootMargin });
    watcher.observe(node);
  });
}

// An editor with Run, Stop and a way back. `work(text, tools)` does the running, and gives Python's answer.
async function createBench(parent, original, { action, owner, work, ...options }) {
  const side = element("div", "side", parent), editor = await createEditor(side, options.text ?? original, { ...options, onRun: run });
  const bar = element("div", "bar", side), said = element("div", "said", side), printed = element("pre", "printed", side);
  said.setAttribute("role", "status");
  const go = action && addButton(bar, action, run), stop = action && addButton(bar, "Stop", halt);
  addButton(bar, "Back to the original", () => {
    halt();
    editor.set(original); // Ctrl+Z brings the reader's text back
    show({});
    if (action === "Run") run();
  });
  let pending = 0, turn = 0;
  if (go) [go.className, stop.disabled] = ["go", true];

  function halt() {
    for (const python of [quick, slow]) python.stop(owner);
  }
  function show({ error, line, reply, status, printed: text }) {
    editor.mark(line);
    said.dataset.status = error ? "error" : status ?? "";
    said.textContent = error ? `${line ? `Line ${line}: ` : ""}${error}` : "";
    if (reply) said.innerHTML = reply;
    printed.textContent = text ?? "";
  }
  async function busy(promise) {
    stop.disabled = !++pending;
    const answer = await promise;
    stop.disabled = !--pending;
    return answer;
  }
  async function run() {
    if (!action) return;
    const mine = ++turn;
    if (said.dataset.status === "running") halt();
    [said.textContent, said.dataset.status] = ["Running…", "running"];
    const answer = await work(editor.text(), { busy, failed: show });
    if (mine === turn) show(answer);
  }
  return { editor, run, bar };
}

async function openWorkshop(part, button) {
  const cell = +part.dataset.cell;
  [button.disabled, button.textContent] = [true, "Starting Python…"];
  const { text, explorer, error } = await quick.ask(part, { kind: "edit", cell });
  if (error) return button.replaceWith(element("p", "note", undefined, error));
  const shop = element("div", "workshop"), box = element("div", "swarm");
  const work = (typed, tools) => mountExplorer(box, { cell: explorer, edit: [cell, typed] }, tools);
  const bench = await createBench(shop, text, { action: "Run", owner: box, work, label: "The algorithm's code" });
  element("span", "note", bench.bar, "Only this swarm flies by your version.");
  shop.append(box);
  part.querySelector(".original").replaceWith(shop);
  bench.editor.focus();
  bench.run();
}

const typed = {};
async function openExercise(part) {
  const { key, live } = part.dataset, cell = +part.dataset.cell, note = element("p", "note", part);
  typed[cell] = withStorage(note, () => storedAnswers()[key]);
  await untilInView(part, "1500px");
  const place = element("div", "");
  await createBench(place, lesson.notebook.cells[cell].source, {
    text: typed[cell], action: live && "Check", owner: part, label: `Your answer to ${key}`,
    onChange: (text) => withStorage(note, () => storeAnswer(key, (typed[cell] = text))),
    work: (text, { busy }) => busy(slow.ask(part, { kind: "check", cell, text })),
  });
  part.querySelector(".original").replaceWith(place);
}

if (lesson.explorers.length) quick.start();
for (const part of all(".explorer")) {
  const box = part.querySelector(".swarm"), note = box.querySelector(".note");
  note.textContent = "A still picture, until Python has loaded…";
  untilInView(part, "600px").then(async () => {
    const { error } = await mountExplorer(box, { cell: +part.dataset.cell });
    if (error) note.textContent = `A still picture. ${error}`;
  });
}
for (const part of all(":is(.listing, .code)[data-live]")) {
  const button = addButton(part.querySelector(".original"), "Edit and run", () => openWorkshop(part, button));
}
all(".exercise").forEach(openExercise);
for (const button of all(".download")) Object.assign(button, { hidden: false, onclick: () => downloadNotebook(typed) });
// The players look at this attribute, as in JupyterLab.
matchMedia("(prefers-color-scheme: dark)").onchange = ({ matches }) => (document.body.dataset.jpThemeLight = !matches);
