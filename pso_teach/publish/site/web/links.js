// A link to a demo, with its settings: #demo-ID?w=0.5&run-seed=3. It holds numbers and the menus' words, and no code.
//
// A control has its own name there. The other names have a hyphen, which no control's name can have.

const MOST_IN_A_LINK = 2 ** 32; // for a seed, an iteration or a count of moves

// The name by which a link finds an explorer. A cell keeps its ID when the cells around it change.
function linkNameOf(part) {
  const cell = Number(part.dataset.cell);
  return `demo-${lesson.notebook.cells[cell].id ?? cell}`;
}

// The address of an explorer as it stands now. `choice` has the names in the playground's menus.
function linkTo(part, offer, demo, choice = []) {
  const { start } = offer;
  const state = demo.state();
  const settings = new URLSearchParams();
  choice.forEach((name, k) => settings.set(`menu-${k + 1}`, name));
  for (const { key } of offer.controls) {
    if (state.values[key] !== start.values[key]) settings.set(key, stopText(state.values[key]));
  }
  if (state.seed !== start.seed) settings.set("run-seed", state.seed);
  if (state.twin !== start.twin) settings.set("twin-view", stopText(state.twin));
  if (state.landscape !== start.landscape) settings.set("on-landscape", state.landscape);
  if (state.moves !== start.moves) settings.set("optimum-moves", state.moves);
  const { playing, t } = demo.player.view();
  if (!playing) settings.set("paused-at", Math.round(t));
  const query = String(settings);
  return new URL(`#${linkNameOf(part)}${query && "?"}${query}`, location.href).href;
}

// The explorer that the page's address names, with its settings. Null if it names none.
function linkInAddress() {
  const [name, ...query] = location.hash.slice(1).split("?");
  const part = [...document.querySelectorAll(".explorer")].find((explorer) => linkNameOf(explorer) === name);
  return part ? { part, settings: new URLSearchParams(query.join("?")) } : null;
}

// The names that a link chooses in the playground's menus. One that a menu lacks gives way to its first.
function choiceIn(settings, menus) {
  return menus.map(({ names, first }, k) => names.find((name) => name === settings.get(`menu-${k + 1}`)) ?? first);
}

// A whole number from 0 on, or undefined.
function countIn(text) {
  return /^\d+$/.test(text) && Number(text) < MOST_IN_A_LINK ? Number(text) : undefined;
}

// What a link's settings mean for a demo: its `state`, where it is `pausedAt`, and the settings that were `refused`.
// A slider's number is read as a typed one is, and Python then checks it in the same way.
function readLink(settings, offer, choice) {
  const state = structuredClone(offer.start);
  const view = {};
  const refused = [];
  for (const [name, text] of settings) {
    const control = offer.controls.find(({ key }) => key === name);
    const landscape = offer.landscapes.find(({ key }) => key === text);
    let [target, field, value] = [state, name, undefined];
    if (control) [target, value] = [state.values, typedValue(control, text)];
    if (name === "run-seed") [field, value] = ["seed", countIn(text)];
    if (name === "optimum-moves") [field, value] = ["moves", countIn(text)];
    if (name === "twin-view" && offer.has_twin) [field, value] = ["twin", [true, false].find((on) => stopText(on) === text)];
    if (name === "on-landscape") [field, value] = ["landscape", landscape?.key];
    if (name === "paused-at") [target, field, value] = [view, "pausedAt", countIn(text)];
    if (value !== undefined) {
      target[field] = value;
    } else if (!choice.some((chosen, k) => name === `menu-${k + 1}` && text === chosen)) {
      refused.push(`${name}=${text}`.slice(0, 60));
    }
  }
  if (state.moves > 0 && !offer.landscapes.find(({ key }) => key === state.landscape).movable) {
    refused.push(`optimum-moves=${state.moves}`);
    state.moves = 0;
  }
  return { state, pausedAt: view.pausedAt, refused };
}

// Adds the button that gives a link to the demo in `host`. `makeLink()` gives the address.
function addLinkButton(host, makeLink) {
  const row = element("label", "link note", host);
  const words = element("span", "", row);
  const address = element("input", "", row);
  address.type = "text";
  address.readOnly = true;
  row.hidden = true;

  async function showLink() {
    address.value = makeLink();
    history.replaceState(null, "", address.value);
    words.textContent = "A link to these settings:";
    row.hidden = false;
    address.select();
    // Only a secure page has a clipboard, and the browser may refuse. The address is on show either way.
    await navigator.clipboard?.writeText(address.value).then(
      () => (words.textContent = "Copied. A link to these settings:"),
      () => {},
    );
  }

  const button = addButton(host.querySelector(".pso-bar"), "Link", showLink);
  button.title = "Copy a link to these settings";
  host.addEventListener("pso-move", () => (row.hidden = true));
}
