// The numbers of a step: a row for each part of Eq. 1 and Eq. 2, and a column for each coordinate.

// The three terms of Eq. 1. `weight` and `random` name their sliders, and `best` is the point that pulls.
const STEP_TERMS = [
  { name: "inertia", formula: "w v", weight: "w" },
  { name: "cognitive", formula: "c1 r1 (pbest − x)", weight: "c1", random: "r1", best: "pbest" },
  { name: "social", formula: "c2 r2 (gbest − x)", weight: "c2", random: "r2", best: "gbest" },
];
const STEP_SLIDERS = {
  w: { high: 1.2, step: 0.05 },
  c1: { high: 3, step: 0.1 },
  c2: { high: 3, step: 0.1 },
  r1: { high: 1, step: 0.05 },
  r2: { high: 1, step: 0.05 },
};

// Adds the slider for a symbol, which has a stop at its `first` value. Returns the function that shows a value on it.
function addStepSlider(parent, { symbol, name, first }, onValue) {
  const { high, step } = STEP_SLIDERS[symbol];
  const count = Math.round(Math.max(high, first) / step);
  const stops = new Set([first]);
  for (let k = 0; k <= count; k++) stops.add(Number(roundedText(k * step, 12)));
  const control = { label: symbol, name, slider: true, stops: [...stops].sort((a, b) => a - b) };
  return createKnob(parent, control, { onValue });
}

// A number as it is written after a sign: in brackets if it is negative.
function operandText(value) {
  return value < 0 ? `(${exactText(value)})` : exactText(value);
}

// A term of Eq. 1 in coordinate d, with its numbers put in.
function termText({ weight, random, best }, values, d) {
  const weightText = exactText(values[weight]);
  if (!best) return `${weightText} × ${operandText(values.v[d])}`;
  const gap = `${exactText(values[best][d])} − ${operandText(values.x[d])}`;
  return `${weightText} × ${exactText(values[random][d])} × (${gap})`;
}

// Some numbers as a sum, such as "1.4 − 0.9 + 4.8".
function sumText(texts) {
  return texts.join(" + ").replaceAll("+ −", "− ");
}

// Whether a result needs more than two decimals.
function isRounded(value) {
  const hundredths = 100 * value;
  return Math.abs(hundredths - Math.round(hundredths)) > 1e-6;
}

// Adds a heading, such as "inertia = w v", in a new block. `name` is the result's, as `stepIn` gives it.
function addStepRow(table, name, title, formula) {
  const row = element("div", "pso-step-row", table);
  row.dataset.name = name;
  const heading = element("div", "pso-step-formula", row);
  element("b", "", heading, title);
  heading.append(` = ${formula}`);
  return row;
}

// Adds a row's two cells. Returns the function that shows in cell d the working, and then its result.
// `parts` are any other results that the working shows.
function addWorkingCells(row) {
  const cells = COORDINATES.map(() => {
    const cell = element("div", "pso-step-working", row);
    return { working: element("span", "", cell), result: element("b", "", cell) };
  });
  return function showWorking(d, working, result, parts = []) {
    const sign = [result, ...parts].some(isRounded) ? "≈" : "=";
    setText(cells[d].working, `${working} ${sign} `);
    setText(cells[d].result, resultText(result));
  };
}

// Adds the block of one term. Its weight serves both coordinates, so that slider goes above the columns, in `weights`.
// Returns the function that shows the results.
function addTermRow(table, weights, term, { getValues, move }) {
  const { name, formula, weight, random } = term;
  const start = getValues();
  const row = addStepRow(table, name, name, formula);
  const weightSlider = { symbol: weight, name: `${weight}, the ${name} weight`, first: start[weight] };
  const weightBox = element("div", "", weights);
  const showWeight = addStepSlider(weightBox, weightSlider, (value) => move({ [weight]: value }));

  // Adds the slider for the random number of coordinate d.
  function addRandomSlider(d) {
    const slider = { symbol: random, name: `${random} ${COORDINATE_NAMES[d]}`, first: start[random][d] };
    return addStepSlider(row, slider, (value) => move({ [random]: getValues()[random].with(d, value) }));
  }

  const showRandom = random ? COORDINATES.map(addRandomSlider) : [];
  const showWorking = addWorkingCells(row);
  return function showTerm(results, colour) {
    const values = getValues();
    for (const part of [row, weightBox]) part.style.setProperty("--colour", colour);
    showWeight(values[weight]);
    showRandom.forEach((show, d) => show(values[random][d]));
    for (const d of COORDINATES) showWorking(d, termText(term, values, d), results[d][name]);
  };
}

// Adds the table to `parent`. Returns the function that shows the results of `stepIn`, one for each coordinate.
function createStepTable(parent, step) {
  const table = element("div", "pso-step-table", parent);
  const weights = element("div", "pso-step-weights", table);
  const head = element("div", "pso-step-row pso-step-head", table);
  element("b", "", head, "across (x₁)");
  element("b", "", head, "up (x₂)");
  const showTerms = STEP_TERMS.map((term) => addTermRow(table, weights, term, step));
  const showNewV = addWorkingCells(addStepRow(table, "newV", "new v", "inertia + cognitive + social (Eq. 1)"));
  const showNewX = addWorkingCells(addStepRow(table, "newX", "new x", "x + new v (Eq. 2)"));

  return function showInTable(results, { theme }) {
    const { x } = step.getValues();
    table.style.setProperty("--colour", theme.colours[0]);
    showTerms.forEach((show, k) => show(results, theme.arrows[k]));
    results.forEach(({ inertia, cognitive, social, newV, newX }, d) => {
      const terms = [inertia, cognitive, social];
      showNewV(d, sumText(terms.map(resultText)), newV, terms);
      showNewX(d, sumText([exactText(x[d]), resultText(newV)]), newX, [newV]);
    });
  };
}
