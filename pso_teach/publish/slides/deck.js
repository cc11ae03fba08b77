// Starts reveal.js, and scales each slide to fit the screen or the paper.

const SMALL = 300; // pixels; a narrower picture is not enlarged

function fit(slide = Reveal.getCurrentSlide()) {
  const body = slide?.querySelector(".body");
  if (!body) return;
  for (const image of body.querySelectorAll("img:not(.maths)"))
    image.classList.toggle("small", (+image.getAttribute("width") || image.naturalWidth) < SMALL);
  const clipped = () => slide.scrollHeight > slide.clientHeight || body.scrollWidth > body.clientWidth + 1;
  const dense = body.querySelector(".dataframe, .highlight") && !body.querySelector(".pso-demo, .figure");
  let zoom = (body.style.zoom = dense ? 1.2 : 1); // code and tables are set small, so they grow if there is room
  while (clipped() && zoom > 0.2) body.style.zoom = zoom *= 0.96;
  slide.dataset.zoom = zoom.toFixed(2);
}

// On paper every slide shows at once, with its demos at their last iteration and its details open.
function layOutForPaper() {
  const players = allDemos().map((host) => [host.demo.player, host.demo.player.view()]);
  const closed = [...document.querySelectorAll(".body details:not([open], .pso-source *)")];
  const paper = (on) => {
    document.documentElement.classList.toggle("paper", on);
    for (const details of closed) details.open = on;
    for (const [player, view] of players) player.setView(on ? { ...view, t: Infinity, playing: false } : view);
    (on ? Reveal.getSlides() : [undefined]).forEach((slide) => fit(slide));
  };
  paper(true);
  addEventListener("afterprint", () => paper(false), { once: true });
}

// Printing needs no view of its own, and reveal.js's would lay the slides out a second way.
if (/print-pdf/.test(location.search)) history.replaceState(null, "", location.href.replace("print-pdf", "print"));
await demosReady;
await Promise.allSettled([...document.images].map((image) => image.decode()));
await Reveal.initialize({
  width: 1280, height: 720, margin: 0.01, center: false, hash: true, slideNumber: true, controls: false,
  transition: "none", display: "flex", overview: false, scrollActivationWidth: null, plugins: [RevealNotes],
});
const refit = () => document.documentElement.classList.contains("paper") || fit();
Reveal.on("slidechanged", refit);
for (const type of ["toggle", "load"]) document.addEventListener(type, refit, true);
addEventListener("slideschanged", refit);
// A demo grows when it has more to say.
const growth = new ResizeObserver(() => requestAnimationFrame(refit));
const watchDemos = () => allDemos().forEach((host) => growth.observe(host));
addEventListener("slideschanged", watchDemos);
addEventListener("beforeprint", layOutForPaper);
watchDemos();
refit();
watchKeys(isPreview ? (turn) => tell({ turn }) : Reveal.triggerKey);
joinCopies();
document.body.dataset.ready = true;
