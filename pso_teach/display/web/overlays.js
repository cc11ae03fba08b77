// Overlays: what an algorithm adds to the arena, such as a cloud of noise or a region to search.
//
// An overlay has a `kind`, its points in `at`, and perhaps a `radius`. One that is `own` has points for each particle,
// and shows only for the selected one.

const BELL_DOTS = 150; // in a normal cloud
const SUNFLOWER_ANGLE = 2.39996; // radians from one dot to the next, which spreads them evenly
const LARGEST_RADIUS = 1e4; // pixels
const TWO_POINT_KINDS = ["box", "arrow", "dashed arrow"];

// Draws the overlays that cover an area. They lie under the trails.
function drawAreaOverlays(arena, ground) {
  for (const overlay of arena.panel.overlays) {
    if (overlay.kind === "region") {
      const image = regionImage(ground, Math.round(arena.size), overlay.level[arena.now]);
      drawBackdrop(arena, image);
    } else if (!overlay.own && overlay.radius) {
      drawSwarmOverlay(arena, overlay);
    }
  }
}

// Draws the overlays that mark points, and those of the selected particle. They lie over the trails.
function drawPointOverlays(arena) {
  for (const overlay of arena.panel.overlays) {
    if (overlay.kind === "region") continue;
    if (overlay.own) {
      if (arena.hasSelected) drawOwnOverlay(arena, overlay);
    } else if (!overlay.radius) {
      drawSwarmOverlay(arena, overlay);
    }
  }
}

// The radii on the canvas, across and up, in one row of an overlay.
function overlayRadii({ scale }, overlay, row) {
  if (!overlay.radius) return [0, 0];
  return pointAt(overlay.radius, row).map((radius) => radius * scale);
}

// The places of the `count` points in one row of an overlay.
function overlayPlaces({ place }, overlay, row, count) {
  const places = [];
  for (let k = 0; k < count; k++) {
    places.push(place(pointAt(overlay.at, row * count + k)));
  }
  return places;
}

// Draws an overlay that belongs to the whole swarm.
function drawSwarmOverlay(arena, overlay) {
  const { pen, panel, now, next } = arena;
  const count = overlay.at.length / 2 / panel.best.length;
  const step = overlay.kind === "cloud" ? next : now; // a cloud holds what the coming move aims at
  const radii = overlayRadii(arena, overlay, step);
  const places = overlayPlaces(arena, overlay, step, count);
  places.forEach((place, k) => drawOverlayShape(pen, overlay.kind, place, radii, k));
}

// The places of the selected particle's points in an overlay that is `own`.
function ownPlaces(arena, overlay) {
  const { panel, now, selected } = arena;
  const count = overlay.at.length / 2 / panel.best.length / panel.particles;
  return overlayPlaces(arena, overlay, rowOf(panel, now, selected), count);
}

// Draws what the selected particle alone is about to do, or how the selected individual was made.
function drawOwnOverlay(arena, overlay) {
  if (overlay.kind === "pulls") {
    drawPulls(arena);
    return;
  }
  const { pen, panel, now, selected } = arena;
  const places = ownPlaces(arena, overlay);
  if (TWO_POINT_KINDS.includes(overlay.kind)) {
    drawBetween(pen, overlay.kind, ...places);
    return;
  }
  if (overlay.kind === "path") {
    drawLineWithRings(pen, places, [places[0], places.at(-1)]);
    return;
  }
  const radii = overlayRadii(arena, overlay, rowOf(panel, now, selected));
  for (const place of places) drawOverlayShape(pen, overlay.kind, place, radii);
}

// Draws a box between two corners, or an arrow from its tail to its head.
function drawBetween(pen, kind, from, to) {
  const { accent, ink } = pen.theme;
  if (kind === "arrow") {
    arrow(pen, from, to, { colour: accent, width: 2.4 });
  } else if (kind === "dashed arrow") {
    arrow(pen, from, to, { colour: ink, width: 1.4, dash: [4, 4] });
  } else {
    const outline = [from, [to[0], from[1]], to, [from[0], to[1]], from];
    fillArea(pen, outline, `${accent}26`); // the last two digits make it see-through
    stroke(pen, outline, { colour: accent, width: 1.3, dash: [4, 4] });
  }
}

