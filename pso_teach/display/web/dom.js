// Small helpers for the elements of a page.

// Makes an element, and adds it to `parent` if there is one.
function element(tag, className, parent, text = "") {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text;
  parent?.append(made);
  return made;
}

// Adds a button to `parent`, and returns it.
function addButton(parent, text, onClick) {
  const button = element("button", "", parent, text);
  button.onclick = onClick;
  return button;
}

// Gives an element a name, as a tooltip and for screen readers.
function setName(node, name) {
  node.title = name;
  node.setAttribute("aria-label", name);
}

// Changes an element's text only if it differs, which saves the browser work in every frame.
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Where a pointer is on a canvas, in the canvas's own units, however a slide has scaled it.
function pointOn(canvas, { clientX, clientY }) {
  const { left, top, width } = canvas.getBoundingClientRect();
  const scale = canvas.clientWidth / width;
  return [(clientX - left) * scale, (clientY - top) * scale];
}

// The data that an element from `demo_html` holds.
function dataIn(host) {
  return JSON.parse(host.querySelector("script").textContent);
}

// Adds an entry to a menu.
function addOption(menu, { text, value, isChosen }) {
  menu.add(new Option(text, value, false, isChosen));
}
