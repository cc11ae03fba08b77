// The player as a notebook widget: its runs come from the kernel.

function render({ model, el }) {
  const read = (view) => view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
  const get = (name) => unpack(model.get(name), read);
  let waiting = false, wanted = null, packedGround, ground;

  // One request at a time: a drag keeps only its newest wish.
  function onSet(values) {
    wanted = waiting ? values : null;
    if (!waiting) model.send({ set: values });
    waiting = true;
  }
  function answered() {
    waiting = false;
    if (wanted) onSet(wanted);
  }

  // Without a graphics card, drawing the old run delays the new one. So stop drawing once a slider has moved.
  const sliders = new MutationObserver((changes) => {
    if (changes.some(({ target, oldValue }) => target.getAttribute("aria-valuetext") !== oldValue)) player.hold();
  });
  function onSeen() {
    const watched = { subtree: true, attributeFilter: ["aria-valuetext"], attributeOldValue: true };
    sliders.observe(el.closest(".pso-explorer") ?? el, watched);
    model.send({ seen: true });
  }

  const player = createPlayer(el, { onSeen, onSet });
  const updates = {
    scene() {
      if (packedGround !== model.get("ground")) [packedGround, ground] = [model.get("ground"), get("ground")];
      player.show(get("scene"), ground);
      answered();
    },
    band: () => player.showBand(get("band")),
    error() {
      player.showError(model.get("error"));
      answered();
    },
  };
  for (const [name, update] of Object.entries(updates)) {
    model.on(`change:${name}`, update);
    update();
  }
  return () => {
    sliders.disconnect();
    player.destroy();
  };
}

export default { render };
