// The stability map: w across, c = c1 + c2 up. Its borders come from display/stability.py.

const MAP_REGIONS = [
  { lines: ["neither", "settles"], w: 0.25, c: 7 },
  { lines: ["only the", "mean settles"], w: 0.73, c: 5.3 },
  { lines: ["mean and", "variance settle"], w: 0.38, c: 1.7 },
];

// Where the map lies on its canvas. `place(w, c)` gives the point on the canvas.
function mapFrame({ width, height, unit }, map) {
  const [wMost, cMost] = map.most;
  const left = 30 * unit;
  const right = width - 10 * unit;
  const top = 7 * unit;
  const bottom = height - 31 * unit;
  const place = (w, c) => [left + ((right - left) * w) / wMost, bottom - ((bottom - top) * c) / cMost];
  return { left, right, top, bottom, wMost, cMost, place };
}

// Draws the grid, its numbers, and the names of the axes.
function drawMapAxes(pen, { left, right, top, bottom, wMost, cMost, place }) {
  const { theme, unit } = pen;
  for (const w of niceTicks(0, wMost, 7)) {
    const [x] = place(w, 0);
    segment(pen, place(w, 0), place(w, cMost), { colour: theme.grid });
    label(pen, format(w), x, bottom + 11 * unit);
  }
  for (const c of niceTicks(0, cMost, 8)) {
    const [, y] = place(0, c);
    segment(pen, place(0, c), place(wMost, c), { colour: theme.grid });
    label(pen, format(c), left - 7 * unit, y, { align: "right" });
  }
  label(pen, "w", (left + right) / 2, bottom + 24 * unit);
  upwardLabel(pen, "c1 + c2", 6 * unit, (top + bottom) / 2);
}

// The places of a border, which has a limit on c for each w in `along`. It ends at w = 1, c = 0.
function mapBorder({ place }, along, limits) {
  const places = Array.from(limits, (limit, k) => place(along[k], limit));
  places.push(place(1, 0));
  return places;
}

// Tints the region between a border and its floor, and draws the border.
function drawMapRegion(pen, { border, floor, colour, dash }) {
  fillArea(pen, [...border, ...floor], `${colour}33`);
  stroke(pen, border, { colour, width: 1.8, dash });
}

// Writes in each region what settles there.
function nameMapRegions(pen, { place }) {
  for (const { lines, w, c } of MAP_REGIONS) {
    const [x, y] = place(w, c);
    lines.forEach((line, k) => label(pen, line, x, y + (k - 0.5) * 13 * pen.unit, { colour: pen.theme.ink }));
  }
}

// Draws the point of the present settings, with a dotted line to each axis.
function drawMapPoint(pen, { place }, [w, c]) {
  const { theme, unit } = pen;
  const point = place(w, c);
  stroke(pen, [place(0, c), point, place(w, 0)], { colour: theme.ink, alpha: 0.5, dash: [2 * unit, 3 * unit] });
  mark(pen, "circle", point, { size: 11, fill: `${theme.accent}44` });
  mark(pen, "circle", point, { size: 6, fill: theme.accent, edge: theme.paper, edgeWidth: 1.8 });
}

// Draws the whole map.
function drawMap(pen, map) {
  const { theme, unit } = pen;
  const frame = mapFrame(pen, map);
  drawMapAxes(pen, frame);
  const outer = mapBorder(frame, map.along, map.mean);
  const inner = mapBorder(frame, map.along, map.variance);
  const innerBackward = [...inner].reverse();
  drawMapRegion(pen, { border: outer, floor: innerBackward, colour: theme.colours[1], dash: [5 * unit, 4 * unit] });
  drawMapRegion(pen, { border: inner, floor: [frame.place(0, 0)], colour: theme.colours[0], dash: [] });
  nameMapRegions(pen, frame);
  drawMapPoint(pen, frame, map.point);
}

// The value at a share of the way from 0 to `most`, rounded to a whole number of steps.
function steppedValue(share, most, step) {
  const value = clamp(share, 0, 1) * most;
  const stepped = Math.round(value / step) * step;
  return Number(stepped.toFixed(6)); // 0.3, and not 0.30000000000000004
}

// The settings at a point of the canvas.
function pickOnMap(pen, map, x, y) {
  const { left, right, top, bottom, wMost, cMost } = mapFrame(pen, map);
  const [wStep, cStep] = map.steps;
  return {
    w: steppedValue((x - left) / (right - left), wMost, wStep),
    c: steppedValue((bottom - y) / (bottom - top), cMost, cStep),
  };
}

EXTRAS.map = { draw: drawMap, pick: pickOnMap };
