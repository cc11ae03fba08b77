// What our widgets need from the notebook around them.

const SETTLING_MS = 1500; // a new output may still grow for this long

// Marks the focused element when the pressed key is ours: it is inside `getRoot()`, and `wantsKey(event)` is true.
// Notebook 7 reads a key before we can, and leaves it alone only under this attribute. Returns the function that stops.
function claimKeys(getRoot, wantsKey) {
  // Marks or unmarks the element of one key press.
  function claim(event) {
    const { target } = event;
    if (getRoot()?.contains(target)) target.toggleAttribute("data-lm-suppress-shortcuts", wantsKey(event));
  }

  addEventListener("keydown", claim, { capture: true });
  return () => removeEventListener("keydown", claim, { capture: true });
}

// Whether the reader has just run this cell by itself. Ctrl+Enter stays in it, and Shift+Enter goes to the next one.
function isJustRun(cell) {
  const cells = [...cell.closest(".jp-Notebook").querySelectorAll(".jp-Cell")];
  const next = cells[cells.indexOf(cell) + 1];
  return [cell, next].some((one) => one?.matches(".jp-mod-active"));
}

// Scrolls the widget in `el` into view when it appears, if its cell was just run.
// The notebook scrolls to the next cell before the widget has come, and so would leave it out of view.
// Returns the function that stops watching.
function showOnceRun(el) {
  const observer = new ResizeObserver(show);
  const stop = () => observer.disconnect();
  let hasAppeared = false;

  // Scrolls as little as will show the whole output.
  function show() {
    const output = el.closest(".jp-Notebook .jp-Cell .jp-OutputArea-output");
    if (!output || !el.clientHeight) return;
    if (!hasAppeared) {
      hasAppeared = true;
      observer.observe(output);
      setTimeout(stop, SETTLING_MS);
    }
    if (isJustRun(output.closest(".jp-Cell"))) output.scrollIntoView({ block: "nearest" });
  }

  observer.observe(el);
  return stop;
}
