// A player with native controls, for pages that have no widgets. A state says where every control stands.

const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const nameOf = (stop) => (stop === false ? "off" : stop === true ? "on" : String(stop));

// One slider or menu. With `typed`, a slider's number can be typed too. Returns how to show a value on it.
function createKnob(row, { label, hint, stops, slider }, typed, onValue) {
  const cell = element("div", "pso-knob", row), line = element("label", "", cell);
  element("b", "", line, label);
  const input = element(slider ? "input" : "select", "", line);
  if (slider) Object.assign(input, { type: "range", min: 0, max: stops.length - 1 });
  else stops.forEach((stop, k) => input.add(new Option(nameOf(stop), k)));
  input.setAttribute("aria-label", label);
  input.oninput = () => onValue(stops[input.value]);
  const readout = slider && element(typed ? "input" : "output", "", line);
  if (slider && typed) {
    readout.type = "text";
    readout.setAttribute("aria-label", `Type a value for ${label}`);
    readout.onfocus = () => readout.select();
    readout.addEventListener("keydown", ({ key }) => key === "Enter" && readout.blur());
    readout.onchange = () => {
      const text = readout.value.trim().replace("−", "-"), number = text.replace(",", ".");
      const unclear = !text || /^-?[1-9]\d*,\d{3}$/.test(text) || !isFinite(number);
      if (stops.includes(text) || !unclear) onValue(unclear ? text : +number);
      else readout.value = input.getAttribute("aria-valuetext");
    };
  }
  element("div", "pso-hint", cell, hint);
  return (value) => {
    input.value = nearest(stops, value);
    input.setAttribute("aria-valuetext", nameOf(value));
    if (slider) readout.value = nameOf(value);
  };
}

function nearest(stops, value) {
  const gaps = stops.map((stop) => (String(stop) === String(value) ? -1 : Math.abs(stop - value) || Infinity));
  return gaps.indexOf(Math.min(...gaps));
}

// The source says what can be asked, and `ask(state)` shows it on the player. Two of its parts are optional:
// `settle(state)` gives the nearest state that it can meet, and `canReseed(state)` says whether it has other seeds.
function createDemo(host, source) {
  const { controls, start, landscapes = [], typed, settle = (state) => state, canReseed = () => true } = source;
  const row = element("div", "pso-knobs", host);
  const setValues = (values) => {
    const shifted = "shift" in values && values.shift !== state.values.shift;
    move({ values: { ...state.values, ...values }, ...(shifted && { moves: 0 }) });
  };
  const knobs = controls.map((control) => createKnob(row, control, typed, (value) => setValues({ [control.key]: value })));
  const tools = element("div", "pso-tools", row);
  const button = (text, change) => Object.assign(element("button", "", tools, text), { onclick: () => move(change()) });
  const reseed = button("New seed", () => ({ seed: state.seed + 1 }));
  button("Reset", () => start);
  const mover = landscapes.length && button("Move optimum", () => ({ moves: state.moves + 1 }));
  const twin = source.has_twin && button("Twin view", () => ({ twin: !state.twin }));
  const menu = landscapes.length > 1 && element("select", "", tools);
  if (menu) {
    landscapes.forEach(({ name }) => menu.add(new Option(name)));
    menu.setAttribute("aria-label", (menu.title = "Landscape"));
    menu.oninput = () => move({ landscape: landscapes[menu.selectedIndex].key, moves: 0 });
  }
  const player = createPlayer(host, { onSeen: source.onSeen, onSet: setValues, onSeed: (seed) => move({ seed }) });
  let state;

  function move(change) {
    const before = JSON.stringify(state);
    state = settle({ ...state, ...change });
    controls.forEach(({ key }, k) => knobs[k](state.values[key]));
    reseed.disabled = !canReseed(state);
    reseed.title = reseed.disabled ? "Other seeds were kept only for the first position. Press Reset." : "";
    const ground = landscapes.findIndex(({ key }) => key === state.landscape);
    if (mover) mover.disabled = !landscapes[ground].movable;
    if (menu) menu.selectedIndex = ground;
    if (twin) twin.setAttribute("aria-pressed", state.twin);
    if (JSON.stringify(state) !== before) source.ask(state, player);
  }

  move(start);
  host.demo = { player, move, state: () => state };
}
