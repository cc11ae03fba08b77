// Demos without a kernel: the controls choose among runs that were computed beforehand.

// Turns the base64 text of gzipped bytes into an ArrayBuffer.
function unzipBase64(text) {
  const zipped = new Blob([fromBase64(text)]).stream();
  const unzipped = zipped.pipeThrough(new DecompressionStream("gzip"));
  return new Response(unzipped).arrayBuffer();
}

// The value of each control, by its key. `indexOf(control)` says at which stop it stands.
function valuesAtStops(controls, indexOf) {
  const values = {};
  for (const control of controls) values[control.key] = control.stops[indexOf(control)];
  return values;
}

// Where these values come in the list of all combinations of stops, in which the last control changes fastest.
function combinationIndex(controls, values) {
  let index = 0;
  for (const { key, stops } of controls) {
    index = index * stops.length + nearestStop(stops, values[key]);
  }
  return index;
}

// Turns an element that holds the data from display/precomputed.py into a demo.
async function mountOffline(host) {
  const { step, controls, seed: firstSeed = 0, shows, blob } = dataIn(host);
  if (step) return createStep(host, step);
  const bytes = await unzipBase64(blob);
  const read = ([start, length]) => bytes.slice(start, start + length);
  const grounds = {}; // each is unpacked once, so that it keeps its painted image

  // What was computed for a state's values: { scene, ground, band }, and perhaps `others`, the scenes of other seeds.
  function showAt(state) {
    return shows[combinationIndex(controls, state.values)];
  }

  // Whether a run was kept for this seed, beside the first one.
  function hasOtherSeed(state, seed) {
    return Boolean(showAt(state).others?.[seed]);
  }

  // The nearest state that was computed.
  function settle(state) {
    const values = valuesAtStops(controls, ({ key, stops }) => nearestStop(stops, state.values[key]));
    const seed = hasOtherSeed(state, state.seed) ? state.seed : firstSeed;
    return { values, seed };
  }

  // Shows a state's run and band.
  function ask(state, player) {
    const { scene, ground, band, others } = showAt(state);
    const packedScene = others?.[state.seed] ?? scene;
    const groundKey = JSON.stringify(ground);
    grounds[groundKey] ??= unpack(ground, read);
    player.show(unpack(packedScene, read), grounds[groundKey]);
    player.showBand(unpack(band, read));
  }

  const start = { values: valuesAtStops(controls, (control) => control.start), seed: firstSeed };
  const canReseed = (state) => hasOtherSeed(state, firstSeed + 1);
  createDemo(host, { controls, start, settle, canReseed, ask });
}

const demosReady = Promise.all([...document.querySelectorAll(".pso-demo")].map(mountOffline));
