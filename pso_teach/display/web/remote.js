// A demo whose runs come from a Python elsewhere. `data` is from display/serving.py, and holds the first run.

// Fills `host` with a demo. `send(id, state)` asks for a run.
// Returns the function that takes each answer: a scene or an error, and later a band.
function connectDemo(host, data, send, isStopped = () => false) {
  const read = (text) => fromBase64(text).buffer;
  const queue = createRequestQueue(sendRequest, isStopped);
  let requestId = 0;
  // A state as JSON is the id of its scene and of its band. So the player can tell whether they belong together.
  let askedState;
  let shownState;
  let packedGround;
  let ground;

  // Asks Python for a state's run.
  function sendRequest(state) {
    askedState = JSON.stringify(state);
    requestId += 1;
    host.classList.add("asking");
    send(requestId, state);
  }

  // Shows an answer's run, unless it is on show already. A landscape that is the same keeps its painted image.
  function showRun(player, answer, state) {
    const newPackedGround = JSON.stringify(answer.ground);
    if (!ground || newPackedGround !== packedGround) ground = unpack(answer.ground, read);
    packedGround = newPackedGround;
    if (state === shownState) return;
    shownState = state;
    player.show({ ...unpack(answer.scene, read), id: state }, ground);
  }

  // Shows the first run from `data`, and asks Python for each later one.
  function ask(state, player) {
    if (shownState) {
      player.holdStill();
      queue.request(state);
      return;
    }
    showRun(player, data.first, JSON.stringify(state));
    const text = data.has_band ? "Many seeds will follow…" : "";
    player.showBand({ text, coming: data.has_band, id: shownState });
  }

  // Shows an answer, if it is to the latest request.
  function takeAnswer(answer) {
    if (answer.id !== requestId) return;
    const { player } = host.demo;
    if (answer.band) {
      player.showBand({ ...unpack(answer.band, read), id: askedState });
      return;
    }
    player.showError(answer.error ?? "");
    if (answer.scene) showRun(player, answer, askedState);
    host.classList.remove("asking");
    queue.answered();
  }

  const askForBand = () => queue.request(host.demo.state()); // the first run comes without one
  createDemo(host, { ...data, typed: true, onSeen: askForBand, ask });
  return takeAnswer;
}
