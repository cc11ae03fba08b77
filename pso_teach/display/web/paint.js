// Colours, marks, number formats and arrays of points, which the arena and the charts share.

const THEMES = {
  light: {
    ink: "#1f2937",
    faint: "#5b6472",
    grid: "#e5e7eb",
    paper: "#ffffff",
    ground: "#dce9e2",
    accent: "#8e3b8e",
    gold: "#f0e442",
    colours: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"],
    arrows: ["#1f2937", "#00805c", "#b8488a"],
    terrain: [
      [127, 176, 178],
      [201, 221, 211],
      [250, 247, 238],
    ],
  },
  dark: {
    ink: "#e5e7eb",
    faint: "#a3abb8",
    grid: "#30363f",
    paper: "#111111",
    ground: "#1f2f37",
    accent: "#e3a6e8",
    gold: "#f0e442",
    colours: ["#56b4e9", "#f28e3c", "#2fc79b", "#cc79a7", "#f0e442", "#9aa5ff"],
    arrows: ["#f3f4f6", "#2fc79b", "#f29bd0"],
    terrain: [
      [14, 18, 24],
      [40, 60, 70],
      [74, 104, 110],
    ],
  },
};
const STAR_EDGE = "#1f2937"; // of the global best, in both themes
const ARRAYS = { float64: Float64Array, float32: Float32Array, uint16: Uint16Array, uint8: Uint8Array };
const SHAPES = ["circle", "diamond", "square", "triangle", "circle", "diamond"]; // one for each colour
const NORMAL_FONT = 13; // pixels; marks and margins grow with a larger font
const MOST_DENSITY = 4; // canvas pixels for each CSS pixel
const MOST_TICKS = 20;
// Further panels, by kind: { draw(pen, extra, t), pick(pen, extra, x, y) → new values for the controls }.
const EXTRAS = {};

// The theme and the size of the font that the page gives an element. Bright text means a dark page.
function lookOf(root) {
  const style = getComputedStyle(root);
  const colourParts = style.color.match(/[\d.]+/g) ?? [0, 0, 0];
  const [red, green, blue] = colourParts.map(Number);
  const hasBrightText = red + green + blue > 3 * 128;
  const name = hasBrightText ? "dark" : "light";
  root.dataset.theme = name;
  return { theme: THEMES[name], font: parseFloat(style.fontSize) || NORMAL_FONT };
}

// Calls `refresh` when an element's size or JupyterLab's theme has changed. Returns the observers.
function watchLook(root, refresh) {
  const size = new ResizeObserver(() => requestAnimationFrame(refresh));
  const theme = new MutationObserver(refresh);
  size.observe(root);
  theme.observe(document.body, { attributeFilter: ["data-jp-theme-name", "data-jp-theme-light"] });
  return [size, theme];
}

// Reverses scene.pack. `read` turns what stands for the bytes into an ArrayBuffer.
function unpack(value, read) {
  if (Array.isArray(value)) return value.map((item) => unpack(item, read));
  if (value === null || typeof value !== "object") return value;
  if (value.dtype) {
    const TypedArray = ARRAYS[value.dtype];
    return new TypedArray(read(value.bytes));
  }
  const entries = Object.entries(value).map(([key, item]) => [key, unpack(item, read)]);
  return Object.fromEntries(entries);
}

// The value nearest to `value` from `low` to `high`.
function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value));
}

// Point k of a flat array that holds x, y, x, y, ...
function pointAt(array, k) {
  return [array[2 * k], array[2 * k + 1]];
}

// A number as short text: four digits, or a power of ten if it is very small or very large.
function format(value) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const needsPower = size !== 0 && (size < 1e-3 || size >= 1e5);
  const text = needsPower ? value.toExponential(1) : roundedText(value, 4);
  return text.replace("e+", "e").replaceAll("-", "−");
}

// A number as text with at most so many digits, and no zeros at the end.
function roundedText(value, digits) {
  return String(Number(value.toPrecision(digits)));
}

// Round numbers from `low` to `high`, with at most `most` steps between them.
function niceTicks(low, high, most) {
  const roughStep = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(roughStep));
  const factor = [1, 2, 5, 10].find((k) => k * power >= roughStep);
  const step = power * factor;
  const end = high + step / 1e6; // rounding must not lose the last tick
  const ticks = [];
  for (let k = Math.ceil(low / step); k * step <= end && ticks.length < MOST_TICKS; k++) {
    ticks.push(k * step);
  }
  return ticks;
}

// Clears a canvas, and returns a pen for it. One unit is a CSS pixel, however dense the screen or enlarged the slide.
// `pen.unit` scales marks and margins with the font.
function penFor(canvas, theme, font) {
  const width = canvas.clientWidth;
  const height = canvas.clientHeight;
  const enlargement = canvas.getBoundingClientRect().width / width || 1; // a hidden canvas gives 0 / 0
  const density = Math.min(MOST_DENSITY, devicePixelRatio * Math.max(1, enlargement));
  const pixelsAcross = Math.round(width * density);
  const pixelsDown = Math.round(height * density);
  if (canvas.width !== pixelsAcross || canvas.height !== pixelsDown) {
    canvas.width = pixelsAcross;
    canvas.height = pixelsDown;
  }
  const ctx = canvas.getContext("2d");
  ctx.setTransform(density, 0, 0, density, 0, 0);
  ctx.clearRect(0, 0, width, height);
  ctx.font = `${font * 0.88}px system-ui, sans-serif`;
  ctx.lineJoin = "round";
  ctx.lineCap = "round";
  return { ctx, width, height, density, theme, unit: font / NORMAL_FONT };
}

