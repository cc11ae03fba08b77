// Fills the player's elements: `refreshPlayer` after any change, and `drawPlayer` in every frame.

// Renews everything that does not change from frame to frame, and then draws the present frame.
function refreshPlayer(player) {
  if (!player.scene) return;
  Object.assign(player, lookOf(player.elements.root));
  const { secondChart, secondStatus } = player.figures;
  for (const part of [secondChart, secondStatus]) part.hidden = !player.elements.chartMenu.value;
  fillLegend(player);
  fillBandText(player);
  fillRank(player);
  drawPlayer(player);
}

// Lists the marks of the arenas, each with a small picture.
function fillLegend({ scene, selected, theme, font, elements }) {
  elements.legend.replaceChildren();
  if (!scene.view) return;
  for (const [name, drawSample] of legendEntries(scene, selected, theme)) {
    const entry = element("span", "", elements.legend);
    const canvas = element("canvas", "", entry);
    drawSample(penFor(canvas, theme, font));
    entry.append(name);
  }
}

// Says under the chart what the band is, and how often each algorithm succeeds.
function fillBandText(player) {
  const { band, theme } = player;
  const { bandText } = player.figures;
  bandText.replaceChildren(band.text ?? "");
  bandText.classList.toggle("pso-stale", isBandStale(player));
  if (!band.bands) return;
  element("div", "", bandText, `${band.seeds} seeds: median (dashed), middle half`);
  if (band.goal) element("span", "", bandText, `${band.goal}: `);
  for (const { label: name, rate, colour } of band.bands) {
    const text = rate === null ? name : `${name} ${rate}%`;
    const entry = element("b", "", bandText, text);
    entry.style.color = theme.colours[colour];
  }
}

// Says how lucky each pictured run is, and offers a typical one.
function fillRank(player) {
  const { scene, band } = player;
  const { rank, rankText, typicalButton } = player.elements;
  const isStale = isBandStale(player);
  rank.hidden = !band.bands && !band.coming;
  typicalButton.hidden = !band.bands || !player.callbacks.onSeed;
  if (band.bands && !isStale) {
    const sentences = scene.panels.map((panel) => rankSentence(scene, panel, band));
    setText(rankText, sentences.join(" "));
  }
  typicalButton.disabled = isStale;
  rank.classList.toggle("pso-stale", isStale);
}

// The word for a run that beats this share of the seeds.
function luckWord(share) {
  if (share > 0.75) return "lucky";
  if (share < 0.25) return "unlucky";
  return "ordinary";
}

// Where a pictured run ends among its band's runs, in a sentence.
function rankSentence({ panels, sign }, panel, { bands, seeds }) {
  const { ends } = bands[panel.colour];
  const end = panel.best.at(-1);
  const beaten = ends.filter((other) => sign * other > sign * end).length;
  const tied = ends.filter((other) => other === end).length;
  const word = luckWord((beaten + tied / 2) / seeds);
  const whose = panels.length > 1 ? `${panel.label}'s` : "This";
  const ties = tied > 1 ? `, and ties with ${tied}` : "";
  return `${whose} run is ${word}: it beats ${beaten} of its ${seeds} seeds${ties}.`;
}

// Draws every figure at the present time.
function drawPlayer(player) {
  const { root, scrub, counter, zoomButton } = player.elements;
  if (!player.scene || !root.clientWidth) return;
  const { figures, scene } = player;
  figures.arenas.forEach((figure, k) => drawArenaFigure(player, figure, scene.panels[k]));
  figures.pictures.forEach((figure, k) => drawPictureFigure(player, figure, k));
  if (figures.extra) drawExtraFigure(player, figures.extra);
  drawBestChart(player);
  if (player.elements.chartMenu.value) drawSecondChart(player);

  const now = Math.floor(player.t);
  scrub.value = now;
  zoomButton.ariaPressed = isZoomed(player);
  root.dataset.frame = now;
  setText(counter, `${now} / ${player.last}`);
}

// A run's best value and its cost at time t, as text.
function progressText(panel, t) {
  const step = Math.min(Math.floor(t), lastStep(panel));
  const evaluations = panel.nfev[step].toLocaleString("en");
  return `best ${format(panel.best[step])} · ${evaluations} evaluations`;
}

// Writes a run's name and its progress above one of its figures.
function fillHeading({ theme, t }, figure, panel) {
  setText(figure.title, panel.label);
  figure.title.style.color = theme.colours[panel.colour];
  setText(figure.flag, panel.diverging ? "diverging" : "");
  setText(figure.status, progressText(panel, t));
}

