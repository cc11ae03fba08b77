// Starts reveal.js, and scales each slide to fit the screen or the paper.

const SMALL_PICTURE = 300; // pixels; a narrower picture is not enlarged
const DENSE_ZOOM = 1.2; // code and tables are set small, so they grow if there is room
const SMALLEST_ZOOM = 0.2;
const ZOOM_STEP = 0.96;

// Marks the pictures that are too small to be enlarged.
function markSmallPictures(body) {
  for (const image of body.querySelectorAll("img:not(.maths)")) {
    const statedWidth = Number(image.getAttribute("width"));
    const width = statedWidth ? statedWidth : image.naturalWidth;
    image.classList.toggle("small", width < SMALL_PICTURE);
  }
}

// Shrinks a slide's contents until nothing is cut off.
function fitSlide(slide) {
  const body = slide?.querySelector(".body");
  if (!body) return;
  markSmallPictures(body);
  const isCutOff = () => slide.scrollHeight > slide.clientHeight || body.scrollWidth > body.clientWidth + 1;
  const isDense = body.querySelector(".dataframe, .highlight") && !body.querySelector(".pso-demo, .figure");
  let zoom = isDense ? DENSE_ZOOM : 1;
  body.style.zoom = zoom;
  while (isCutOff() && zoom > SMALLEST_ZOOM) {
    zoom *= ZOOM_STEP;
    body.style.zoom = zoom;
  }
  slide.dataset.zoom = zoom.toFixed(2);
}

// Fits the slide on the screen, unless the deck is laid out for paper.
function fitCurrentSlide() {
  if (!document.documentElement.classList.contains("paper")) fitSlide(Reveal.getCurrentSlide());
}

// Shows every slide at once, with its demos at their pause or their end, and its details open. After printing, undoes that.
function layOutForPaper() {
  const players = allDemos().map((host) => host.demo.player);
  const views = players.map((player) => player.view());
  const closedDetails = [...document.querySelectorAll(".body details:not([open], .pso-source *)")];

  document.documentElement.classList.add("paper");
  for (const details of closedDetails) details.open = true;
  for (const player of players) player.showForPaper();
  for (const slide of Reveal.getSlides()) fitSlide(slide);

  // Puts everything back as the reader had it.
  function layOutForScreen() {
    document.documentElement.classList.remove("paper");
    for (const details of closedDetails) details.open = false;
    players.forEach((player, k) => player.setView(views[k]));
    fitCurrentSlide();
  }
  addEventListener("afterprint", layOutForScreen, { once: true });
}

// Fits the slide on the screen now, and again whenever its size may have changed.
function keepSlidesFitted() {
  Reveal.on("slidechanged", fitCurrentSlide);
  for (const type of ["toggle", "load"]) document.addEventListener(type, fitCurrentSlide, { capture: true });
  addEventListener("slideschanged", fitCurrentSlide);

  // A demo grows when it has more to say.
  const growth = new ResizeObserver(() => requestAnimationFrame(fitCurrentSlide));
  const watchDemos = () => allDemos().forEach((host) => growth.observe(host));
  addEventListener("slideschanged", watchDemos);
  watchDemos();
  fitCurrentSlide();
}

// Turns the slides. The preview is one slide ahead, so it asks the projector's copy to turn.
function turnSlide(keyCode) {
  if (isPreview) {
    tellCopies({ turn: keyCode });
  } else {
    Reveal.triggerKey(keyCode);
  }
}

// For a reader who has come from the site with a mouse or a finger: a way back, and a word on the keys.
function addWayToSite() {
  const line = element("nav", "to-site", document.body);
  const back = element("a", "", line, "← Back to the lesson");
  back.href = `../${location.pathname.split("/").at(-1)}`;
  line.append("Turn the slides with the arrows at the right, or with the arrow keys.");
}

const isFromSite = new URLSearchParams(location.search).has("from-site") && !isPreview;
if (isFromSite) addWayToSite();
// Printing needs no view of its own, and reveal.js's would lay the slides out a second way.
if (/print-pdf/.test(location.search)) history.replaceState(null, "", location.href.replace("print-pdf", "print"));
await demosReady;
await Promise.allSettled([...document.images].map((image) => image.decode()));
await Reveal.initialize({
  width: 1280,
  height: 720,
  margin: 0.01,
  center: false,
  hash: true,
  slideNumber: true,
  controls: isFromSite,
  controlsTutorial: false,
  transition: "none",
  display: "flex",
  overview: false,
  scrollActivationWidth: null,
  plugins: [RevealNotes],
});
addEventListener("beforeprint", layOutForPaper);
keepSlidesFitted();
watchKeys(turnSlide);
watchPredictions();
joinCopies();
document.body.dataset.ready = true;
