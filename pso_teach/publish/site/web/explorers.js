// Brings the explorers to life.

const EXPLORER_MARGIN = "600px"; // an explorer starts when it is this near to the screen
const readBase64 = (text) => fromBase64(text).buffer;

// Fills `box` with the demo of an `offer`, in place of any older one. `which` names it to Python.
// It opens at `state`. `whileBusy(promise)` hears of all that it asks of Python, and `onError(answer)` of each error.
// Returns its element, its source of runs, and the promise of its first picture.
function mountDemo(box, offer, which, options = {}) {
  const { state: firstState, whileBusy = (promise) => promise, onError = () => {}, onReset } = options;
  const source = createRunSource(box, offer, which, whileBusy);
  box.querySelector(".pso-demo")?.demo.player.destroy();
  const host = element("div", "pso-demo");
  box.replaceChildren(host);
  let asked = 0; // counts the requests
  let shown = 0; // the request whose answer is on show
  let ground = { text: "" };
  let drawn;

  // Shows a run. A landscape that is the same keeps its painted image.
  function showRun(player, state, answer) {
    const text = JSON.stringify(answer.ground);
    if (text !== ground.text) ground = { text, unpacked: unpack(answer.ground, readBase64) };
    player.show({ ...unpack(answer.scene, readBase64), id: source.bandKeyOf(state) }, ground.unpacked);
  }

  // Shows a state's run, and starts on its band.
  async function show(state, player) {
    asked += 1;
    const request = asked;
    host.dispatchEvent(new Event("pso-move"));
    host.dataset.busy = source.waitingFor();
    player.holdStill();
    const answer = await source.picture(state);
    if (request === asked) delete host.dataset.busy;
    if (request < shown || !host.isConnected || (answer.stopped && request < asked)) return;
    if (answer.error && shown === 0 && JSON.stringify(state) !== JSON.stringify(offer.start)) {
      host.demo.move(offer.start); // a link or an older demo has asked for too much, and there is nothing to look at yet
      await drawn;
    }
    if (!answer.stopped) player.showError(answer.error ?? "");
    if (answer.error) return onError(answer);
    if (shown === 0) player.showBand({ text: offer.has_band ? "Many seeds will follow…" : "", coming: offer.has_band });
    shown = request;
    showRun(player, state, answer);
    if (offer.has_band && request === asked) showItsBand(player, state, () => request === asked && host.isConnected);
  }

  async function showItsBand(player, state, isWanted) {
    const answer = await source.band(state, isWanted);
    if (answer.stopped || !isWanted()) return;
    if (answer.error) onError(answer);
    const band = answer.band ?? { text: `Another seed failed. ${answer.error}` };
    player.showBand({ ...unpack(band, readBase64), id: source.bandKeyOf(state) });
  }

  function ask(state, player) {
    drawn = show(state, player);
  }

  createDemo(host, { ...offer, firstState, typed: true, ask, readyStops: source.readyStops, onReset });
  return { host, source, drawn };
}

// Asks Python for a demo that was not made with the site. The old one in `box` has a sign on it meanwhile.
async function askForOffer(box, which, whileBusy = (promise) => promise) {
  const old = box.querySelector(".pso-demo");
  if (old) old.dataset.busy = quickPython.isReady() ? "Working…" : "Python is loading…";
  quickPython.forget(box);
  const offer = await whileBusy(quickPython.ask(box, { kind: "open", ...which }));
  if (old && !offer.stopped) delete old.dataset.busy;
  return offer;
}

// The state in which a new demo takes over from the one in `box`: the reader's, if the two have the same controls.
function stateToKeep(box, offer) {
  const start = JSON.stringify(offer.start);
  const isAlike = start === box.dataset.start;
  box.dataset.start = start;
  return isAlike ? box.querySelector(".pso-demo")?.demo.state() : undefined;
}

