// Demos without a kernel: the controls choose among runs that were computed beforehand.

async function mountOffline(host) {
  const { controls, seed = 0, shows, blob } = JSON.parse(host.querySelector("script").textContent);
  const unzipped = new Blob([fromBase64(blob)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = await new Response(unzipped).arrayBuffer(), grounds = {};
  const read = ([start, length]) => bytes.slice(start, start + length);
  const valuesOf = (place) => Object.fromEntries(controls.map((control) => [control.key, control.stops[place(control)]]));
  const showAt = ({ values }) => shows[controls.reduce((k, { key, stops }) => k * stops.length + nearest(stops, values[key]), 0)];

  createDemo(host, {
    controls,
    start: { values: valuesOf(({ start }) => start), seed },
    settle: (state) => ({
      values: valuesOf(({ key, stops }) => nearest(stops, state.values[key])),
      seed: showAt(state).others?.[state.seed] ? state.seed : seed,
    }),
    canReseed: (state) => !!showAt(state).others?.[seed + 1],
    ask(state, player) {
      const { scene, ground, band, others } = showAt(state);
      player.show(unpack(others?.[state.seed] ?? scene, read), (grounds[JSON.stringify(ground)] ??= unpack(ground, read)));
      player.showBand(unpack(band, read));
    },
  });
}

const demosReady = Promise.all([...document.querySelectorAll(".pso-demo")].map(mountOffline));
