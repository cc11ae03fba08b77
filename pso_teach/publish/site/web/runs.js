// Where a demo's runs come from: first from the files that were made with the site, and else from Python.

const ready = JSON.parse(document.querySelector("#ready").textContent); // from in_build.py
const readyFiles = new Map(); // the promise of each file's bytes, by its name

// Downloads a file of ready runs, once. If that fails, a later call tries again.
function readyBytes(name) {
  if (!readyFiles.has(name)) {
    const coming = fetch(`${ready.folder}/${name}`).then((response) => {
      if (!response.ok) throw new Error(`${name} gave ${response.status}`);
      return response.blob();
    });
    coming.catch(() => readyFiles.delete(name));
    readyFiles.set(name, coming);
  }
  return readyFiles.get(name);
}

// What such a file holds.
async function readyPart(name) {
  const zipped = await readyBytes(name);
  return new Response(zipped.stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// Waits until an element is on the screen, or within `margin` of it. Nothing is computed for what nobody looks at.
function untilInView(node, margin = "0px") {
  return new Promise((resolve) => {
    // Ends the wait, if the element has come into view.
    function onChange(entries) {
      if (!entries.at(-1).isIntersecting) return;
      observer.disconnect();
      resolve();
    }
    const observer = new IntersectionObserver(onChange, { rootMargin: margin });
    observer.observe(node);
  });
}

// The source of one demo's runs and bands. `which` names the demo to Python, and `box` owns its jobs there.
// The `offer` has its controls and their `start`, and either its ready `runs` or its `first` picture.
function createRunSource(box, offer, which, whileBusy) {
  const python = which.kept ? slowPython : quickPython; // only the one that ran the reader's code has its demos
  const keyOf = ({ values, seed, twin, landscape, moves }) =>
    JSON.stringify([offer.controls.map(({ key }) => values[key]), seed, twin, landscape, moves]);
  const bandKeyOf = (state) => keyOf({ ...state, seed: 0 }); // a band does not depend on the pictured seed
  const runs = offer.runs ?? [];
  const readyRuns = new Map(runs.map((run) => [keyOf(run.state), run]));
  const readyBands = new Map(runs.map((run) => [bandKeyOf(run.state), run.band]));
  const madeBands = new Map();

  // A state's scene and ground, or an error.
  async function picture(state) {
    python.forget(box); // a drag makes many requests, and only the newest is worth its wait
    if (offer.first && keyOf(state) === keyOf(offer.start)) return offer.first;
    const run = readyRuns.get(keyOf(state));
    const parts = run && (await Promise.all([run.scene, run.ground].map(readyPart)).catch(() => null));
    if (parts) return { scene: parts[0], ground: parts[1] };
    return whileBusy(python.ask(box, { kind: "play", state, ...which }));
  }

  // A state's band, or an error. Python makes it in slices, and drops it when `isWanted()` is no longer true.
  async function band(state, isWanted) {
    const key = bandKeyOf(state);
    if (madeBands.has(key)) return madeBands.get(key);
    const readyBand = readyBands.has(key) && (await readyPart(readyBands.get(key)).catch(() => null));
    if (readyBand) return { band: readyBand };
    let answer = { more: true };
    while (answer.more) {
      await untilInView(box);
      if (!isWanted()) return STOPPED;
      answer = await whileBusy(slowPython.ask(box, { kind: "band", state, ...which }, { spare: true }));
    }
    if (answer.band) madeBands.set(key, answer);
    return answer;
  }

  // The stops of a control at which a run is ready, while Python has not come. Null if it may stand anywhere.
  function readyStops(state, { key, stops }) {
    if (python.isReady()) return null;
    const isReady = (stop) => readyRuns.has(keyOf({ ...state, values: { ...state.values, [key]: stop } }));
    const found = stops.filter(isReady);
    return found.length > 1 ? found : null;
  }

  // Downloads the ready runs, one after another, and then has Python make the demo, so that no move waits for either.
  async function prepare() {
    for (const { scene, ground, band: bandFile } of runs) {
      await Promise.allSettled([scene, ground, bandFile].map(readyBytes));
    }
    if (runs.length > 0) python.ask(null, { kind: "open", ...which }, { spare: true });
  }

  const waitingFor = () => (python.isReady() ? "Working…" : "Python is loading…");
  return { picture, band, bandKeyOf, readyStops, prepare, waitingFor };
}
