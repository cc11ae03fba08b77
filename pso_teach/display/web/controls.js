// A player with native controls, for pages that have no widgets.
//
// A "state" says where every control stands. A control's "stops" are the values that it offers.

// The text for a stop.
function stopText(stop) {
  if (stop === true) return "on";
  if (stop === false) return "off";
  return String(stop);
}

// How far a stop is from a value. The value itself comes first, and a stop that cannot be compared comes last.
function gapToStop(stop, value) {
  if (String(stop) === String(value)) return -1;
  const gap = Math.abs(stop - value);
  return gap > 0 ? gap : Infinity;
}

// The index of the stop that is nearest to a value.
function nearestStop(stops, value) {
  const gaps = stops.map((stop) => gapToStop(stop, value));
  return gaps.indexOf(Math.min(...gaps));
}

// Adds a control's slider or menu. The element's value is the index of a stop.
function addKnobInput(line, control) {
  if (control.slider) {
    const slider = element("input", "", line);
    slider.type = "range";
    slider.min = 0;
    slider.max = control.stops.length - 1;
    return slider;
  }
  const menu = element("select", "", line);
  control.stops.forEach((stop, k) => menu.add(new Option(stopText(stop), k)));
  return menu;
}

// The value that some typed text gives a control: one of its stops, or any number for a slider. Or else undefined.
function typedValue(control, typed) {
  const number = typedNumber(typed);
  if (control.slider && number !== null && isFinite(number)) return Number(number);
  return control.stops.find((stop) => stopText(stop) === tidyTyped(typed));
}

// Adds a box beside a slider, in which its value can be typed. Anything unclear changes nothing.
function addTypedReadout(line, control, slider, onValue) {
  const readout = element("input", "", line);
  readout.type = "text";
  readout.setAttribute("aria-label", `Type a value for ${control.label}`);
  readout.onfocus = () => readout.select();
  readout.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") readout.blur();
  });
  readout.onchange = () => {
    const value = typedValue(control, readout.value);
    if (value === undefined) {
      readout.value = slider.getAttribute("aria-valuetext");
    } else {
      onValue(value);
    }
  };
  return readout;
}

// Of some of a slider's stops, the one that it goes to when it is moved `from` one index `to` another.
// A key moves it by one index, and must not leave it where it was. If none lies that way, it goes where it was put.
function stopAmong(allowed, stops, { from, to, byKey }) {
  const indices = allowed.map((stop) => stops.indexOf(stop));
  const ahead = indices.filter((index) => Math.sign(index - from) === Math.sign(to - from));
  if (ahead.length === 0) return stops[to];
  const candidates = byKey ? ahead : indices;
  return stops[candidates[nearestStop(candidates, to)]];
}

// Adds one slider or menu, with its name and hint. With `typed`, a slider's number can be typed too.
// `allowedStops()` may limit where a slider can be dragged. Returns the function that shows a value on it.
function createKnob(row, control, { typed, onValue, allowedStops = () => null }) {
  const cell = element("div", "pso-knob", row);
  const line = element("label", "", cell);
  element("b", "", line, control.label);
  const input = addKnobInput(line, control);
  input.setAttribute("aria-label", control.name ?? control.label);
  let from; // the index on show
  let byKey = false;
  input.addEventListener("keydown", () => (byKey = true));
  input.addEventListener("pointerdown", () => (byKey = false));
  input.oninput = () => {
    const to = Number(input.value);
    const allowed = control.slider && allowedStops();
    onValue(allowed ? stopAmong(allowed, control.stops, { from, to, byKey }) : control.stops[to]);
  };

  let readout = null;
  if (control.slider && typed) {
    readout = addTypedReadout(line, control, input, onValue);
  } else if (control.slider) {
    readout = element("output", "", line);
    const longest = Math.max(...control.stops.map((stop) => stopText(stop).length));
    readout.style.width = `${longest}ch`; // or the slider would change its length during a drag
  }
  element("div", "pso-hint", cell, control.hint);

  return function showValue(value) {
    from = nearestStop(control.stops, value);
    input.value = from;
    input.setAttribute("aria-valuetext", stopText(value));
    if (readout) readout.value = stopText(value);
  };
}

