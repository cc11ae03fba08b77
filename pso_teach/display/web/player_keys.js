// The player's keys. They must not also reach the notebook, where Z undoes, or the deck. Every other key must.

// The keys that a focused control needs for itself.
const NATIVE_KEYS = [
  { selector: "button, [type=checkbox]", keys: /^( |Enter)$/ },
  { selector: "[type=range], [role=slider]", keys: /^(Arrow|Home|End)/ },
  { selector: "select", keys: /^(Arrow|Home|End|Enter|.$)/ },
];

// What each key does to the player.
const KEY_ACTIONS = {
  " ": togglePlaying,
  ArrowLeft: stepBack,
  ArrowRight: stepOn,
  Home: (player) => seek(player, 0),
  End: (player) => seek(player, player.last),
  p: selectNextParticle,
  z: (player) => player.elements.zoomButton.click(),
};

// Selects the particle after the selected one. After the last, it selects none.
function selectNextParticle(player) {
  const next = (player.selected ?? -1) + 1;
  const { particles } = player.scene.panels[0];
  selectParticle(player, next < particles ? next : null);
}

// The name of the pressed key, with a letter in lower case.
function keyName({ key }) {
  return key.length === 1 ? key.toLowerCase() : key;
}

// Whether the focused control uses the pressed key by itself.
function isNativeKey(event) {
  return NATIVE_KEYS.some(({ selector, keys }) => event.target.matches(selector) && keys.test(keyName(event)));
}

// Whether a key press belongs to the player or to one of its controls.
function playerWantsKey(event) {
  const key = keyName(event);
  const isCapital = key !== event.key; // Shift is then only a part of the letter
  const isShortcut = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && !isCapital);
  if (isShortcut || event.target.isContentEditable) return false;
  return isNativeKey(event) || key in KEY_ACTIONS;
}

// Acts on a key press that belongs to the player, and keeps it from the page around.
function handlePlayerKey(player, event) {
  if (!playerWantsKey(event)) return;
  event.stopPropagation();
  if (isNativeKey(event)) return;
  event.preventDefault();
  const action = KEY_ACTIONS[keyName(event)];
  action(player);
}
