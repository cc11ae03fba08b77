// The arena: the landscape and the swarm on it.
//
// A `panel` is one recorded run. Its arrays are flat, with a row for each particle in each iteration.
// Its points are in widths of the view, from 0 to 1. A "place" is a point on the canvas.

const TRAIL = 5; // iterations
const EDGE = 0.01; // of the view; a particle on a wall is still in view
const WHOLE_VIEW = { x: 0, y: 0, span: 1 };
const ZOOM_ITERATIONS = 4; // the zoom looks this far back and ahead, so that it moves calmly
const ZOOM_SHARE = 0.8; // of the particles, which the zoom keeps in view
const ARROW_NAMES = ["inertia", "cognitive", "social"];

// The number of a run's last iteration.
function lastStep(panel) {
  return panel.best.length - 1;
}

// The row of particle i at an iteration, in the panel's arrays.
function rowOf(panel, step, i) {
  return step * panel.particles + i;
}

// How many links each particle has in each iteration.
function linksEach(panel) {
  return panel.links.length / panel.best.length / panel.particles;
}

// Particle i at time t, which may lie between two iterations. An individual that does not fly stays until the next.
function position(panel, i, t) {
  const step = Math.floor(t);
  const part = t % 1;
  const before = pointAt(panel.x, rowOf(panel, step, i));
  if (part === 0 || !panel.flies) return before;
  const [x0, y0] = before;
  const [x1, y1] = pointAt(panel.x, rowOf(panel, step + 1, i));
  return [x0 + part * (x1 - x0), y0 + part * (y1 - y0)];
}

// The square around the global best that holds most of the swarm at an iteration: its lower left corner, and its span.
function squareAroundSwarm(panel, step) {
  const [bestX, bestY] = pointAt(panel.gbest, step);
  const first = Math.max(0, step - ZOOM_ITERATIONS);
  const last = Math.min(lastStep(panel), step + ZOOM_ITERATIONS);
  const gaps = [];
  for (let nearStep = first; nearStep <= last; nearStep++) {
    for (let i = 0; i < panel.particles; i++) {
      const [x, y] = position(panel, i, nearStep);
      gaps.push(Math.max(Math.abs(x - bestX), Math.abs(y - bestY)));
    }
  }
  gaps.sort((a, b) => a - b);
  const wideGap = gaps[Math.floor(gaps.length * ZOOM_SHARE)];
  const half = clamp(1.6 * wideGap, 1e-4, 0.5);
  const span = 2 * half;
  return { x: clamp(bestX - half, 0, 1 - span), y: clamp(bestY - half, 0, 1 - span), span };
}

// The square that the zoom shows at time t. It moves smoothly from one iteration's square to the next one's.
function zoomedSquare(panel, t) {
  const from = squareAroundSwarm(panel, Math.floor(t));
  const to = squareAroundSwarm(panel, Math.ceil(t));
  const between = (start, end) => start + (end - start) * (t % 1);
  return { x: between(from.x, to.x), y: between(from.y, to.y), span: between(from.span, to.span) };
}

// What every step of drawing one frame needs to know.
function arenaAt(pen, panel, t, { selected, zoom, square }) {
  const now = Math.floor(t);
  const next = Math.min(now + 1, lastStep(panel));
  // The picture is a square on the canvas, with room for the ticks to its left and below it.
  const left = 30 * pen.unit;
  const size = Math.max(10, Math.min(pen.width - left - 4, pen.height - 19 * pen.unit));
  const shown = square ?? (zoom ? zoomedSquare(panel, t) : WHOLE_VIEW);
  const scale = size / shown.span;
  const place = ([x, y]) => [left + (x - shown.x) * scale, 1 + size - (y - shown.y) * scale];
  const hasSelected = selected !== null && selected < panel.particles;
  return { pen, panel, t, now, next, left, size, shown, scale, place, selected, hasSelected };
}

// Draws one run at time t, and returns each particle's place on the canvas.
// `choices` are { selected, zoom, square }. A `square` is the part of the view to show, whatever the zoom.
function drawArena(pen, scene, ground, panel, t, choices) {
  const { ctx } = pen;
  const arena = arenaAt(pen, panel, t, choices);
  const places = particlePlaces(arena);
  drawArenaTicks(arena, scene.view);

  ctx.save();
  ctx.beginPath();
  ctx.roundRect(arena.left, 1, arena.size, arena.size, 4);
  ctx.clip();
  drawLandscape(arena, ground, scene.box);
  drawAreaOverlays(arena, ground);
  if (panel.links) drawLinks(arena, places);
  for (let i = 0; i < panel.particles; i++) {
    if (panel.flies) drawTrail(arena, i);
    if (panel.pbest) drawPersonalBest(arena, i);
  }
  if (panel.flies) drawPointOverlays(arena);
  places.forEach((place, i) => drawParticle(arena, i, place));
  drawOptimumAndBest(arena, scene.optimum);
  if (!panel.flies) drawPointOverlays(arena); // their arrows end on individuals, which would hide the heads
  if (arena.hasSelected) drawSelected(arena, places[arena.selected]);
  ctx.restore();
  return places;
}