// Writes text at (x, y).
function label(pen, text, x, y, { align = "center", colour = pen.theme.faint } = {}) {
  const { ctx } = pen;
  ctx.fillStyle = colour;
  ctx.textAlign = align;
  ctx.textBaseline = "middle";
  ctx.fillText(text, x, y);
}

// Writes text that runs upward, as the name of a y axis does.
function upwardLabel(pen, text, x, y) {
  const { ctx } = pen;
  ctx.save();
  ctx.translate(x, y);
  ctx.rotate(-Math.PI / 2);
  label(pen, text, 0, 0);
  ctx.restore();
}

// Draws a line through the points. Points that are not finite break the line.
function stroke(pen, points, { colour, width = 1, alpha = 1, dash = [] }) {
  const { ctx } = pen;
  let isJoined = false;
  ctx.beginPath();
  for (const [x, y] of points) {
    if (!Number.isFinite(x + y)) {
      isJoined = false;
    } else if (isJoined) {
      ctx.lineTo(x, y);
    } else {
      ctx.moveTo(x, y);
      isJoined = true;
    }
  }
  ctx.strokeStyle = colour;
  ctx.lineWidth = width * pen.unit;
  ctx.globalAlpha = alpha;
  ctx.setLineDash(dash);
  ctx.stroke();
  ctx.setLineDash([]);
  ctx.globalAlpha = 1;
}

// Draws a straight line from one point to another. `style` is as for `stroke`.
function segment(pen, from, to, style) {
  stroke(pen, [from, to], style);
}

// Fills the area whose outline goes through the points.
function fillArea({ ctx }, points, colour) {
  ctx.beginPath();
  for (const [x, y] of points) ctx.lineTo(x, y);
  ctx.fillStyle = colour;
  ctx.fill();
}

// Adds a closed shape around (x, y) to the path. Its even corners are at `radius`, and its odd ones at `oddRadius`.
function traceCorners(ctx, x, y, { count, turn = 0, radius, oddRadius = radius }) {
  for (let k = 0; k < count; k++) {
    const angle = turn + (2 * Math.PI * k) / count;
    const reach = k % 2 === 0 ? radius : oddRadius;
    ctx.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle));
  }
  ctx.closePath();
}

// Adds four lines to the path. They point away from (x, y), between the distances `from` and `to`.
function traceRays(ctx, x, y, { turn = 0, from = 0, to }) {
  for (let k = 0; k < 4; k++) {
    const angle = turn + (k * Math.PI) / 2;
    const across = Math.cos(angle);
    const down = Math.sin(angle);
    ctx.moveTo(x + from * across, y + from * down);
    ctx.lineTo(x + to * across, y + to * down);
  }
}

// Adds the outline of a named shape to the path.
function traceShape(ctx, shape, x, y, radius) {
  switch (shape) {
    case "circle":
      ctx.arc(x, y, radius, 0, 2 * Math.PI);
      break;
    case "target":
      ctx.arc(x, y, radius, 0, 2 * Math.PI);
      traceRays(ctx, x, y, { from: radius, to: 1.5 * radius });
      break;
    case "plus":
      traceRays(ctx, x, y, { to: radius });
      break;
    case "cross":
      traceRays(ctx, x, y, { turn: Math.PI / 4, to: radius });
      break;
    case "diamond":
      traceCorners(ctx, x, y, { count: 4, radius: 1.3 * radius });
      break;
    case "square":
      traceCorners(ctx, x, y, { count: 4, turn: Math.PI / 4, radius: 1.3 * radius });
      break;
    case "triangle":
      traceCorners(ctx, x, y, { count: 3, radius: 1.35 * radius });
      break;
    case "star":
      traceCorners(ctx, x, y, { count: 10, radius, oddRadius: 0.45 * radius });
      break;
  }
}

// Draws a small shape at a point. `fill` and `edge` are colours, and either may be left out.
function mark(pen, shape, [x, y], { size, fill, edge, edgeWidth = 1.2 }) {
  const { ctx, unit } = pen;
  ctx.beginPath();
  traceShape(ctx, shape, x, y, size * unit);
  if (fill) {
    ctx.fillStyle = fill;
    ctx.fill();
  }
  if (edge) {
    ctx.strokeStyle = edge;
    ctx.lineWidth = edgeWidth * unit;
    ctx.stroke();
  }
}

// Draws an arrow from one point to another, unless it is too short to see.
function arrow(pen, from, to, { colour, width, dash }) {
  const [x0, y0] = from;
  const [x1, y1] = to;
  const length = Math.hypot(x1 - x0, y1 - y0);
  if (Number.isNaN(length) || length <= 1) return;
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const headLength = Math.min(8 * pen.unit, length * 0.6);
  const headCorner = (turn) => [x1 - headLength * Math.cos(angle + turn), y1 - headLength * Math.sin(angle + turn)];
  segment(pen, from, to, { colour, width, dash });
  stroke(pen, [headCorner(0.45), to, headCorner(-0.45)], { colour, width });
}