// Draws the picture of run k's best point.
function drawPictureFigure(player, figure, k) {
  const { scene, theme, font, t } = player;
  fillHeading(player, figure, scene.panels[k]);
  drawPlane(penFor(figure.canvas, theme, font), scene.pictures[k], t);
}

// Draws one run, and keeps its particles' places for a later click.
function drawArenaFigure(player, figure, panel) {
  const { scene, ground, theme, font, t, selected, zoom } = player;
  fillHeading(player, figure, panel);
  const pen = penFor(figure.canvas, theme, font);
  const time = Math.min(t, lastStep(panel)); // this run may be the shorter of two
  const draw = scene.dims === 1 ? drawCurveArena : drawArena;
  figure.places = draw(pen, scene, ground, panel, time, { selected, zoom, square: closeUpOf(player) });
}

// Draws the extra panel, and keeps its pen for a later drag.
function drawExtraFigure({ scene, theme, font, t }, figure) {
  const { extra } = scene;
  setText(figure.title, extra.title);
  setText(figure.status, extra.status);
  figure.pen = penFor(figure.canvas, theme, font);
  EXTRAS[extra.kind].draw(figure.pen, extra, t);
}

// Writes a chart's name into `status`, and then the value of each line at time t, in the line's colour.
// `remarks` follow them.
function showReadings({ theme, t }, status, name, lines, remarks = []) {
  const readings = lines.map(({ name: lineName, y }) => {
    const value = format(y[Math.min(Math.floor(t), y.length - 1)]);
    return lineName ? `${lineName} ${value}` : value;
  });
  const ending = remarks.map((remark) => `  |  ${remark}`).join("");
  const key = [theme.ink, name, ...readings, ending].join();
  if (status.dataset.shown === key) return; // most frames lie between two iterations
  status.dataset.shown = key;
  status.replaceChildren(`${name}:`);
  lines.forEach((line, k) => {
    status.append(" ");
    const reading = element("b", "pso-reading", status, readings[k]);
    reading.style.setProperty("--letters", line.name?.length ?? 0);
    reading.style.color = theme.colours[line.colour];
  });
  status.append(ending);
}

// Draws the chart of the best value so far. Without arenas or pictures, its heading also says what theirs would.
function drawBestChart(player) {
  const { scene, band, theme, font, last, t } = player;
  const { panels } = scene;
  const { title, flag, status, canvas } = player.figures.chart;
  const remarks = [];
  let isDiverging = false;
  if (!scene.view && scene.pictures.length === 0) {
    isDiverging = panels.some((panel) => panel.diverging);
    for (const panel of panels) remarks.push(`${panel.label}: ${progressText(panel, t)}`);
  }
  setText(title, scene.problem);
  setText(flag, isDiverging ? "diverging" : "");

  const lines = panels.map((panel) => ({ y: panel.error, colour: panel.colour }));
  showReadings(player, status, scene.measure, lines, remarks);
  const stale = isBandStale(player);
  const footer = !player.elements.chartMenu.value; // only the lowest chart numbers the iterations
  drawChart(penFor(canvas, theme, font), { lines, bands: band.bands, stale, log: true, last, t, footer });
}

// A run's lines in the named chart, if it has that chart. Named lines take their roles' colours.
function chartLines(panel, chartName) {
  const linesByName = panel.charts[chartName]?.lines ?? {};
  return Object.entries(linesByName).map(([name, y], k) => ({ name, y, colour: name ? k : panel.colour }));
}

// Draws the chart that is chosen in the menu.
function drawSecondChart(player) {
  const { scene, theme, font, last, t, elements, figures } = player;
  const chartName = elements.chartMenu.value;
  const mainPanel = scene.panels.at(-1);
  const chart = mainPanel.charts[chartName];
  let panels = scene.panels;
  let title = chart.label;
  // Named lines leave no colour to tell the two swarms of a twin view by. So the baseline, which is first, is left out.
  const hasNamedLines = Object.keys(chart.lines).some((name) => name !== "");
  if (hasNamedLines && panels.length > 1) {
    panels = panels.slice(1);
    title = `${chart.label}, ${mainPanel.label}`;
  }
  const lines = panels.flatMap((panel) => chartLines(panel, chartName));
  showReadings(player, figures.secondStatus, title, lines);
  drawChart(penFor(figures.secondChart, theme, font), { lines, log: chart.log, last, t, footer: true });
}