// Whether particle i is in the picture at time t.
function isInView({ panel, shown }, i, t) {
  const [x, y] = position(panel, i, t);
  const acrossFromMiddle = Math.abs((x - shown.x) / shown.span - 0.5);
  const upFromMiddle = Math.abs((y - shown.y) / shown.span - 0.5);
  return acrossFromMiddle <= 0.5 + EDGE && upFromMiddle <= 0.5 + EDGE;
}

// Whether particle i is outside the picture, or only passes through it between two iterations.
function hasGone(arena, i) {
  if (!isInView(arena, i, arena.t)) return true;
  return !isInView(arena, i, arena.now) && !isInView(arena, i, arena.next);
}

// The share of the way from `from` to `to` at which one coordinate reaches the edge of the picture.
function shareToEdge(from, to, middle, span) {
  const edge = middle + (Math.sign(to - from) * span) / 2;
  const share = Math.abs((edge - from) / (to - from));
  return share || 1; // 0 and NaN set no limit
}

// The place on the edge of the picture where particle i last crossed it.
function exitPlace(arena, i) {
  const { panel, shown, left, size } = arena;
  let lastSeen = arena.now;
  while (lastSeen >= 0 && !isInView(arena, i, lastSeen)) lastSeen--;

  const middleX = shown.x + shown.span / 2;
  const middleY = shown.y + shown.span / 2;
  const [fromX, fromY] = lastSeen < 0 ? [middleX, middleY] : position(panel, i, lastSeen);
  const [toX, toY] = position(panel, i, Math.min(lastSeen + 1, arena.next));
  const shareAcross = shareToEdge(fromX, toX, middleX, shown.span);
  const shareUp = shareToEdge(fromY, toY, middleY, shown.span);
  const share = Math.min(1, shareAcross, shareUp);
  const [x, y] = arena.place([fromX + (toX - fromX) * share, fromY + (toY - fromY) * share]);
  return [clamp(x, left + 4, left + size - 4), clamp(y, 5, size - 3)]; // so that the whole mark shows
}

// Where each particle is drawn. One that has flown out of the picture is marked on the edge.
function particlePlaces(arena) {
  const places = [];
  for (let i = 0; i < arena.panel.particles; i++) {
    if (arena.panel.flies && hasGone(arena, i)) {
      places.push(exitPlace(arena, i));
    } else {
      places.push(arena.place(position(arena.panel, i, arena.t)));
    }
  }
  return places;
}

// The role of particle i. Between two iterations, it is the role in which the particle makes that move.
function roleOf({ panel, t, now, next }, i) {
  const step = t === now || !panel.flies ? now : next;
  return panel.role[rowOf(panel, step, i)];
}

// Writes the numbers along both axes. `view` is the lower and the upper corner, in the problem's own units.
function drawArenaTicks({ pen, shown, left, size, place }, view) {
  const [lower, upper] = view;
  const most = shown.span < 0.1 ? 2 : 5; // a close zoom has long numbers

  // The ticks of coordinate d, whose shown part begins at `start`.
  function ticksOf(d, start) {
    const width = upper[d] - lower[d];
    const from = lower[d] + width * start;
    const values = niceTicks(from, from + width * shown.span, most);
    return values.map((value) => ({ text: format(value), share: (value - lower[d]) / width }));
  }

  for (const { text, share } of ticksOf(0, shown.x)) {
    const [x] = place([share, 0]);
    label(pen, text, Math.min(x, left + size - 8 * pen.unit), size + 11 * pen.unit);
  }
  for (const { text, share } of ticksOf(1, shown.y)) {
    const [, y] = place([0, share]);
    label(pen, text, left - 4, Math.max(6 * pen.unit, y), { align: "right" });
  }
}

// Fills the picture with the shown part of a square image of the whole view.
function drawBackdrop({ pen, shown, left, size }, image) {
  const pixels = image.width;
  const sourceLeft = shown.x * pixels;
  const sourceTop = (1 - shown.y - shown.span) * pixels;
  const sourceSize = shown.span * pixels;
  pen.ctx.drawImage(image, sourceLeft, sourceTop, sourceSize, sourceSize, left, 1, size, size);
}

// Draws the landscape, the walls of the box, and the names of the axes.
function drawLandscape(arena, ground, box) {
  const { pen, left, size } = arena;
  const { theme, unit } = pen;
  drawBackdrop(arena, terrainImage(ground, Math.round(size * pen.density), theme));

  const [lowerLeft, upperRight] = box.map(arena.place);
  const [x0, y0] = lowerLeft;
  const [x1, y1] = upperRight;
  stroke(pen, [lowerLeft, [x1, y0], upperRight, [x0, y1], lowerLeft], { colour: theme.faint, alpha: 0.7 });
  label(pen, "x₁", left + size - 10 * unit, size - 8 * unit);
  label(pen, "x₂", left + 11 * unit, 11 * unit);
}

