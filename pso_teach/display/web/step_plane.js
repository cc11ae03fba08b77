// The picture of a step, and the four handles that move its points.
//
// A "point" is in the step's own units, and a "place" is on the canvas. The canvas has every mark. A handle is an
// element that lies over its mark, so that a finger, the Tab key and a screen reader can all find it.

// By their keys in the values. Of two handles at one place, a drag takes the earlier.
const HANDLE_NAMES = { v: "v", x: "x", pbest: "personal best", gbest: "global best" };
const HANDLE_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const LABEL_SIDES = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

// The sum of two points, with the second taken `times` over.
function plus(point, other, times = 1) {
  return COORDINATES.map((d) => point[d] + times * other[d]);
}

// The point that a handle's value is measured from. The arrow v starts at the particle.
function originOf(key, values) {
  return key === "v" ? values.x : [0, 0];
}

// The point in the view that is nearest to this one.
function inView(point, [low, high]) {
  return point.map((number) => clamp(number, low, high));
}

// Where a handle stands. That of a v which reaches out of the picture stays on its edge.
function handlePoint(key, values, view) {
  return inView(plus(originOf(key, values), values[key]), view);
}

// The smallest move of a handle. It keeps the numbers short: 0.1 in the usual view.
function handleStep([low, high]) {
  return 10 ** Math.round(Math.log10((high - low) / 100));
}

// The change to the values that puts a handle at a point, or as near as it can go.
function changeFor(key, point, values, view) {
  const step = handleStep(view);
  const value = plus(inView(point, view), originOf(key, values), -1);
  return { [key]: value.map((number) => Number(roundedText(Math.round(number / step) * step, 12))) };
}

// Where the square picture lies on its canvas, and how a point and a place turn into each other.
function stepFrame(pen, view) {
  const [low, high] = view;
  const margin = 12 * pen.unit; // room for a handle on the edge
  const left = Math.max(22 * pen.unit, ...view.map((end) => pen.ctx.measureText(format(end)).width + 6));
  const size = Math.max(10, pen.width - left - margin);
  const bottom = margin + size;
  const scale = size / (high - low);
  const place = ([across, up]) => [left + (across - low) * scale, bottom - (up - low) * scale];
  const point = ([x, y]) => [low + (x - left) / scale, low + (bottom - y) / scale];
  return { pen, view, left, top: margin, size, place, point };
}

// Adds the picture to `parent`. Returns the function that shows the results of `stepIn`, one for each coordinate.
function createStepPlane(parent, view, { getValues, move }) {
  const figure = element("div", "pso-step-figure", parent);
  const box = element("div", "pso-step-plane", figure);
  const canvas = element("canvas", "", box);
  canvas.setAttribute("role", "img");
  element("div", "pso-note", figure, "Drag a point that has a grey ring, or Tab to it and press the arrow keys.");
  const handles = {};
  for (const key of Object.keys(HANDLE_NAMES)) handles[key] = addHandle(key);
  let frame;
  let grip; // from the pointer to the handle that it holds, so that the handle does not jump

  // Adds a handle.
  function addHandle(key) {
    const handle = element("div", "pso-handle", box);
    handle.tabIndex = 0;
    handle.setAttribute("role", "slider");
    handle.setAttribute("aria-roledescription", "point that the arrow keys move");
    handle.setAttribute("aria-label", HANDLE_NAMES[key]);
    handle.ariaValueMin = view[0];
    handle.ariaValueMax = view[1];
    handle.onpointerdown = grab;
    handle.onpointermove = (event) => {
      if (handle.hasPointerCapture(event.pointerId)) moveHandle(key, plus(pointerPoint(event), grip));
    };
    handle.onkeydown = (event) => {
      if (!stepWantsKey(event)) return;
      event.preventDefault();
      const direction = HANDLE_KEYS[event.key];
      if (direction) moveHandle(key, plus(pointOfHandle(key), direction, handleStep(view)));
    };
    return handle;
  }

  const pointOfHandle = (key) => handlePoint(key, getValues(), view);
  const pointerPoint = (event) => frame.point(pointOn(canvas, event));
  const moveHandle = (key, point) => move(changeFor(key, point, getValues(), view));

  // Starts to drag the handle that is nearest to the pointer. Handles are large, so another may lie over it.
  function grab(event) {
    if (event.button) return; // only the main button, number 0, drags
    event.preventDefault();
    const keys = Object.keys(handles);
    const grips = keys.map((key) => plus(pointOfHandle(key), pointerPoint(event), -1));
    const gaps = grips.map((toHandle) => Math.hypot(...toHandle));
    const nearest = gaps.indexOf(Math.min(...gaps));
    grip = grips[nearest];
    const handle = handles[keys[nearest]];
    handle.setPointerCapture(event.pointerId);
    handle.focus({ preventScroll: true });
  }

  // A press of the mouse would give the focus to the handle on top, or to the notebook.
  box.onmousedown = (event) => {
    if (event.target !== canvas) event.preventDefault();
  };

  return function showOnPlane(results, { theme, font }) {
    const values = getValues();
    frame = stepFrame(penFor(canvas, theme, font), view);
    drawStep(frame, values, results);
    for (const [key, handle] of Object.entries(handles)) {
      const point = pointOfHandle(key);
      const [x, y] = frame.place(point);
      handle.style.left = `${x}px`;
      handle.style.top = `${y}px`;
      handle.ariaValueNow = point[0];
      handle.ariaValueText = COORDINATES.map((d) => `${COORDINATE_NAMES[d]} ${exactText(values[key][d])}`).join(", ");
    }
    const ranges = results.map(({ low, high }, d) => {
      return `${COORDINATE_NAMES[d]} from ${resultText(low)} to ${resultText(high)}`;
    });
    canvas.ariaLabel = `The three arrows, head to tail. The particle can land ${ranges.join(", and ")}.`;
  };
}