// Adds the menu of landscapes.
function addLandscapeMenu(parent, landscapes, move) {
  const menu = element("select", "", parent);
  for (const { name } of landscapes) menu.add(new Option(name));
  setName(menu, "Landscape");
  menu.oninput = () => move({ landscape: landscapes[menu.selectedIndex].key, moves: 0 });
  return menu;
}

// Adds the buttons and the menu that stand beside the sliders. Returns the function that shows a state on them.
function createTools(row, source, { getState, move, reset }) {
  const { landscapes = [], canReseed = () => true } = source;
  const tools = element("div", "pso-tools", row);
  const seedButton = addButton(tools, "New seed", () => move({ seed: getState().seed + 1 }));
  addButton(tools, "Reset", reset);
  let optimumButton = null;
  if (landscapes.length > 0) {
    optimumButton = addButton(tools, "Move optimum", () => move({ moves: getState().moves + 1 }));
  }
  let twinButton = null;
  if (source.has_twin) twinButton = addButton(tools, "Twin view", () => move({ twin: !getState().twin }));
  let landscapeMenu = null;
  if (landscapes.length > 1) landscapeMenu = addLandscapeMenu(tools, landscapes, move);

  return function showOnTools(state) {
    seedButton.disabled = !canReseed(state);
    seedButton.title = seedButton.disabled ? "Other seeds were kept only for the first position. Press Reset." : "";
    const chosen = landscapes.findIndex(({ key }) => key === state.landscape);
    if (optimumButton) optimumButton.disabled = !landscapes[chosen].movable;
    if (landscapeMenu) landscapeMenu.selectedIndex = chosen;
    if (twinButton) twinButton.setAttribute("aria-pressed", state.twin);
  };
}

// Fills `host` with controls and a player, and sets `host.demo`.
// The source says what can be asked, and its `ask(state, player)` shows that on the player. Some parts are optional:
// `settle(state)` gives the nearest state that it can meet, `canReseed(state)` says whether it has other seeds,
// `readyStops(state, control)` gives the only stops that it can answer just now, `firstState` is where it opens if not
// at its `start`, and `onReset()` puts back any control of its own.
function createDemo(host, source) {
  const { controls, start, typed, settle = (wanted) => wanted } = source;
  let state;
  const getState = () => state;

  const row = element("div", "pso-knobs", host);
  const showOnKnobs = controls.map((control) => {
    const onValue = (value) => setValues({ [control.key]: value });
    const allowedStops = () => source.readyStops?.(state, control);
    return createKnob(row, control, { typed, onValue, allowedStops });
  });
  const showOnTools = createTools(row, source, { getState, move, reset });
  const player = createPlayer(host, { onSeen: source.onSeen, onSet: setValues, onSeed: (seed) => move({ seed }) });

  // Puts the controls and the picture back as they were at the start.
  function reset() {
    move(start);
    player.reset();
    source.onReset?.();
  }

  // Gives some controls new values. A new shift undoes the presses of "Move optimum".
  function setValues(values) {
    const change = { values: { ...state.values, ...values } };
    if ("shift" in values && values.shift !== state.values.shift) change.moves = 0;
    move(change);
  }

  // Changes parts of the state, shows it on the controls, and asks for its run if it is a new one.
  function move(change) {
    const before = JSON.stringify(state);
    state = settle({ ...state, ...change });
    controls.forEach(({ key }, k) => showOnKnobs[k](state.values[key]));
    showOnTools(state);
    if (JSON.stringify(state) !== before) source.ask(state, player);
  }

  move(source.firstState ?? start);
  host.demo = { player, move, state: getState };
}
