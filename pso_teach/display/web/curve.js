// The arena of a 1-D problem: the curve f(x), with the particles on it.
//
// Its points are (x, f(x)), in widths of the view, so the marks of arena.js serve here too.
// `ground.heights` has the curve's height at evenly spaced x, and `ground.has_value` is 0 where f is not finite.

const ARROW_ROWS = [0.19, 0.14, 0.09]; // under the curve, each arrow has its own height, or one would hide another
const MOVE_ROW = 0.04;

// The height of the curve at x. Beyond the view, it is the height at the edge.
function heightAt({ heights }, x) {
  const along = clamp(x, 0, 1) * (heights.length - 1);
  const before = heights[Math.floor(along)];
  const after = heights[Math.ceil(along)];
  return before + (after - before) * (along % 1);
}

// Draws one run at time t, and returns each particle's place on the canvas.
function drawCurveArena(pen, scene, ground, panel, t, { selected }) {
  const { ctx } = pen;
  const arena = wideArenaAt(pen, scene, panel, t, selected);
  const places = placesOnCurve(arena, ground);
  drawCurveTicks(arena, scene.view, ground);

  ctx.save();
  ctx.beginPath();
  ctx.rect(arena.left - 9 * pen.unit, 0, pen.width, arena.size + 1); // a particle on a wall shows whole
  ctx.clip();
  drawGroundUnderCurve(arena, ground, scene.box);
  if (panel.links) drawLinks(arena, places);
  if (panel.pbest) places.forEach((_, i) => drawPersonalBest(arena, i));
  if (arena.hasSelected) drawOverlaysUnderCurve(arena, ground);
  places.forEach((place, i) => drawParticle(arena, i, place));
  drawOptimumAndBest(arena, scene.optimum);
  if (arena.hasSelected) {
    ringSelected(arena, places[selected]);
    if (panel.flies && arena.next > arena.now) drawMoveUnderCurve(arena);
  }
  ctx.restore();
  return places;
}

// As `arenaAt`, for a picture that fills the canvas. Its height is `size`.
function wideArenaAt(pen, scene, panel, t, selected) {
  const [[, bottom], [, top]] = scene.view;
  const tickWidths = niceTicks(bottom, top, 6).map((value) => pen.ctx.measureText(format(value)).width + 8);
  const left = Math.max(30 * pen.unit, ...tickWidths);
  const width = Math.max(10, pen.width - left - 9 * pen.unit);
  const size = Math.max(10, pen.height - 19 * pen.unit);
  const place = ([x, y]) => [left + x * width, 1 + (1 - y) * size];
  return { ...arenaAt(pen, panel, t, { selected }), left, width, size, place };
}

// Where each particle is drawn. Between two iterations it slides along the curve. One that has gone is on the edge.
function placesOnCurve({ panel, t, place }, ground) {
  const places = [];
  for (let i = 0; i < panel.particles; i++) {
    const [x] = position(panel, i, t);
    places.push(place([clamp(x, 0, 1), heightAt(ground, x)]));
  }
  return places;
}

// Writes the numbers along both axes. There are none beside the room for the arrows.
function drawCurveTicks({ pen, left, width, size, place }, view, ground) {
  const [[fromX, bottom], [toX, top]] = view;
  for (const value of niceTicks(fromX, toX, width > 400 * pen.unit ? 11 : 6)) {
    const [x] = place([(value - fromX) / (toX - fromX), 0]);
    label(pen, format(value), x, size + 11 * pen.unit);
  }
  const lowest = Math.min(...ground.heights);
  for (const value of niceTicks(bottom, top, 6)) {
    const share = (value - bottom) / (top - bottom);
    if (share < lowest - 0.02) continue;
    const [, y] = place([0, share]);
    segment(pen, [left, y], [left + width, y], { colour: pen.theme.grid });
    label(pen, format(value), left - 4, Math.max(6 * pen.unit, y), { align: "right" });
  }
}

// Draws the curve, the ground under it, any wall that is inside the view, and the names of the axes.
function drawGroundUnderCurve({ pen, left, width, size, place }, { heights, has_value: hasValue }, box) {
  const { theme, unit } = pen;
  const last = heights.length - 1;
  const curve = Array.from(heights, (height, k) => place([k / last, hasValue[k] ? height : NaN]));
  const outline = Array.from(heights, (height, k) => place([k / last, hasValue[k] ? height : 0]));
  fillArea(pen, [place([0, 0]), ...outline, place([1, 0])], theme.ground);
  stroke(pen, curve, { colour: theme.faint, width: 1.6 });
  for (const [x] of box) {
    if (x > EDGE && x < 1 - EDGE) segment(pen, place([x, 0]), place([x, 1]), { colour: theme.faint, alpha: 0.7 });
  }
  label(pen, "x", left + width - 8 * unit, size - 8 * unit);
  label(pen, "f(x)", left + 24 * unit, 7 * unit);
}

// Draws the selected individual's overlays in their rows. Dotted lines join their points to the curve.
function drawOverlaysUnderCurve(arena, ground) {
  const { pen, panel, left, width, place } = arena;
  for (const overlay of panel.overlays) {
    const joined = overlay.kind === "box" ? [] : ownPlaces(arena, overlay);
    for (const below of joined) {
      const x = (below[0] - left) / width;
      segment(pen, below, place([x, heightAt(ground, x)]), { colour: pen.theme.faint, dash: [1, 3] });
    }
    drawOwnOverlay(arena, overlay);
  }
}

// Draws the selected particle's three arrows head to tail, each a row lower than the last, and then its whole move.
function drawMoveUnderCurve(arena) {
  const { pen, panel, now, next, selected, place } = arena;
  const { theme } = pen;
  const from = position(panel, selected, now);
  const to = position(panel, selected, next);
  const dotted = { colour: theme.faint, dash: [1, 3] };
  const [fromX] = from;
  const [toX] = to;

  if (panel.arrows) {
    const firstArrow = ARROW_NAMES.length * rowOf(panel, next, selected);
    let x = fromX;
    ARROW_ROWS.forEach((row, k) => {
      const [length] = pointAt(panel.arrows, firstArrow + k);
      arrow(pen, place([x, row]), place([x + length, row]), { colour: theme.arrows[k], width: 2.8 });
      x += length;
      segment(pen, place([x, row]), place([x, ARROW_ROWS[k + 1] ?? row]), dotted);
    });
    const lastRow = ARROW_ROWS.at(-1);
    arrow(pen, place([x, lastRow]), place([toX, lastRow]), { colour: theme.faint, width: 1.4, dash: [2, 4] });
  }
  const colour = theme.colours[roleOf(arena, selected)];
  arrow(pen, place([fromX, MOVE_ROW]), place([toX, MOVE_ROW]), { colour, width: 1.4 });
  segment(pen, place(from), place([fromX, MOVE_ROW]), dotted);
  segment(pen, place(to), place([toX, MOVE_ROW]), dotted);
}