// Draws the whole picture.
function drawStep(frame, values, results) {
  const { pen, left, top, size } = frame;
  const { ctx } = pen;
  const pair = (name) => results.map((result) => result[name]);
  const joints = [values.x]; // where the three arrows begin and end
  for (const name of ARROW_NAMES) joints.push(plus(joints.at(-1), pair(name)));
  const region = [pair("low"), pair("high")];

  drawStepGrid(frame);
  ctx.save();
  ctx.beginPath();
  ctx.rect(left, top, size, size);
  ctx.clip();
  drawRegion(frame, region);
  drawStepArrows(frame, values, joints);
  ctx.restore();
  drawStepMarks(frame, values, joints.at(-1));
  drawStepLabels(frame, values, joints, region);
}

// Draws the grid, with its numbers.
function drawStepGrid({ pen, view, left, top, size, place }) {
  const [low, high] = view;
  const style = { colour: pen.theme.grid };
  for (const value of niceTicks(low, high, 10)) {
    const [x, y] = place([value, value]);
    segment(pen, [x, top], [x, top + size], style);
    segment(pen, [left, y], [left + size, y], style);
    label(pen, format(value), x, top + size + 11 * pen.unit);
    label(pen, format(value), left - 5, y, { align: "right" });
  }
}

// Draws the rectangle in which the particle can land. It may be as thin as a line.
function drawRegion({ pen, place }, region) {
  const [[x0, y0], [x1, y1]] = region.map(place);
  const corners = [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
  const [colour] = pen.theme.colours;
  fillArea(pen, corners, `${colour}1c`); // the last two digits make it see-through
  stroke(pen, [...corners, corners[0]], { colour, alpha: 0.7, dash: [5, 4] });
}

// Draws a dotted line to each best, the old velocity, the whole move, and the three arrows that add up to it.
function drawStepArrows({ pen, place }, { x, v, pbest, gbest }, joints) {
  const { theme } = pen;
  segment(pen, place(x), place(pbest), { colour: theme.arrows[1], dash: [1, 4] });
  segment(pen, place(x), place(gbest), { colour: theme.arrows[2], dash: [1, 4] });
  arrow(pen, place(x), place(plus(x, v)), { colour: theme.faint, width: 1.2 });
  arrow(pen, place(x), place(joints.at(-1)), { colour: theme.colours[0], width: 1.4 });
  theme.arrows.forEach((colour, k) => arrow(pen, place(joints[k]), place(joints[k + 1]), { colour, width: 3 }));
}

// Whether a point lies outside the view.
function isOutside(point, [low, high]) {
  return point.some((number) => number < low || number > high);
}

// Draws the bests, the particle and its new position. A new position outside the picture is a cross on the edge.
function drawStepMarks({ pen, view, place }, { x, pbest, gbest }, newX) {
  const { theme } = pen;
  const [blue] = theme.colours;
  mark(pen, "star", place(gbest), { size: 11, fill: theme.gold, edge: STAR_EDGE, edgeWidth: 1 });
  mark(pen, "circle", place(pbest), { size: 6.5, fill: theme.paper, edge: theme.arrows[1], edgeWidth: 2.5 });
  const shape = isOutside(newX, view) ? "cross" : "circle";
  mark(pen, shape, place(inView(newX, view)), { size: 6, edge: blue, edgeWidth: 2.2 });
  mark(pen, "circle", place(x), { size: 6, fill: blue, edge: theme.paper });
}

// Names the points, the arrows and the region.
function drawStepLabels(frame, values, joints, region) {
  const { pen, view } = frame;
  const { theme, unit } = pen;
  const [blue] = theme.colours;
  const place = (point) => frame.place(inView(point, view));
  const between = (from, to, share) => plus(from, plus(to, from, -1), share);
  const newX = joints.at(-1);
  const arrows = ARROW_NAMES.map((name, k) => ({ name, from: joints[k], to: joints[k + 1], colour: theme.arrows[k] }));
  arrows.push({ name: "new v", from: values.x, to: newX, colour: blue });

  // A label should cover no handle and no arrow.
  const taken = Object.keys(HANDLE_NAMES).map((key) => boxAround(place(handlePoint(key, values, view)), 13 * unit));
  for (const { from, to } of arrows) {
    for (let share = 0; share <= 1; share += 1 / 32) taken.push(boxAround(place(between(from, to, share)), 3 * unit));
  }

  const colours = { v: theme.faint, x: blue, pbest: theme.arrows[1], gbest: theme.arrows[2] };
  for (const [key, name] of Object.entries(HANDLE_NAMES)) {
    const parting = name.length > 1 ? "\n" : " "; // a long label finds more room in two lines
    const text = `${name}${parting}(${values[key].map(exactText).join(", ")})`;
    placeLabel(frame, taken, { text, at: place(handlePoint(key, values, view)), gap: 15, colour: colours[key] });
  }
  const where = isOutside(newX, view) ? "is outside" : `(${newX.map(resultText).join(", ")})`;
  placeLabel(frame, taken, { text: `new x ${where}`, at: place(newX), gap: 9, colour: blue });
  for (const { name, from, to, colour } of arrows) {
    const length = Math.hypot(...plus(place(to), place(from), -1));
    if (length > 14 * unit) placeLabel(frame, taken, { text: name, at: place(between(from, to, 0.5)), gap: 6, colour });
  }
  const [[lowX], [highX, highY]] = region.map((corner) => inView(corner, view));
  placeLabel(frame, taken, { text: "where it can land", at: place([(lowX + highX) / 2, highY]), gap: 2, colour: blue });
}

// A box on the canvas: its middle, and half of its width and height.
function boxAround([x, y], halfWidth, halfHeight = halfWidth) {
  return { x, y, halfWidth, halfHeight };
}

// The area that two boxes share.
function overlap(a, b) {
  const across = Math.min(a.x + a.halfWidth, b.x + b.halfWidth) - Math.max(a.x - a.halfWidth, b.x - b.halfWidth);
  const down = Math.min(a.y + a.halfHeight, b.y + b.halfHeight) - Math.max(a.y - a.halfHeight, b.y - b.halfHeight);
  return Math.max(0, across) * Math.max(0, down);
}

// Writes a label beside the place `at`, on the side where it covers least of what is `taken`. Then it is taken too.
function placeLabel({ pen, left, top, size }, taken, { text, at: [x, y], gap, colour }) {
  const lines = text.split("\n");
  const lineHeight = 13 * pen.unit;
  const halfWidth = Math.max(...lines.map((line) => pen.ctx.measureText(line).width)) / 2;
  const halfHeight = (lines.length * lineHeight) / 2;
  const boxes = LABEL_SIDES.map(([across, down]) => {
    const middleX = clamp(x + across * (gap * pen.unit + halfWidth), left + halfWidth, pen.width - halfWidth);
    const middleY = clamp(y + down * (gap * pen.unit + halfHeight), halfHeight, top + size - halfHeight);
    return boxAround([middleX, middleY], halfWidth, halfHeight);
  });
  const covered = boxes.map((box) => taken.reduce((sum, other) => sum + overlap(box, other), 0));
  const best = boxes[covered.indexOf(Math.min(...covered))];
  taken.push(best);
  lines.forEach((line, k) => label(pen, line, best.x, best.y - halfHeight + (k + 0.5) * lineHeight, { colour }));
}
