// The player as a notebook widget: its runs come from the kernel. The "explorer" is the player with its controls.

const KERNEL_GONE =
  "Python has stopped or restarted, so this is an old run. Run the set-up cell at the top, and then this cell.";
const KERNEL_CUT_OFF = "Python does not answer, so this is an old run. Is the course still running in its terminal?";

// Tidies a number typed beside a slider, before ipywidgets reads it: it would take "0,4" for 0.
// Anything unclear becomes "?", which changes nothing.
function tidyReadout({ type, key, target }) {
  if (!target.matches(".widget-readout")) return;
  if (type === "keydown" && key !== "Enter") return;
  target.textContent = typedNumber(target.textContent) ?? "?";
}

// Calls `say` with a sentence when the kernel goes, and with "" if it comes back.
// Returns the function that stops watching.
function watchKernel(kernel, say) {
  if (!kernel) return () => {};
  let isGone = false; // for good: a restarted kernel does not know this explorer

  // Says how the kernel is now.
  function report() {
    if (kernel.isDisposed || /restarting|terminating|dead/.test(kernel.status)) isGone = true;
    if (isGone) {
      say(KERNEL_GONE);
    } else if (kernel.connectionStatus === "connected") {
      say("");
    } else {
      say(KERNEL_CUT_OFF);
    }
  }

  const signals = [kernel.statusChanged, kernel.connectionStatusChanged, kernel.disposed];
  for (const signal of signals) signal.connect(report);
  return () => signals.forEach((signal) => signal.disconnect(report));
}

// While the kernel is away, says so, pauses the player and dims the controls. Returns the function that stops watching.
function showKernelTrouble(model, el, player) {
  let shownTrouble = "";
  return watchKernel(model.widget_manager?.kernel, (trouble) => {
    if (trouble === shownTrouble) return;
    shownTrouble = trouble;
    const hasTrouble = trouble !== "";
    player.showError(hasTrouble ? trouble : model.get("error"));
    if (hasTrouble) player.pause();
    const parts = el.closest(".pso-explorer")?.querySelectorAll(".pso-knobs, .pso-tools, .pso-rank") ?? [];
    for (const part of parts) part.classList.toggle("pso-stale", hasTrouble);
  });
}

// Stops the drawing once a slider has moved: without a graphics card, drawing the old run delays the new one.
// Returns the observer.
function holdStillOnSlide(explorer, player) {
  const hasMoved = ({ target, oldValue }) => target.getAttribute("aria-valuetext") !== oldValue;
  const observer = new MutationObserver((changes) => {
    if (changes.some(hasMoved)) player.holdStill();
  });
  observer.observe(explorer, { subtree: true, attributeFilter: ["aria-valuetext"], attributeOldValue: true });
  return observer;
}

// After a click in the explorer, focuses the clicked slider, or else the player.
// A dragged slider takes no focus by itself, so the next key would go to the notebook.
function keepFocusAfterClick(explorer, el) {
  explorer.addEventListener("pointerdown", ({ target }) => {
    const takesFocusItself = target.closest("button, select, input, .widget-readout, .pso-player");
    if (takesFocusItself) return;
    const slider = target.closest(".pso-knob")?.querySelector("[role=slider]");
    const toFocus = slider ?? el.querySelector(".pso-player");
    addEventListener("pointerup", () => toFocus.focus({ preventScroll: true }), { once: true });
  });
}

// Gives each slider the name that stands beside it, for screen readers.
function nameSliders(explorer) {
  for (const knob of explorer.querySelectorAll(".pso-knob")) {
    const slider = knob.querySelector("[role=slider]");
    if (slider) slider.setAttribute("aria-label", knob.querySelector("label").textContent);
  }
}

// Makes each slider say the number that is run. One that starts between two steps, as c1 does at 1.49618, runs that
// number at the nearest step, where ipywidgets would write 1.50. `starts` is from explorer.py. Returns the observer.
function showTrueStarts(explorer, starts) {
  const knobs = explorer.querySelector(".pso-knobs");

  // Corrects each slider that stands at its start.
  function correct() {
    knobs.querySelectorAll(".pso-knob").forEach((knob, k) => {
      const readout = knob.querySelector(".widget-readout");
      const isBeingTyped = readout === document.activeElement;
      if (!starts[k] || !readout || isBeingTyped) return;
      if (parseFloat(tidyTyped(readout.textContent)) === starts[k].step) setText(readout, starts[k].text);
      const handle = knob.querySelector("[role=slider]");
      if (handle && handle.ariaValueText !== readout.textContent) handle.ariaValueText = readout.textContent;
    });
  }

  const observer = new MutationObserver(correct);
  if (!knobs) return observer; // the player is shown without its controls
  observer.observe(knobs, { subtree: true, childList: true, attributeFilter: ["aria-valuetext"] });
  knobs.addEventListener("focusout", () => setTimeout(correct));
  knobs.addEventListener("keyup", ({ key, target }) => {
    const hasTyped = key === "Enter" && target.matches(".widget-readout");
    if (hasTyped) target.closest(".pso-knob").querySelector("[role=slider]").focus();
  });
  correct();
  return observer;
}

// Shows the model's scene, band and error, now and at each change. A scene or an error answers a request in the queue.
function followModel(model, player, queue) {
  const read = (view) => view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
  let packedGround;
  let ground;

  const updates = {
    scene() {
      // A landscape that is the same keeps its painted image.
      if (packedGround !== model.get("ground")) {
        packedGround = model.get("ground");
        ground = unpack(packedGround, read);
      }
      player.show(unpack(model.get("scene"), read), ground);
      queue.answered();
    },
    band() {
      player.showBand(unpack(model.get("band"), read));
    },
    error() {
      player.showError(model.get("error"));
      queue.answered();
    },
  };
  for (const [name, update] of Object.entries(updates)) {
    model.on(`change:${name}`, update);
    update();
  }
}

// anywidget calls this to put the widget into the element `el`. It returns the function that removes the widget.
function render({ model, el }) {
  let explorer;
  let observers = [];

  // Joins the player to the controls around it, which are on the page by the time that it is seen.
  function onSeen() {
    explorer = el.closest(".pso-explorer") ?? el;
    observers = [showTrueStarts(explorer, model.get("starts")), holdStillOnSlide(explorer, player)];
    explorer.onkeydown = player.onKey;
    keepFocusAfterClick(explorer, el);
    for (const type of ["keydown", "blur"]) explorer.addEventListener(type, tidyReadout, { capture: true });
    nameSliders(explorer);
    model.send({ seen: true });
  }

  const queue = createRequestQueue((values) => model.send({ set: values }));
  const player = createPlayer(el, { onSeen, onSet: queue.request, onSeed: (seed) => model.send({ seed }) });
  const stopClaimingKeys = claimKeys(() => explorer, player.wantsKey);
  const stopShowing = showOnceRun(el);
  const stopWatchingKernel = showKernelTrouble(model, el, player);
  followModel(model, player, queue);
  model.on("msg:custom", ({ reset }) => {
    if (reset) player.reset();
  });

  return function remove() {
    for (const observer of observers) observer.disconnect();
    stopWatchingKernel();
    stopClaimingKeys();
    stopShowing();
    player.destroy();
  };
}

export default { render };
