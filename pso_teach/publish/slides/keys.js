// The keys that turn the slides do so wherever the focus is.

const FORWARD_KEYS = ["ArrowRight", "ArrowDown", "PageDown", " "];
const BACKWARD_KEYS = ["ArrowLeft", "ArrowUp", "PageUp"];
const PAGE_UP_CODE = 33;
const PAGE_DOWN_CODE = 34;

// Whether an arrow key can still move a slider.
function sliderCanMove(slider, key) {
  const raisesValue = key === "ArrowRight" || key === "ArrowUp";
  const end = raisesValue ? slider.max : slider.min;
  return slider.value !== end;
}

// Whether the up or the down arrow can still change a menu.
function menuCanMove(menu, key) {
  const end = key === "ArrowDown" ? menu.length - 1 : 0;
  return menu.selectedIndex !== end;
}

// Whether the left or the right arrow can still move the cursor in a text box.
function cursorCanMove(box, key) {
  if (key === "ArrowRight") return box.selectionStart < box.value.length;
  return box.selectionEnd > 0;
}

// Whether the focused control keeps a key. One that was reached with Tab keeps an arrow while it can use it.
// A held key never runs on into the next slide.
function controlKeepsKey({ target, key, repeat: isHeld }) {
  if (!key.startsWith("Arrow")) return false;
  const isUpOrDown = key === "ArrowUp" || key === "ArrowDown";
  if (target.matches("[type=range]")) return isHeld || sliderCanMove(target, key);
  if (target.matches("select") && isUpOrDown) return isHeld || menuCanMove(target, key);
  if (target.matches("[type=text]") && !isUpOrDown) return isHeld || cursorCanMove(target, key);
  return false;
}

// Whether a key press is one of those that turn the slides. Of the combinations, only Shift+Space is.
function isTurningKey({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  if (ctrlKey || metaKey || altKey) return false;
  if (shiftKey) return key === " ";
  return FORWARD_KEYS.includes(key) || BACKWARD_KEYS.includes(key);
}

// Listens for the keys that turn the slides. `turn` is given the code of Page Up or Page Down.
function watchKeys(turn) {
  // Turns the slides, unless the focused control keeps the key.
  function onKey(event) {
    const movesAHandle = event.target.matches(".pso-handle") && event.key.startsWith("Arrow");
    if (!isTurningKey(event) || movesAHandle) return;
    event.stopPropagation();
    if (controlKeepsKey(event)) return;
    event.preventDefault();
    document.activeElement.blur();
    const goesBack = BACKWARD_KEYS.includes(event.key) || event.shiftKey;
    turn(goesBack ? PAGE_UP_CODE : PAGE_DOWN_CODE);
  }

  addEventListener("keydown", onKey, { capture: true });
  releaseFocusAfterMouse();
}

// Takes the focus from a control that was used with the mouse, so that it keeps no key.
function releaseFocusAfterMouse() {
  let usesMouse = false;

  // Notes that the reader has gone over to the mouse.
  function onPointerDown() {
    usesMouse = true;
  }

  // Notes that the reader has gone back to Tab.
  function onKey({ key }) {
    if (key === "Tab") usesMouse = false;
  }

  // Takes the focus from an element of this kind, if the mouse put it there.
  function release(selector) {
    if (usesMouse && document.activeElement.matches(selector)) document.activeElement.blur();
  }

  // Takes the focus back from a frame, which would keep every key to itself.
  function leaveFrame() {
    if (!document.activeElement.matches("iframe")) return;
    release("iframe");
    window.focus();
  }

  addEventListener("pointerdown", onPointerDown, { capture: true });
  addEventListener("keydown", onKey, { capture: true });
  addEventListener("pointerup", () => setTimeout(() => release("[type=range], .pso-handle")), { capture: true });
  addEventListener("change", () => release("select"), { capture: true });
  addEventListener("blur", () => setTimeout(leaveFrame));
}
