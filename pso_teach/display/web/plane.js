// A panel with axes of its own, and marks that change from frame to frame. It comes from display/plane.py.

const EDGE_LEVEL = 127.5; // a region's levels above this are inside it

// Writes the key along the top, on as many rows as it needs. Returns the place of each name's sample, and the last y.
function drawPlaneKey(pen, names) {
  const { ctx, unit } = pen;
  const samplePlaces = [];
  let x = 0;
  let y = 8 * unit;
  for (const name of names) {
    const entryWidth = ctx.measureText(name).width + 26 * unit;
    if (x > 0 && x + entryWidth > pen.width) {
      x = 0;
      y += 14 * unit;
    }
    label(pen, name, x + 20 * unit, y, { align: "left" });
    samplePlaces.push([x + 10 * unit, y]);
    x += entryWidth;
  }
  return { samplePlaces, lastY: y };
}

// Where the plane lies on its canvas, below the key. `place` takes a point in widths of the view to the canvas.
function planeFrame({ width, height, unit }, { axes, view, to_scale: toScale }, keyY) {
  const [xName, yName] = axes;
  const left = (yName ? 44 : 32) * unit;
  let right = width - 6 * unit;
  const top = keyY + 15 * unit;
  let bottom = height - (xName ? 31 : 19) * unit;
  if (toScale) {
    const [across, up] = view.map(([low, high]) => high - low);
    const scale = Math.min((right - left) / across, (bottom - top) / up);
    right = left + scale * across;
    bottom = top + scale * up;
  }
  const place = ([x, y]) => [left + (right - left) * x, bottom - (bottom - top) * y];
  return { left, right, top, bottom, place };
}

// Draws the grid, its numbers, and the names of the axes.
function drawPlaneAxes(pen, { left, right, top, bottom, place }, [xRange, yRange], [xName, yName]) {
  const { theme, unit } = pen;
  const share = (value, [low, high]) => (value - low) / (high - low);
  const mostSteps = (length, each) => clamp(Math.floor(length / (each * unit)), 2, 6); // so that no numbers collide
  for (const tick of niceTicks(...xRange, mostSteps(right - left, 30))) {
    const [x] = place([share(tick, xRange), 0]);
    segment(pen, [x, top], [x, bottom], { colour: theme.grid });
    label(pen, format(tick), x, bottom + 10 * unit);
  }
  for (const tick of niceTicks(...yRange, mostSteps(bottom - top, 18))) {
    const [, y] = place([0, share(tick, yRange)]);
    segment(pen, [left, y], [right, y], { colour: theme.grid });
    label(pen, format(tick), left - 4 * unit, y, { align: "right" });
  }
  label(pen, xName, (left + right) / 2, bottom + 24 * unit);
  upwardLabel(pen, yName, 7 * unit, (top + bottom) / 2);
}

// The colour of a mark. Its look gives a number among the theme's colours, or the name of one.
function markColour({ theme }, { colour }) {
  return theme.colours[colour] ?? theme[colour];
}

// The colour of a region. The last two digits make it see-through.
function regionColour(pen, look) {
  return `${markColour(pen, look)}40`;
}

// Draws a line through the places.
function drawPlaneLine(pen, places, look) {
  const dash = look.dash.map((length) => length * pen.unit);
  stroke(pen, places, { colour: markColour(pen, look), width: look.width, dash });
}

// Draws a shape at each place.
function drawPlaneDots(pen, places, look) {
  const colour = markColour(pen, look);
  let style = { size: 3.8, fill: colour, edge: pen.theme.paper };
  if (look.shape === "cross") style = { size: places.length > 1 ? 5 : 7, edge: colour, edgeWidth: 2 };
  for (const place of places) mark(pen, look.shape, place, style);
}

// Adds to the path the part of one cell that is inside a region. Each corner is { x, y, level }.
function traceInside(ctx, corners) {
  const outline = [];
  corners.forEach((from, k) => {
    const to = corners[(k + 1) % corners.length];
    const isInside = from.level > EDGE_LEVEL;
    const nextIsInside = to.level > EDGE_LEVEL;
    if (isInside) outline.push([from.x, from.y]);
    if (isInside !== nextIsInside) {
      const share = (EDGE_LEVEL - from.level) / (to.level - from.level);
      outline.push([from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)]);
    }
  });
  if (outline.length > 0) ctx.moveTo(...outline[0]);
  for (const place of outline) ctx.lineTo(...place);
}

// Shades one version of a region, whose grid lies between two places.
function drawPlaneRegion(pen, [[left, bottom], [right, top]], { look, shape, levels }, version) {
  const { ctx } = pen;
  const [rows, columns] = shape;
  const corner = (row, column) => ({
    x: left + ((right - left) * column) / (columns - 1),
    y: bottom + ((top - bottom) * row) / (rows - 1),
    level: levels[(version * rows + row) * columns + column],
  });
  ctx.beginPath();
  for (let row = 0; row < rows - 1; row++) {
    for (let column = 0; column < columns - 1; column++) {
      const lowerSide = [corner(row, column), corner(row, column + 1)];
      const upperSide = [corner(row + 1, column + 1), corner(row + 1, column)];
      traceInside(ctx, [...lowerSide, ...upperSide]);
    }
  }
  ctx.fillStyle = regionColour(pen, look);
  ctx.fill();
}

// Draws one mark as it is at time t.
function drawPlaneMark(pen, frame, planeMark, t) {
  const { kind, look, points, spans } = planeMark;
  const lastFrame = spans.length / 2 - 1;
  const [first, end] = pointAt(spans, Math.min(Math.floor(t), lastFrame));
  const places = [];
  for (let k = first; k < end; k++) {
    places.push(frame.place(pointAt(points, k)));
  }
  if (kind === "line") {
    drawPlaneLine(pen, places, look);
  } else if (kind === "dots") {
    drawPlaneDots(pen, places, look);
  } else {
    drawPlaneRegion(pen, places, planeMark, first / 2); // each version has two points, its corners
  }
}

// Draws a mark's sample in the key.
function drawPlaneSample(pen, { kind, look }, [x, y]) {
  const reach = 7 * pen.unit;
  if (kind === "line") {
    const leftEnd = [x - reach, y];
    const rightEnd = [x + reach, y];
    drawPlaneLine(pen, [leftEnd, rightEnd], look);
  } else if (kind === "dots") {
    drawPlaneDots(pen, [[x, y]], look);
  } else {
    mark(pen, "square", [x, y], { size: 6, fill: regionColour(pen, look) });
  }
}

// Draws the whole panel at time t.
function drawPlane(pen, plane, t) {
  const { axes, view, marks } = plane;
  const { ctx, unit } = pen;
  const names = marks.map(({ name }) => name);
  const { samplePlaces, lastY } = drawPlaneKey(pen, names);
  marks.forEach((planeMark, k) => drawPlaneSample(pen, planeMark, samplePlaces[k]));
  const frame = planeFrame(pen, plane, lastY);
  drawPlaneAxes(pen, frame, view, axes);

  const rim = 4 * unit; // so that a dot on the edge shows whole
  ctx.save();
  ctx.beginPath();
  ctx.rect(frame.left - rim, frame.top - rim, frame.right - frame.left + 2 * rim, frame.bottom - frame.top + 2 * rim);
  ctx.clip();
  for (const planeMark of marks) drawPlaneMark(pen, frame, planeMark, t);
  ctx.restore();
}

EXTRAS.plane = { draw: drawPlane };
