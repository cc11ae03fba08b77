// Builds the player's elements, and says what a click or a drag on each does.

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4];

// Builds the elements that always stay, from top to bottom, and returns them by name.
function buildPlayerElements(player, parent) {
  const root = element("div", "pso-player", parent);
  root.dataset.run = 0;
  root.dataset.frame = 0;
  root.tabIndex = 0;
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", "Swarm player. Space plays, arrow keys step, P picks a particle, Z zooms.");

  const alert = element("div", "pso-error", root);
  alert.setAttribute("role", "alert");
  const stage = element("div", "pso-stage", root);
  const legend = element("div", "pso-legend", root);

  const rank = element("div", "pso-rank", root);
  const rankText = element("span", "", rank);
  const typicalButton = addButton(rank, "Typical run", () => player.callbacks.onSeed(player.band.typical));
  typicalButton.title = "Show the seed whose run ends nearest the middle of them all";

  const note = element("div", "pso-note", root);
  const barElements = buildBar(player, element("div", "pso-bar", root));
  const code = element("code", "pso-code", root);
  code.hidden = true;
  return { root, alert, stage, legend, rank, rankText, typicalButton, note, ...barElements, code };
}

// Fills the bar under the pictures, from left to right, and returns its elements by name.
function buildBar(player, bar) {
  // Adds a button with a tooltip.
  function namedButton(text, name, onClick) {
    const button = addButton(bar, text, onClick);
    setName(button, name);
    return button;
  }

  // Adds an empty menu with a tooltip.
  function namedMenu(name) {
    const menu = element("select", "", bar);
    menu.onchange = () => refreshPlayer(player);
    setName(menu, name);
    return menu;
  }

  const play = namedButton("", "Play or pause (Space)", () => togglePlaying(player));
  play.className = "pso-play";
  namedButton("‹", "One step back (←)", () => stepBack(player));
  namedButton("›", "One step on (→)", () => stepOn(player));

  const scrub = element("input", "pso-scrub", bar); // the slider for the iteration
  scrub.type = "range";
  scrub.min = 0;
  scrub.oninput = () => seek(player, Number(scrub.value));
  setName(scrub, "Iteration");
  const counter = element("span", "pso-counter", bar);

  const speedMenu = namedMenu("Speed");
  for (const speed of SPEEDS) addOption(speedMenu, { text: `${speed}×`, value: speed, isChosen: speed === 1 });
  const chartMenu = namedMenu("Second chart");

  const zoomButton = namedButton("Zoom", "Follow the swarm closely (Z)", () => toggleZoom(player));
  const codeButton = namedButton("Code", "The line that repeats this run", () => {
    const wasHidden = player.elements.code.hidden;
    setCodeShown(player, wasHidden);
  });
  codeButton.className = "pso-coder";
  return { play, scrub, counter, speedMenu, chartMenu, zoomButton, codeButton };
}

// Lists the scene's second charts in their menu. The first scene chooses one, and after that the reader's choice stays.
function fillChartMenu({ scene, layout, elements }) {
  const { chartMenu } = elements;
  const isFirstScene = layout === undefined;
  const chosen = isFirstScene ? scene.chart : chartMenu.value;
  chartMenu.replaceChildren(new Option("no 2nd chart", ""));
  for (const [name, chart] of Object.entries(scene.panels.at(-1).charts)) {
    addOption(chartMenu, { text: chart.label, value: name, isChosen: name === chosen });
  }
}

// Adds a figure to the stage: a heading, a line of status and a canvas. `name` describes the canvas.
function addFigure(stage, className, name) {
  const box = element("div", className, stage);
  const heading = element("div", "pso-heading", box);
  const title = element("b", "", heading);
  const flag = element("span", "pso-flag", heading);
  const status = element("div", "pso-status", box);
  const canvas = element("canvas", "", box);
  setName(canvas, name);
  canvas.setAttribute("role", "img");
  return { box, title, flag, status, canvas };
}

// Builds the figures that the scene needs: any extra panel, each run's arena and picture, and the charts.
function buildStage(player) {
  const { scene } = player;
  const { stage, zoomButton } = player.elements;
  stage.replaceChildren();

  const figures = { arenas: [] };
  if (scene.extra?.kind === "plane") {
    figures.extra = addFigure(stage, "pso-arena pso-plane", `The swarm: ${scene.extra.title}`);
  } else if (scene.extra) {
    figures.extra = addMapFigure(player);
  }
  if (scene.view) figures.arenas = scene.panels.map(() => addArenaFigure(player));
  figures.pictures = scene.pictures.map((picture) => addPictureFigure(stage, picture));
  figures.chart = addFigure(stage, "pso-chart", "The best value so far, by iteration");
  figures.secondStatus = element("div", "pso-status pso-second", figures.chart.box);
  figures.secondChart = element("canvas", "pso-gauge", figures.chart.box);
  figures.bandText = element("div", "pso-luck", figures.chart.box);
  player.figures = figures;

  let squares = figures.arenas.length + figures.pictures.length;
  if (figures.extra) squares += 1;
  stage.dataset.squares = squares;
  stage.classList.toggle("pso-crowded", squares > 2);
  stage.style.setProperty("--squares", squares);
  stage.dataset.dims = scene.dims;
  zoomButton.hidden = scene.dims !== 2;
}

// Adds the picture of a run's best point. One that is not to scale may be wider than it is high.
function addPictureFigure(stage, picture) {
  const figure = addFigure(stage, "pso-arena pso-plane", "The best point so far, drawn");
  figure.box.classList.toggle("pso-wide", !picture.to_scale);
  return figure;
}

// Adds a map of the settings. A drag that begins on it asks for new values.
function addMapFigure(player) {
  const figure = addFigure(player.elements.stage, "pso-arena pso-extra", "A map of the settings: drag the point");
  const { canvas } = figure;

  // Asks for the values under the pointer, if it is dragging.
  function followPointer(event) {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    const { extra } = player.scene;
    const [x, y] = pointOn(canvas, event);
    player.callbacks.onSet(EXTRAS[extra.kind].pick(figure.pen, extra, x, y));
  }

  canvas.onpointermove = followPointer;
  canvas.onpointerdown = (event) => {
    if (event.button) return; // only the main button, number 0, drags
    canvas.setPointerCapture(event.pointerId);
    followPointer(event);
  };
  return figure;
}

// Adds an arena. A click selects the nearest particle, or none if none is near.
function addArenaFigure(player) {
  const figure = addFigure(player.elements.stage, "pso-arena", "The swarm: click a particle to see its arrows");
  figure.canvas.onclick = (event) => {
    const [clickX, clickY] = pointOn(figure.canvas, event);
    const gaps = figure.places.map(([x, y]) => Math.hypot(x - clickX, y - clickY));
    const smallestGap = Math.min(...gaps);
    const isNear = smallestGap < 2 * player.font;
    selectParticle(player, isNear ? gaps.indexOf(smallestGap) : null);
  };
  return figure;
}