// Joins each particle to those that the topology links it with.
function drawLinks({ pen, panel, now }, places) {
  const each = linksEach(panel);
  const style = { colour: pen.theme.ink, width: 0.8, alpha: 0.35 };
  for (let i = 0; i < panel.particles; i++) {
    const firstLink = rowOf(panel, now, i) * each;
    for (let k = 0; k < each; k++) {
      const other = panel.links[firstLink + k];
      segment(pen, places[i], places[other], style);
    }
  }
}

// For how many iterations the trail of particle i reaches back.
function trailLength({ panel, selected }, i) {
  if (i === selected) return 4 * TRAIL;
  if (panel.links) return 1; // the links fill the picture already
  return TRAIL;
}

// Draws the last moves of particle i, each paler than the one after it.
function drawTrail(arena, i) {
  const { pen, panel, t, now, next, place } = arena;
  const length = trailLength(arena, i);
  let head = place(position(panel, i, t));
  for (let step = now; step >= 0 && step > t - length; step--) {
    const tail = place(position(panel, i, step));
    const stepAfter = Math.min(step + 1, next);
    if (isInView(arena, i, step) || isInView(arena, i, stepAfter)) {
      const role = panel.role[rowOf(panel, stepAfter, i)];
      const alpha = 0.5 * (1 - (t - step) / length);
      segment(pen, head, tail, { colour: pen.theme.colours[role], width: 1.3, alpha });
    }
    head = tail;
  }
}

// The place of the personal best of particle i.
function personalBestPlace({ panel, now, place }, i) {
  return place(pointAt(panel.pbest, rowOf(panel, now, i)));
}

// Draws a small ring at the personal best of particle i.
function drawPersonalBest(arena, i) {
  const { pen } = arena;
  mark(pen, "circle", personalBestPlace(arena, i), { size: 2.3, edge: pen.theme.faint, edgeWidth: 1 });
}

// Draws particle i in the shape and colour of its role, or as a cross if it has flown out of the picture.
function drawParticle(arena, i, place) {
  const { pen, panel, now } = arena;
  const { theme } = pen;
  const role = roleOf(arena, i);
  const colour = theme.colours[role];
  if (hasGone(arena, i)) {
    if (panel.flies) mark(pen, "cross", place, { size: 4, edge: colour, edgeWidth: 1.6 });
    return;
  }
  const knowsGlobalBest = panel.informed?.[rowOf(panel, now, i)];
  if (knowsGlobalBest) mark(pen, "circle", place, { size: 7, fill: theme.gold, edge: theme.faint, edgeWidth: 0.6 });
  mark(pen, SHAPES[role], place, { size: 4.2, fill: colour, edge: theme.paper });
}

// Draws the optimum, if it is known, and the global best.
function drawOptimumAndBest({ pen, panel, now, place }, optimum) {
  const { theme } = pen;
  if (optimum) mark(pen, "target", place(optimum), { size: 8, edge: theme.ink, edgeWidth: 1.4 });
  const best = place(pointAt(panel.gbest, now));
  mark(pen, "star", best, { size: 8, fill: theme.gold, edge: STAR_EDGE, edgeWidth: 1 });
}

// Rings the selected particle, and its personal best if it has one.
function ringSelected(arena, particlePlace) {
  const { pen, panel, selected } = arena;
  const { theme } = pen;
  if (panel.pbest) {
    mark(pen, "circle", personalBestPlace(arena, selected), { size: 4.5, edge: theme.arrows[1], edgeWidth: 2 });
  }
  mark(pen, "circle", particlePlace, { size: 7.5, edge: theme.ink, edgeWidth: 1.5 });
}

// Rings the selected particle, and draws its next move.
function drawSelected(arena, particlePlace) {
  const { pen, panel, now, next, selected, place } = arena;
  ringSelected(arena, particlePlace);
  if (!panel.flies) return;
  const from = position(panel, selected, now);
  const to = position(panel, selected, next);
  const colour = pen.theme.colours[roleOf(arena, selected)];
  arrow(pen, place(from), place(to), { colour, width: 1.4 });
  if (panel.arrows && next > now) drawPartsOfMove(arena, from, to);
}

// Draws the selected particle's three arrows, head to tail. A dashed one adds what a limit or noise has changed.
function drawPartsOfMove({ pen, panel, next, selected, place }, from, to) {
  const firstArrow = ARROW_NAMES.length * rowOf(panel, next, selected);
  let tail = from;
  for (let k = 0; k < ARROW_NAMES.length; k++) {
    const [x, y] = tail;
    const [across, up] = pointAt(panel.arrows, firstArrow + k);
    const head = [x + across, y + up];
    arrow(pen, place(tail), place(head), { colour: pen.theme.arrows[k], width: 2.8 });
    tail = head;
  }
  arrow(pen, place(tail), place(to), { colour: pen.theme.faint, width: 1.4, dash: [2, 4] });
}
