// Live slides: they arrive from the presenter's server as their cells run, and Python answers the demos.

const STOPPED =
  "Python has stopped, so the demos cannot change. The slides still turn. To go on, run the command again.";
const socket = new WebSocket(document.querySelector("meta[name=socket]").content + location.search);
const statusLine = element("div", "status", document.body);
statusLine.setAttribute("role", "status");
const slideParts = new Map(); // the element of each part of a slide, by its name
const answerTakers = new Map(); // the function that takes each demo's answers, by the demo's name
let pythonHasStopped = false;

// Turns an element that holds a demo's data into a demo that asks the server for its runs.
function mountLive(host) {
  const data = dataIn(host);
  if (data.step) return createStep(host, data.step);
  const send = (id, state) => socket.send(JSON.stringify({ demo: data.demo, id, state }));
  const takeAnswer = connectDemo(host, data, send, () => pythonHasStopped);
  answerTakers.set(data.demo, takeAnswer);
}

// Makes an element of each new part. Unlike innerHTML, this runs a result's own script, as the offline deck does.
function storeParts(markupByName) {
  for (const [name, markup] of Object.entries(markupByName)) {
    const fragment = document.createRange().createContextualFragment(markup);
    slideParts.set(name, fragment.firstChild);
  }
}

// Gives a section the parts and notes of a slide. A part that is in its place already is not touched.
function fillSection(section, slide) {
  if (!section.firstChild) section.append(element("div", "body"), element("aside", "notes"));
  const [body, notes] = section.children;
  const wanted = slide.parts.map((name) => slideParts.get(name));
  for (const part of [...body.children]) {
    if (!wanted.includes(part)) part.remove();
  }
  wanted.forEach((part, k) => {
    if (body.children[k] !== part) body.insertBefore(part, body.children[k]);
  });
  section.dataset.cell = slide.cell;
  notes.innerHTML = slide.notes;
}

// Makes the deck show these slides. It stays on the same cell when slides come or go before it.
function arrangeSlides(slides) {
  const container = document.querySelector(".slides");
  const hasStarted = Reveal.isReady();
  const currentCell = Number(Reveal.getCurrentSlide?.()?.dataset.cell);
  const currentFragment = hasStarted ? Reveal.getIndices().f : undefined;

  slides.forEach((slide, k) => {
    const section = container.children[k] ?? element("section", "", container);
    fillSection(section, slide);
  });
  while (container.children.length > slides.length) container.lastElementChild.remove();
  for (const host of container.querySelectorAll(".pso-demo")) {
    if (!host.demo) mountLive(host);
  }

  if (!hasStarted) return;
  const currentSlide = slides.findLastIndex((slide) => slide.cell <= currentCell);
  Reveal.sync();
  Reveal.slide(Math.max(0, currentSlide), 0, currentFragment);
  dispatchEvent(new Event("slideschanged"));
}

// Says that Python has stopped, and lets the demos ask no more.
function showStopped() {
  pythonHasStopped = true;
  document.body.classList.add("stopped");
  setText(statusLine, STOPPED);
}

// Acts on one message from the server.
function takeServerMessage(message) {
  if (message.slides) {
    storeParts(message.parts);
    arrangeSlides(message.slides);
  } else if (message.dead) {
    showStopped();
  } else if ("status" in message) {
    setText(statusLine, message.status);
  } else {
    const takeAnswer = answerTakers.get(message.demo);
    takeAnswer(message);
  }
}

// The deck can start when the first slides have come, or when none will.
const demosReady = new Promise((resolve) => {
  socket.onclose = () => {
    showStopped();
    resolve();
  };
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    takeServerMessage(message);
    if (message.slides) resolve();
  };
});