// Shows a lesson's explorer in place of its still picture. Returns its source of runs, or undefined if it failed.
// `choice` has the names in the playground's menus, and `settings` are those of a link.
async function showExplorer(part, { choice, settings } = {}) {
  const cell = Number(part.dataset.cell);
  const box = part.querySelector(".swarm");
  const note = part.querySelector(".still .note");
  const menus = ready.demos[cell]?.menus ?? [];
  choice ??= choiceIn(settings ?? new URLSearchParams(), menus);
  const which = { cell, choice };
  const isAsBuilt = menus.every(({ first }, k) => choice[k] === first);
  const turn = Symbol();
  part.turn = turn; // a later choice or link takes over

  let offer = isAsBuilt && ready.demos[cell];
  if (!offer) {
    note.textContent = "Python is loading…";
    offer = await askForOffer(box, which);
  }
  if (part.turn !== turn) return undefined;
  if (offer.error) {
    note.textContent = offer.error;
    box.querySelector(".pso-demo")?.demo.player.showError(offer.error);
    return undefined;
  }

  const kept = stateToKeep(box, offer);
  const link = settings ? readLink(settings, offer, choice) : { state: kept, refused: [] };
  const onReset = () => resetLandscapeMenu(part, menus, choice);
  const { host, source, drawn } = mountDemo(box, offer, which, { state: link.state, onReset });
  addLinkButton(host, () => linkTo(part, offer, host.demo, choice));
  if (menus.length > 0) addChoiceMenus(part, menus, choice);
  if (link.refused.length > 0) {
    box.prepend(element("p", "said refusal", undefined, `This demo cannot use the link's ${link.refused.join(", ")}.`));
  }
  part.dataset.flying = true;
  await drawn;
  const { player } = host.demo;
  if (link.pausedAt !== undefined) player.setView({ ...player.view(), playing: false, t: link.pausedAt });
  return source;
}

// Adds the playground's menus above its demo. Each choice shows a new explorer, whose menu takes over the focus.
function addChoiceMenus(part, menus, choice) {
  const row = element("div", "menus");
  part.querySelector(".swarm").prepend(row);
  menus.forEach(({ label, names }, k) => {
    const menu = element("select", "", element("label", "", row, `${label} `));
    for (const name of names) addOption(menu, { text: name, value: name, isChosen: name === choice[k] });
    menu.onchange = async () => {
      await showExplorer(part, { choice: [...row.querySelectorAll("select")].map(({ value }) => value) });
      part.querySelectorAll(".menus select")[k].focus({ preventScroll: true });
    };
  });
}

// Puts the playground's last menu, that of the landscapes, back to its first choice. Other explorers have no menus.
function resetLandscapeMenu(part, menus, choice) {
  if (menus.length === 0 || choice.at(-1) === menus.at(-1).first) return;
  showExplorer(part, { choice: choice.with(-1, menus.at(-1).first) });
}

// Shows an explorer, unless it is on show already, and gets its other runs ready.
async function openExplorer(part) {
  if (part.turn) return;
  const fault = ready.faults[part.dataset.cell];
  part.querySelector(".still .note").textContent = `A still picture. ${fault ?? ""}`;
  if (fault) return;
  const source = await showExplorer(part);
  await source?.prepare();
}

// Goes to the explorer that the page's address names, with the settings there. Gives false if it names none.
async function followLink() {
  const link = linkInAddress();
  if (!link) return false;
  link.part.scrollIntoView();
  const source = await showExplorer(link.part, { settings: link.settings });
  link.part.scrollIntoView();
  source?.prepare();
  return true;
}

// Opens the first explorer at once, or else the one of a link. Python and the others wait, and so take none of the line.
async function openExplorers(parts) {
  addEventListener("hashchange", followLink);
  if (!(await followLink()) && parts.length > 0) await openExplorer(parts[0]);
  for (const part of parts) untilInView(part, EXPLORER_MARGIN).then(() => openExplorer(part));
}
