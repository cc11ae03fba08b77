// The speaker's window holds two more copies of the deck. What is done to a demo in any copy is done in all.
// Those two talk only to the projector's copy, which passes on what it hears.

const DEMO_EVENTS = ["click", "input", "change", "keydown", "pointerdown", "pointermove"];
const inSpeakersWindow = /[?&]receiver/.test(location.search) && parent !== window;
const isPreview = inSpeakersWindow && !/postMessageEvents/.test(location.search); // the copy that shows the next slide
const copies = new Set(); // the windows that this copy talks to
if (inSpeakersWindow) copies.add(parent.opener);

// The element of every demo in the deck.
function allDemos() {
  return [...document.querySelectorAll(".pso-demo")];
}

// Sends a message to one copy.
function tellCopy(copy, message) {
  copy.postMessage({ pso: message }, "*");
}

// Sends a message to every copy that this one talks to, but for `except`.
function tellCopies(message, except) {
  for (const copy of copies) {
    if (copy !== except) tellCopy(copy, message);
  }
}

// The message that lets another copy show a demo as it is here. `k` is the demo's number in the deck.
function demoMessage(host) {
  return { k: allDemos().indexOf(host), state: host.demo.state(), view: host.demo.player.view() };
}

// Whether a window is a copy of this deck that may talk to this one.
function isOurCopy(source) {
  if (inSpeakersWindow) return copies.has(source);
  return source.parent.opener === window;
}

// Acts on a message from another copy: a greeting, the projector's place, a turn of the slides, or a change to a demo.
function hearCopy({ data, source }) {
  if (!data?.pso || !isOurCopy(source)) return;
  const { hello, place, turn, k, state, view } = data.pso;
  copies.add(source);
  if (hello) {
    for (const host of allDemos()) tellCopy(source, demoMessage(host));
    if (hello === "first") tellCopy(source, { place: Reveal.getState() });
  } else if (place) {
    Reveal.setState(place);
    if (isPreview) Reveal.next();
  } else if (turn) {
    Reveal.triggerKey(turn);
  } else {
    const host = allDemos()[k];
    if (host) {
      host.demo.move(state);
      host.demo.player.setView(view);
    }
    tellCopies(data.pso, source);
  }
}

// Tells the other copies about the demo in which an event has happened, if any.
function shareDemoEvent({ type, target, buttons }) {
  const host = target.closest?.(".pso-demo");
  const isOnlyHovering = type === "pointermove" && !buttons;
  if (!host || isOnlyHovering) return;
  setTimeout(() => tellCopies(demoMessage(host))); // once the demo has acted on it
}

// From the speaker's window, asks the projector's copy how its demos stand.
function greetProjector() {
  if (inSpeakersWindow) tellCopies({ hello: true });
}

// Starts to keep this copy and the others alike.
function joinCopies() {
  addEventListener("message", hearCopy);
  for (const type of DEMO_EVENTS) addEventListener(type, shareDemoEvent, { capture: true });
  addEventListener("slideschanged", greetProjector);
  Reveal.on("slidechanged", greetProjector); // the projector's copy may have been reloaded
  // reveal.js tells the preview where to go as soon as the other copy is ready, and that may be too early.
  if (inSpeakersWindow) tellCopies({ hello: isPreview ? "first" : true });
}
