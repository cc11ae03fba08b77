// The player without a kernel: native controls choose among runs that were computed beforehand.

async function mountDemo(host) {
  const { controls, shows, blob } = JSON.parse(host.querySelector("script").textContent);
  const zipped = new Blob([Uint8Array.from(atob(blob), (letter) => letter.charCodeAt(0))]);
  const bytes = await new Response(zipped.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  const read = ([start, length]) => bytes.slice(start, start + length);
  const name = (stop) => (stop === false ? "off" : stop === true ? "on" : String(stop));
  const row = element("div", "pso-knobs", host), grounds = {};

  const inputs = controls.map((control) => {
    const cell = element("div", "pso-knob", row), line = element("label", "", cell);
    element("b", "", line, control.label);
    const input = element(control.slider ? "input" : "select", "", line);
    if (control.slider) Object.assign(input, { type: "range", min: 0, max: control.stops.length - 1 });
    else control.stops.forEach((stop, k) => input.add(new Option(name(stop), k)));
    Object.assign(input, { value: control.start, oninput: update, readout: element("output", "", line) });
    input.onkeydown = (event) => /^(Arrow|Home|End)/.test(event.key) && event.stopPropagation();
    element("div", "pso-hint", cell, control.hint);
    return input;
  });

  function onSet(values) {
    const before = inputs.map((input) => input.value).join();
    controls.forEach(({ key, stops }, k) => {
      const gaps = stops.map((stop) => Math.abs(stop - values[key]));
      if (key in values) inputs[k].value = gaps.indexOf(Math.min(...gaps));
    });
    if (inputs.map((input) => input.value).join() !== before) update();
  }

  function update() {
    const show = shows[controls.reduce((index, { stops }, k) => index * stops.length + +inputs[k].value, 0)];
    controls.forEach(({ stops, slider }, k) => {
      inputs[k].setAttribute("aria-valuetext", name(stops[inputs[k].value]));
      setText(inputs[k].readout, slider ? name(stops[inputs[k].value]) : "");
    });
    player.show(unpack(show.scene, read), (grounds[JSON.stringify(show.ground)] ??= unpack(show.ground, read)));
    player.showBand(unpack(show.band, read));
  }

  const player = createPlayer(host, { onSet });
  update();
}

const demosReady = Promise.all([...document.querySelectorAll(".pso-demo")].map(mountDemo));
