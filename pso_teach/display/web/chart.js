// Curves by iteration, with a cursor at time t.
//
// An "axis" is { ticks, share }. Each tick is { value, text }, and `share(value)` is 0 at the bottom and 1 at the top.

const SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const LOWEST_POWER = -300; // of ten
const MOST_CURVE_POINTS = 400; // a longer run is drawn with some iterations left out

// The lowest and the highest finite value in the arrays, and the lowest that is above 0.
function rangeOf(arrays) {
  let low = Infinity;
  let high = -Infinity;
  let lowestPositive = Infinity;
  for (const array of arrays) {
    for (const value of array) {
      if (!Number.isFinite(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
      if (value > 0) lowestPositive = Math.min(lowestPositive, value);
    }
  }
  const foundNone = low > high;
  if (foundNone) return { low: 0, high: 1, lowestPositive };
  return { low, high, lowestPositive };
}

// The y axis for these arrays. It is logarithmic if that is wanted, and they span a power of ten.
function axisFor(arrays, wantsLog, mostTicks) {
  const range = rangeOf(arrays);
  const suitsLog = range.low >= 0 && range.high > 10 * range.low;
  if (wantsLog && suitsLog) return logAxis(range, mostTicks);
  return linearAxis(range, mostTicks);
}

// The room to leave above and below a range. Even a flat curve gets some.
function marginFor({ low, high }) {
  const choices = [(high - low) / 12, Math.abs(high) / 5, 1];
  return choices.find((margin) => margin > 0);
}

// An axis with equal steps.
function linearAxis(range, mostTicks) {
  const margin = marginFor(range);
  const low = range.low - margin;
  const high = range.high + margin;
  let values = niceTicks(low, high, mostTicks);
  if (values.length < 2) values = niceTicks(low, high, mostTicks + 2);

  // In a narrow range, the usual short form would give the ticks wrong numbers.
  const shortValue = (value) => Number(format(value).replaceAll("−", "-"));
  const needsDigits = values.some((value) => Math.abs(shortValue(value) - value) > (high - low) / 100);
  const longText = (value) => roundedText(value, 12).replace("-", "−");
  const textOf = needsDigits ? longText : format;
  return {
    share: (value) => (value - low) / (high - low),
    ticks: values.map((value) => ({ value, text: textOf(value) })),
  };
}

// A power of ten as text, such as "0.1" or "10⁻⁶".
function powerText(power) {
  if (Math.abs(power) < 3) return roundedText(10 ** power, 1);
  const raised = String(power).replace(/\d/g, (digit) => SUPERSCRIPT_DIGITS[digit]);
  return `10${raised.replace("-", "⁻")}`;
}

// An axis of powers of ten. An exact 0 lies on its floor, one power below every other value.
function logAxis({ low, high, lowestPositive }, mostTicks) {
  const hasZero = low === 0;
  let bottom = Math.floor(Math.log10(lowestPositive));
  if (hasZero) bottom -= 1;
  bottom = Math.max(LOWEST_POWER, bottom);
  const top = Math.max(bottom + 1, Math.ceil(Math.log10(high)));
  const span = top - bottom;

  let powers = niceTicks(bottom, top, Math.min(mostTicks, span));
  if (powers.length < 2) powers = niceTicks(bottom, top, Math.min(mostTicks + 2, span));
  const ticks = [];
  if (hasZero) ticks.push({ value: 0, text: "0" });
  for (const power of powers.map(Math.round)) {
    const wouldCoverZero = hasZero && power <= bottom + span / 12;
    if (!wouldCoverZero) ticks.push({ value: 10 ** power, text: powerText(power) });
  }
  return { share: (value) => Math.max(0, (Math.log10(value) - bottom) / span), ticks };
}

// Where a chart lies on its canvas. `across` turns an iteration into an x, and `up` turns a value into a y.
function chartFrame(pen, arrays, { log, last, footer }) {
  const { ctx, unit } = pen;
  const footerHeight = footer ? 31 * unit : 6 * unit;
  const top = 7 * unit;
  const bottom = pen.height - footerHeight;
  const mostTicks = Math.max(2, Math.floor((bottom - top) / (30 * unit)));
  const axis = axisFor(arrays, log, mostTicks);
  const tickWidths = axis.ticks.map(({ text }) => ctx.measureText(text).width + 6);
  const left = Math.max(44 * unit, ...tickWidths);
  const right = pen.width - 14 * unit;
  const across = (step) => left + ((right - left) * step) / Math.max(1, last);
  const up = (value) => bottom - (bottom - top) * axis.share(value);
  return { left, right, top, bottom, last, ticks: axis.ticks, across, up };
}

// The places of a curve's values, from iteration 0 to `until`.
function curvePlaces({ last, across, up }, values, until = last) {
  const end = Math.min(until, values.length - 1);
  const stride = Math.ceil(last / MOST_CURVE_POINTS);
  const places = [];
  for (let step = 0; step < end; step += stride) {
    places.push([across(step), up(values[step])]);
  }
  places.push([across(end), up(values[end])]);
  return places;
}

// Draws a chart. `lines` are { y, colour }. `bands` are { low, median, high, colour }, and pale while `stale`.
// `last` is the last iteration, and `footer` says whether the iterations are numbered below.
function drawChart(pen, { lines, bands = [], stale = false, log, last, t, footer }) {
  const arrays = lines.map((line) => line.y);
  for (const band of bands) arrays.push(band.low, band.high);
  const frame = chartFrame(pen, arrays, { log, last, footer });

  drawChartGrid(pen, frame);
  if (footer) drawChartFooter(pen, frame);
  for (const band of bands) drawBand(pen, frame, band, stale);
  const cursor = frame.across(t);
  segment(pen, [cursor, frame.top], [cursor, frame.bottom], { colour: pen.theme.faint, alpha: 0.8 });
  for (const line of lines) drawCurve(pen, frame, line, t);
}

// Draws a level line and a number for each tick.
function drawChartGrid(pen, { left, right, ticks, up }) {
  for (const { value, text } of ticks) {
    const y = up(value);
    segment(pen, [left, y], [right, y], { colour: pen.theme.grid });
    label(pen, text, left - 5, y, { align: "right" });
  }
}

// Numbers the iterations below the chart.
function drawChartFooter(pen, { left, right, bottom, last, across }) {
  const end = Math.max(1, last);
  for (const step of niceTicks(0, end, Math.min(5, end))) {
    label(pen, format(step), across(step), bottom + 10 * pen.unit);
  }
  label(pen, "iteration", (left + right) / 2, bottom + 24 * pen.unit);
}

// Draws the middle half of many seeds as an area, and their median as a dashed line.
function drawBand(pen, frame, band, stale) {
  const colour = pen.theme.colours[band.colour];
  const lowerEdge = curvePlaces(frame, band.low);
  const upperEdge = curvePlaces(frame, band.high).reverse();
  const opacity = stale ? "10" : "28"; // the last two digits of a colour
  fillArea(pen, [...lowerEdge, ...upperEdge], colour + opacity);
  const alpha = stale ? 0.3 : 0.9;
  stroke(pen, curvePlaces(frame, band.median), { colour, width: 1.2, alpha, dash: [4 * pen.unit, 4 * pen.unit] });
}

// Draws a whole curve thinly, and its part up to time t boldly, with a mark at the end of that part.
function drawCurve(pen, frame, line, t) {
  const now = Math.min(Math.floor(t), line.y.length - 1);
  const colour = pen.theme.colours[line.colour];
  stroke(pen, curvePlaces(frame, line.y), { colour, width: 1.6, alpha: 0.55 });
  stroke(pen, curvePlaces(frame, line.y, now), { colour, width: 2.4 });
  const end = [frame.across(now), frame.up(line.y[now])];
  mark(pen, SHAPES[line.colour], end, { size: 3.5, fill: colour, edge: pen.theme.paper });
}
