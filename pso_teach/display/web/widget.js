// The player as a notebook widget: its runs come from the kernel.

const GONE = "Python has stopped or restarted, so this is an old run. Run the set-up cell at the top, and then this cell.";
const CUT_OFF = "Python does not answer, so this is an old run. Is the course still running in its terminal?";

// ipywidgets would read "0,4" as 0. Take a comma for a point, and let anything unclear change nothing.
function tidyReadout({ type, key, target }) {
  if (!target.matches(".widget-readout") || (type === "keydown" && key !== "Enter")) return;
  const text = target.textContent.trim().replace("−", "-"), number = text.replace(",", ".");
  target.textContent = /^-?[1-9]\d*,\d{3}$/.test(text) || !text || isNaN(number) ? "?" : number;
}

// Calls `say` with a sentence when the kernel goes, and with "" if it comes back. Returns how to stop watching.
function watchKernel(kernel, say) {
  let gone = false;
  const look = () => {
    gone ||= kernel.isDisposed || /restarting|terminating|dead/.test(kernel.status);
    say(gone ? GONE : kernel.connectionStatus === "connected" ? "" : CUT_OFF);
  };
  const signals = kernel ? [kernel.statusChanged, kernel.connectionStatusChanged, kernel.disposed] : [];
  signals.forEach((signal) => signal.connect(look));
  return () => signals.forEach((signal) => signal.disconnect(look));
}

function render({ model, el }) {
  const read = (view) => view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
  const get = (name) => unpack(model.get(name), read);
  let waiting = false, wanted = null, packedGround, ground, explorer, trouble = "";

  // One request at a time: a drag keeps only its newest state.
  function onSet(values) {
    wanted = waiting ? values : null;
    if (!waiting) model.send({ set: values });
    waiting = true;
  }
  function answered() {
    waiting = false;
    if (wanted) onSet(wanted);
  }

  // Without a graphics card, drawing the old run delays the new one. So stop drawing once a slider has moved.
  const sliders = new MutationObserver((changes) => {
    if (changes.some(({ target, oldValue }) => target.getAttribute("aria-valuetext") !== oldValue)) player.holdStill();
  });
  // Notebook 7 reads a key before we can, and leaves it alone only under this attribute.
  function claimKey(event) {
    const { target } = event;
    if (explorer?.contains(target)) target.toggleAttribute("data-lm-suppress-shortcuts", !!player.actionFor(event));
  }
  addEventListener("keydown", claimKey, true);
  function onSeen() {
    explorer = el.closest(".pso-explorer") ?? el;
    sliders.observe(explorer, { subtree: true, attributeFilter: ["aria-valuetext"], attributeOldValue: true });
    explorer.onkeydown = player.onKey;
    explorer.addEventListener("pointerdown", ({ target }) => {
      // A dragged slider takes no focus by itself, so the next key would go to the notebook.
      const next = target.closest(".pso-knob")?.querySelector("[role=slider]") ?? el.querySelector(".pso-player");
      if (target.closest("button, select, input, .widget-readout, .pso-player")) return;
      addEventListener("pointerup", () => next.focus({ preventScroll: true }), { once: true });
    });
    for (const type of ["keydown", "blur"]) explorer.addEventListener(type, tidyReadout, true);
    for (const knob of explorer.querySelectorAll(".pso-knob"))
      knob.querySelector("[role=slider]")?.setAttribute("aria-label", knob.querySelector("label").textContent);
    model.send({ seen: true });
  }

  const player = createPlayer(el, { onSeen, onSet, onSeed: (seed) => model.send({ seed }) });
  const stopWatching = watchKernel(model.widget_manager?.kernel, (text) => {
    if (text === trouble) return;
    player.showError((trouble = text) || model.get("error"));
    if (trouble) player.pause();
    for (const part of el.closest(".pso-explorer")?.querySelectorAll(".pso-knobs, .pso-tools, .pso-rank") ?? [])
      part.classList.toggle("pso-stale", !!trouble);
  });
  const updates = {
    scene() {
      if (packedGround !== model.get("ground")) [packedGround, ground] = [model.get("ground"), get("ground")];
      player.show(get("scene"), ground);
      answered();
    },
    band: () => player.showBand(get("band")),
    error() {
      player.showError(model.get("error"));
      answered();
    },
  };
  for (const [name, update] of Object.entries(updates)) {
    model.on(`change:${name}`, update);
    update();
  }
  return () => {
    sliders.disconnect();
    stopWatching();
    removeEventListener("keydown", claimKey, true);
    player.destroy();
  };
}

export default { render };
