// A demo whose runs come from a Python elsewhere. `data` is from display/serving.py, and holds the first run.

// `send(id, state)` asks for a run. Returns the function that takes each answer: a scene or an error, and later a band.
function connectDemo(host, data, send, isStopped = () => false) {
  const read = (text) => fromBase64(text).buffer;
  let id = 0, asked, shown, wanted, busy = false, packedGround, ground;

  function draw(player, answer, state) {
    if (packedGround !== answer.ground.shade?.bytes || !ground) ground = unpack(answer.ground, read);
    packedGround = answer.ground.shade?.bytes;
    if (state !== shown) player.show({ ...unpack(answer.scene, read), id: (shown = state) }, ground);
  }
  // One request at a time: a drag keeps only its newest state.
  function request(state) {
    wanted = busy ? state : null;
    if (busy || isStopped()) return;
    [busy, asked] = [true, JSON.stringify(state)];
    host.classList.add("asking");
    send(++id, state);
  }
  createDemo(host, {
    ...data,
    typed: true,
    onSeen: () => request(host.demo.state()), // for its band
    ask(state, player) {
      if (shown) return player.holdStill(), request(state);
      draw(player, data.first, JSON.stringify(state));
      player.showBand({ text: data.has_band ? "Many seeds will follow…" : "", coming: data.has_band, id: shown });
    },
  });
  const { player } = host.demo;
  return (answer) => {
    if (answer.id !== id) return;
    if (answer.band) return player.showBand({ ...unpack(answer.band, read), id: asked });
    player.showError(answer.error ?? "");
    if (answer.scene) draw(player, answer, asked);
    busy = false;
    host.classList.remove("asking");
    if (wanted) request(wanted);
  };
}
