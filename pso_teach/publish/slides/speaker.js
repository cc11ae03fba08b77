// The speaker's window holds two more copies of the deck. What is done to a demo in any copy is done in all.

const inSpeakersWindow = /[?&]receiver/.test(location.search) && parent !== window;
const isPreview = inSpeakersWindow && !/postMessageEvents/.test(location.search); // the copy that shows the next slide
const copies = new Set(inSpeakersWindow ? [parent.opener] : []); // the projector's copy passes on what it hears
const allDemos = () => [...document.querySelectorAll(".pso-demo")];
const tell = (message, except) => copies.forEach((copy) => copy !== except && copy.postMessage({ pso: message }, "*"));
const stateOf = (host) => ({ k: allDemos().indexOf(host), state: host.demo.state(), view: host.demo.player.view() });

function hear({ data, source }) {
  if (!data?.pso || !(inSpeakersWindow ? copies.has(source) : source.parent.opener === window)) return;
  const { hello, turn, k, state, view } = data.pso;
  copies.add(source);
  if (hello) return allDemos().forEach((host) => source.postMessage({ pso: stateOf(host) }, "*"));
  if (turn) return Reveal.triggerKey(turn);
  allDemos()[k]?.demo.move(state);
  allDemos()[k]?.demo.player.setView(view);
  tell(data.pso, source);
}

function joinCopies() {
  addEventListener("message", hear);
  for (const type of ["click", "input", "change", "keydown", "pointerdown", "pointermove"])
    addEventListener(type, ({ target, buttons }) => {
      const host = target.closest?.(".pso-demo");
      if (host && (type !== "pointermove" || buttons)) setTimeout(() => tell(stateOf(host))); // once it has acted
    }, true);
  const greet = () => inSpeakersWindow && tell({ hello: true });
  addEventListener("slideschanged", greet);
  Reveal.on("slidechanged", greet); // the projector's copy may have been reloaded
  greet();
}
