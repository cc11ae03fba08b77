// Points that move between two axes of the algorithm's own choosing. They come from display/plane.py.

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

// Where the plane lies on its canvas, below the key. `place(x, y)` gives the point on the canvas.
function planeFrame({ width, height, unit }, view, keyY) {
  const left = 44 * unit;
  const right = width - 6 * unit;
  const top = keyY + 10 * unit;
  const bottom = height - 31 * unit;
  const [xRange, yRange] = view;
  const share = (value, [low, high]) => (value - low) / (high - low);
  const place = (x, y) => [left + (right - left) * share(x, xRange), bottom - (bottom - top) * share(y, yRange)];
  return { left, right, top, bottom, xRange, yRange, place };
}

// The places of all the points in a flat array.
function planePlaces({ place }, array) {
  const places = [];
  for (let k = 0; k < array.length / 2; k++) {
    places.push(place(...pointAt(array, k)));
  }
  return places;
}

// Draws the grid, its numbers, and the names of the axes.
function drawPlaneAxes(pen, { left, right, top, bottom, xRange, yRange, place }, [xName, yName]) {
  const { theme, unit } = pen;
  for (const tick of niceTicks(...xRange, 6)) {
    const [x] = place(tick, 0);
    segment(pen, [x, top], [x, bottom], { colour: theme.grid });
    label(pen, format(tick), x, bottom + 10 * unit);
  }
  for (const tick of niceTicks(...yRange, 6)) {
    const [, y] = place(0, tick);
    segment(pen, [left, y], [right, y], { colour: theme.grid });
    label(pen, format(tick), left - 4 * unit, y, { align: "right" });
  }
  label(pen, xName, (left + right) / 2, bottom + 24 * unit);
  upwardLabel(pen, yName, 7 * unit, (top + bottom) / 2);
}

// Draws a fixed line, and its sample in the key. The first line is solid, and the others are dashed.
function drawPlaneLine(pen, places, { samplePlace, isFirst }) {
  const { theme, unit } = pen;
  const dash = isFirst ? [] : [3 * unit, 3 * unit];
  const style = { colour: theme.ink, width: 1.2, alpha: 0.8, dash };
  const [x, y] = samplePlace;
  stroke(pen, places, style);
  segment(pen, [x - 7 * unit, y], [x + 7 * unit, y], style);
}

// Draws a set of moving points, and its sample in the key. The first set has circles, and the others have crosses.
function drawPlaneDots(pen, places, { samplePlace, isFirst }) {
  const { theme } = pen;
  const crossSize = places.length > 1 ? 5 : 7;
  for (const place of [...places, samplePlace]) {
    if (isFirst) {
      mark(pen, "circle", place, { size: 3.8, fill: theme.colours[0], edge: theme.paper });
    } else {
      mark(pen, "cross", place, { size: crossSize, edge: theme.accent, edgeWidth: 2 });
    }
  }
}

// Draws the whole panel at time t.
function drawPlane(pen, { axes, view, frames, lines, dots }, t) {
  const now = Math.min(Math.floor(t), frames - 1);
  const dotNames = Object.keys(dots);
  const { samplePlaces, lastY } = drawPlaneKey(pen, [...dotNames, ...Object.keys(lines)]);
  const frame = planeFrame(pen, view, lastY);
  drawPlaneAxes(pen, frame, axes);

  Object.values(lines).forEach((line, k) => {
    const samplePlace = samplePlaces[dotNames.length + k];
    drawPlaneLine(pen, planePlaces(frame, line), { samplePlace, isFirst: k === 0 });
  });
  Object.values(dots).forEach((allFrames, k) => {
    const frameLength = allFrames.length / frames;
    const present = allFrames.subarray(now * frameLength, (now + 1) * frameLength);
    drawPlaneDots(pen, planePlaces(frame, present), { samplePlace: samplePlaces[k], isFirst: k === 0 });
  });
}

EXTRAS.plane = { draw: drawPlane };