// Whether particle `speaker` tells particle `listener` of its best. Without links, all tell all.
function informs(panel, step, speaker, listener) {
  if (!panel.links) return true;
  const each = linksEach(panel);
  const firstLink = rowOf(panel, step, speaker) * each;
  return panel.links.subarray(firstLink, firstLink + each).includes(listener);
}

// Joins the selected particle to the personal best of each particle that informs it.
function drawPulls(arena) {
  const { pen, panel, now, selected } = arena;
  const from = arena.place(position(panel, selected, now));
  for (let j = 0; j < panel.particles; j++) {
    if (j !== selected && informs(panel, now, j, selected)) {
      const best = personalBestPlace(arena, j);
      drawLineWithRings(pen, [from, best], [best]);
    }
  }
}

// Draws a line through `places`, and a ring at each of `rings`.
function drawLineWithRings(pen, places, rings) {
  const { accent, paper } = pen.theme;
  stroke(pen, places, { colour: accent, width: 1.6 });
  for (const place of rings) mark(pen, "circle", place, { size: 3.6, fill: paper, edge: accent, edgeWidth: 1.8 });
}

// Draws one point of an overlay. `k` is the point's number, which gives each of several bests its colour.
function drawOverlayShape(pen, kind, place, radii, k = 0) {
  const { theme } = pen;
  if (kind === "bell") {
    drawBell(pen, place, radii);
  } else if (kind === "cloud") {
    mark(pen, "cross", place, { size: 3.6, edge: theme.accent, edgeWidth: 1.5 });
  } else if (kind === "plus") {
    mark(pen, "plus", place, { size: 7, edge: theme.accent, edgeWidth: 2.2 });
  } else if (kind === "cross") {
    mark(pen, "cross", place, { size: 7, edge: theme.colours[1], edgeWidth: 2.4 });
  } else if (kind === "triangle") {
    mark(pen, "triangle", place, { size: 7, edge: theme.accent, edgeWidth: 2 });
  } else if (kind === "bests") {
    mark(pen, "star", place, { size: 13, fill: theme.paper, edge: theme.colours[k], edgeWidth: 2 });
  } else {
    drawOutline(pen, kind, place, radii);
  }
}

// Draws dots that are spread as a normal distribution with these standard deviations.
function drawBell(pen, [x, y], [sdAcross, sdUp]) {
  const style = { size: 1.3, fill: pen.theme.accent };
  for (let dot = 0; dot < BELL_DOTS; dot++) {
    const reach = Math.sqrt(-2 * Math.log((dot + 0.5) / BELL_DOTS));
    const angle = SUNFLOWER_ANGLE * dot;
    const place = [x + sdAcross * reach * Math.cos(angle), y + sdUp * reach * Math.sin(angle)];
    mark(pen, "circle", place, style);
  }
}

// Draws a dashed square, a filled disc, or for any other kind a dashed ellipse.
function drawOutline({ ctx, theme, unit }, kind, [x, y], [across, up]) {
  ctx.beginPath();
  if (kind === "square") {
    ctx.rect(x - across, y - up, 2 * across, 2 * up);
  } else {
    ctx.ellipse(x, y, Math.min(across, LARGEST_RADIUS), Math.min(up, LARGEST_RADIUS), 0, 0, 2 * Math.PI);
  }
  if (kind === "disc") {
    ctx.fillStyle = `${theme.accent}66`; // the last two digits make it see-through
    ctx.fill();
    return;
  }
  ctx.setLineDash([4, 4]);
  ctx.strokeStyle = theme.accent;
  ctx.lineWidth = 1.3 * unit;
  ctx.stroke();
  ctx.setLineDash([]);
}
