// The keys that turn the slides do so wherever the focus is.

const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

// A control that was reached with Tab keeps an arrow while it can use it. A held key never runs on into the next slide.
function keepsKey({ target, key, repeat }) {
  const upright = /Up|Down/.test(key), on = TURNS[key] > 0;
  if (!key.startsWith("Arrow")) return false;
  if (target.matches("[type=range]")) return repeat || target.value !== (on === upright ? target.min : target.max);
  if (target.matches("select")) return upright && (repeat || target.selectedIndex !== (on ? target.length - 1 : 0));
  if (target.matches("[type=text]")) return !upright && (repeat || (on ? target.selectionStart < target.value.length : target.selectionEnd > 0));
  return false;
}

// `turn` is given the code of Page Up or Page Down.
function watchKeys(turn) {
  addEventListener("keydown", (event) => {
    if (!TURNS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.shiftKey && event.key !== " ") return;
    event.stopPropagation();
    if (keepsKey(event)) return;
    event.preventDefault();
    document.activeElement.blur();
    turn(TURNS[event.key] < 0 || event.shiftKey ? 33 : 34);
  }, true);
  // A control that was used with the mouse keeps no key.
  let mouse = false;
  const release = (kinds) => mouse && document.activeElement.matches(kinds) && document.activeElement.blur();
  addEventListener("pointerdown", () => (mouse = true), true);
  addEventListener("keydown", ({ key }) => (mouse &&= key !== "Tab"), true);
  addEventListener("pointerup", () => setTimeout(release, 0, "[type=range]"), true);
  addEventListener("change", () => release("select"), true);
  // A frame would keep every key to itself.
  addEventListener("blur", () => setTimeout(() => document.activeElement.matches("iframe") && (release("iframe"), focus())));
}
