// The legend under the arenas. A "sample" is a function that draws an entry's small picture with a pen.

// The middle of a pen's canvas.
function middleOf(pen) {
  return [pen.width / 2, pen.height / 2];
}

// A sample that is one mark.
function markSample(shape, style) {
  return (pen) => mark(pen, shape, middleOf(pen), style);
}

// A sample that runs from left to right. `drawLine` is `segment` or `arrow`.
function lineSample(drawLine, style) {
  return (pen) => drawLine(pen, [1, pen.height / 2], [pen.width - 1, pen.height / 2], style);
}

// The sample for a kind of overlay.
function overlaySample(kind, theme) {
  if (kind === "bell") return markSample("circle", { size: 1.8, fill: theme.accent });
  if (kind === "pulls" || kind === "path") return lineSample(segment, { colour: theme.accent, width: 1.6 });
  if (kind === "region") return markSample("square", { size: 6, fill: "#e69f0099" });
  if (kind === "triangle") return markSample("triangle", { size: 4.5, edge: theme.accent, edgeWidth: 1.6 });
  if (kind === "box") return (pen) => drawBetween(pen, kind, [2, 2], [pen.width - 2, pen.height - 2]);
  if (TWO_POINT_KINDS.includes(kind)) return lineSample((pen, from, to) => drawBetween(pen, kind, from, to));
  if (kind === "bests") return markSample("star", { size: 7, edge: theme.faint });
  return (pen) => drawOverlayShape(pen, kind, middleOf(pen), [6 * pen.unit, 6 * pen.unit]);
}

// Whether any particle of a run is ever outside the whole view.
function leavesTheView(panel) {
  return panel.x.some((coordinate) => Math.abs(coordinate - 0.5) > 0.5 + EDGE);
}

// Adds the roles. Beside a swarm with several roles, a swarm with only one needs no entry. Beside a population it does.
function addRoleEntries(entries, panels, theme) {
  const withSeveral = panels.filter((panel) => panel.roles.length > 1);
  const listed = withSeveral.length > 0 && panels.every((panel) => panel.flies) ? withSeveral : panels;
  for (const panel of listed) {
    panel.roles.forEach((name, k) => entries.set(name, markSample(SHAPES[k], { size: 4.2, fill: theme.colours[k] })));
  }
}

// Adds the arrows of the selected particle.
function addArrowEntries(entries, panels, theme) {
  if (panels.some((panel) => panel.arrows)) {
    ARROW_NAMES.forEach((name, k) => entries.set(name, lineSample(arrow, { colour: theme.arrows[k], width: 2.2 })));
    entries.set("limit or noise", lineSample(arrow, { colour: theme.faint, width: 1.2, dash: [2, 4] }));
  }
  entries.set("move", lineSample(arrow, { colour: theme.colours[0], width: 1.4 }));
}

// A map from each name in the legend to its sample.
function legendEntries({ panels, optimum, close_up: closeUp }, selected, theme) {
  const entries = new Map();
  addRoleEntries(entries, panels, theme);
  if (panels.some((panel) => panel.pbest)) {
    entries.set("personal best", markSample("circle", { size: 2.6, edge: theme.faint }));
  }
  entries.set("global best", markSample("star", { size: 7, fill: theme.gold, edge: STAR_EDGE }));
  if (optimum) entries.set("optimum", markSample("target", { size: 4.5, edge: theme.ink }));
  const flying = panels.filter((panel) => panel.flies);
  if (flying.some((panel) => closeUp || leavesTheView(panel))) {
    entries.set("left the picture here", markSample("cross", { size: 4, edge: theme.colours[0] }));
  }
  for (const panel of panels) {
    if (panel.links) {
      entries.set("knows the global best", markSample("circle", { size: 6, fill: theme.gold, edge: theme.faint }));
    }
    for (const overlay of panel.overlays) {
      const isShown = !overlay.own || selected !== null;
      if (isShown) entries.set(overlay.label, overlaySample(overlay.kind, theme));
    }
  }
  if (selected !== null && flying.length > 0) addArrowEntries(entries, flying, theme);
  return entries;
}
