// Live slides: they arrive from the presenter's server as their cells run, and Python answers the demos.

const STOPPED = "Python has stopped, so the demos cannot change. The slides still turn. To go on, run the command again.";
const socket = new WebSocket(document.querySelector("meta[name=socket]").content + location.search);
const statusLine = element("div", "status", document.body), parts = new Map(), listeners = new Map();
statusLine.setAttribute("role", "status");
let stopped = false;

function mountLive(host) {
  const data = JSON.parse(host.querySelector("script").textContent);
  const send = (id, state) => socket.send(JSON.stringify({ demo: data.demo, id, state }));
  listeners.set(data.demo, connectDemo(host, data, send, () => stopped));
}

// Keeps every element that is still wanted, and stays on the same cell when slides come or go before it.
function arrange(slides) {
  const shelf = document.querySelector(".slides"), cell = +Reveal.getCurrentSlide?.()?.dataset.cell;
  const before = Reveal.isReady() && Reveal.getIndices();
  slides.forEach((slide, k) => {
    const section = shelf.children[k] ?? element("section", "", shelf);
    if (!section.firstChild) section.append(element("div", "body"), element("aside", "notes"));
    const [body, notes] = section.children, wanted = slide.parts.map((name) => parts.get(name));
    for (const part of [...body.children]) if (!wanted.includes(part)) part.remove();
    wanted.forEach((part, place) => body.children[place] === part || body.insertBefore(part, body.children[place]));
    [section.dataset.cell, notes.innerHTML] = [slide.cell, slide.notes];
  });
  while (shelf.children[slides.length]) shelf.lastElementChild.remove();
  for (const host of shelf.querySelectorAll(".pso-demo")) if (!host.demo) mountLive(host);
  if (!before) return;
  Reveal.sync();
  Reveal.slide(Math.max(0, slides.findLastIndex((slide) => slide.cell <= cell)), 0, before.f);
  dispatchEvent(new Event("slideschanged"));
}

function stop() {
  stopped = true;
  document.body.classList.add("stopped");
  setText(statusLine, STOPPED);
}

const demosReady = new Promise((ready) => {
  socket.onclose = () => ready(stop());
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    if (message.slides) {
      // Unlike innerHTML, this runs a result's own script, as the offline deck does.
      for (const [name, markup] of Object.entries(message.parts))
        parts.set(name, document.createRange().createContextualFragment(markup).firstChild);
      ready(arrange(message.slides));
    } else if (message.dead) stop();
    else if ("status" in message) setText(statusLine, message.status);
    else listeners.get(message.demo)(message);
  };
});
