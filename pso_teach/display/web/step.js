// One step of one particle, which the reader drags. All its sums are made here, so it asks Python nothing.
//
// Its "values" are { x, v, pbest, gbest, w, c1, c2, r1, r2 }, as in display/one_step.py. All but the three weights are
// pairs, with a number for each coordinate. step_plane.js is the picture, and step_table.js has the numbers.

const COORDINATES = [0, 1];
const COORDINATE_NAMES = ["across", "up"];
const WHY_A_RECTANGLE = "Each coordinate gets its own r1 and r2, so the particle can land anywhere in a rectangle.";

// Eq. 1 and Eq. 2 in coordinate d, as `steer` and `fly` have them.
// `low` and `high` are the ends of where the particle can land, for any r1 and r2.
function stepIn({ x, v, pbest, gbest, w, c1, c2, r1, r2 }, d) {
  const inertia = w * v[d];
  const cognitive = c1 * r1[d] * (pbest[d] - x[d]);
  const social = c2 * r2[d] * (gbest[d] - x[d]);
  const newV = inertia + cognitive + social;
  const newX = x[d] + newV;

  const fullPulls = [c1 * (pbest[d] - x[d]), c2 * (gbest[d] - x[d])];
  let low = x[d] + inertia;
  let high = x[d] + inertia;
  for (const pull of fullPulls) {
    low += Math.min(0, pull);
    high += Math.max(0, pull);
  }
  return { inertia, cognitive, social, newV, newX, low, high };
}

// A number as text, with every digit that it was given.
function exactText(value) {
  return roundedText(value, 12).replace("-", "−");
}

// A result as text, rounded to two decimals. A half goes away from 0, as at school.
function resultText(value) {
  const hundredths = Math.round(Number(Math.abs(100 * value).toFixed(6)));
  return exactText((Math.sign(value) * hundredths) / 100);
}

// Two new random numbers from 0 to 1, with two decimals.
function randomPair() {
  return COORDINATES.map(() => Math.round(100 * Math.random()) / 100);
}

// Whether a key press belongs to a handle, a slider or a button of a step.
function stepWantsKey(event) {
  const isShortcut = event.ctrlKey || event.metaKey || event.altKey || event.shiftKey;
  return !isShortcut && isNativeKey(event);
}

// Fills `host` with a step, and sets `host.demo`. `view` is where both axes begin and end.
function createStep(host, { values: start, view }) {
  let values = start;
  const getValues = () => values;

  const root = element("div", "pso-step", host);
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", "One step of one particle");
  root.onkeydown = (event) => {
    if (stepWantsKey(event)) event.stopPropagation(); // or the notebook or the deck would act on it too
  };
  const parts = element("div", "pso-step-parts", root);
  const showOnPlane = createStepPlane(parts, view, { getValues, move });
  const side = element("div", "pso-step-side", parts);
  const showInTable = createStepTable(side, { getValues, move });
  element("div", "pso-note", side, WHY_A_RECTANGLE);
  const bar = element("div", "pso-bar", side);
  addButton(bar, "New r1 and r2", () => move({ r1: randomPair(), r2: randomPair() }));
  addButton(bar, "Reset", () => move(start));
  element("span", "pso-note", bar, "≈ means rounded to two decimals.");

  // Changes some of the values, and shows the step at once.
  function move(change) {
    values = { ...values, ...change };
    const results = COORDINATES.map((d) => stepIn(values, d));
    const look = lookOf(root);
    showInTable(results, look);
    showOnPlane(results, look);
  }

  const observers = watchLook(root, () => move({}));
  move({});

  // A deck treats every demo alike. This one has no clock, and so its player has nothing to do.
  const nothing = () => {};
  const destroy = () => observers.forEach((observer) => observer.disconnect());
  const player = { view: nothing, setView: nothing, showForPaper: nothing, destroy };
  host.demo = { player, move, state: getValues };
}
