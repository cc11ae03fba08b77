// The player: arenas, charts and a bar of buttons. It knows nothing of where its runs come from.
//
// An arena shows one swarm on its landscape, and the stage holds the arenas and the charts.
//
// This file has its clock, and `player`: all that it remembers. The files player_*.js build its elements, draw them,
// and read the keys. Their functions all take `player`. Other code sees only what `createPlayer` returns.

const RUN_SECONDS = 9; // for a whole run, at normal speed
const SLOWEST_PACE = 2; // iterations a second, at normal speed
const REST_SECONDS = 1.5; // on the last frame, before it starts again
const LONGEST_FRAME_SECONDS = 0.1; // a late frame makes no jump
const HOLD_MS = 250; // that the animation waits, at most, for a new run

// Adds a player to `parent`, and returns the functions that control it.
// `onSeen` is called when it first comes into view, `onSet` when a drag on the stability map asks for new values,
// and `onSeed`, if there is one, when the reader asks for a typical run.
function createPlayer(parent, { onSeen = () => {}, onSet = () => {}, onSeed } = {}) {
  const player = newPlayer({ onSeen, onSet, onSeed });
  player.elements = buildPlayerElements(player, parent);
  const onKey = (event) => handlePlayerKey(player, event);
  player.elements.root.onkeydown = onKey;
  const observers = watchPlayer(player);
  setPlaying(player, player.playing);

  return {
    show: (scene, ground) => showScene(player, scene, ground),
    showBand: (band) => showBand(player, band),
    showError: (text) => setText(player.elements.alert, text),
    view: () => viewOf(player),
    setView: (view) => setView(player, view),
    onKey,
    wantsKey: playerWantsKey,
    pause: () => setPlaying(player, false),
    reset: () => resetPlayer(player),
    showForPaper: () => seek(player, player.scene.pause_at ?? player.last),
    holdStill() {
      player.heldUntil = performance.now() + HOLD_MS;
    },
    destroy() {
      cancelAnimationFrame(player.frameRequest);
      for (const observer of observers) observer.disconnect();
    },
  };
}

// All that a player remembers.
function newPlayer(callbacks) {
  return {
    callbacks,

    // What it shows.
    scene: undefined, // the runs, from display/scene.py
    ground: undefined, // the landscape
    band: {}, // the summary of many seeds
    last: 0, // the last iteration of the longest run
    selectedByScene: undefined, // the particle that the latest scene asked for

    // Where it shows it.
    elements: undefined, // those that always stay
    figures: {}, // those on the stage, which depend on the layout
    layout: undefined,
    theme: undefined,
    font: undefined, // its size, in pixels

    // What the reader has chosen.
    playing: !matchMedia("(prefers-reduced-motion: reduce)").matches,
    selected: null, // a particle's number
    zoom: false,
    wantsCloseUp: true, // of the move at which the scene pauses

    // The clock.
    t: 0, // in iterations; it may lie between two
    restedSeconds: 0,
    lastFrameTime: 0,
    heldUntil: 0,
    frameRequest: 0,
    isVisible: false,
    hasBeenSeen: false,
  };
}

// Keeps the player up to date with its visibility, its size and JupyterLab's theme. Returns the observers.
function watchPlayer(player) {
  const { root } = player.elements;
  const visibility = new IntersectionObserver((entries) => setVisible(player, entries.at(-1).isIntersecting));
  visibility.observe(root);
  return [visibility, ...watchLook(root, () => refreshPlayer(player))];
}

// Notes that the player has come into view or left it. Out of view, it asks for no frames.
function setVisible(player, isVisible) {
  player.isVisible = isVisible;
  if (isVisible && !player.hasBeenSeen) {
    player.hasBeenSeen = true;
    player.callbacks.onSeen();
  }
  if (isVisible) refreshPlayer(player);
  setPlaying(player, player.playing);
}

// Starts or stops the animation.
function setPlaying(player, playing) {
  // Asks for the next frame, and draws this one.
  function tick(time) {
    player.frameRequest = requestAnimationFrame(tick);
    advanceClock(player, time);
  }

  player.playing = playing;
  player.elements.play.textContent = playing ? "Pause" : "Play";
  cancelAnimationFrame(player.frameRequest);
  player.lastFrameTime = performance.now();
  if (playing && player.isVisible) player.frameRequest = requestAnimationFrame(tick);
}

// Pauses a player that plays, and plays one that is paused.
function togglePlaying(player) {
  setPlaying(player, !player.playing);
}

// Moves the animation on to `time`, in ms. At the end of the run it rests, and then starts again.
function advanceClock(player, time) {
  const seconds = clamp((time - player.lastFrameTime) / 1000, 0, LONGEST_FRAME_SECONDS);
  player.lastFrameTime = time;
  if (time < player.heldUntil) return;

  if (player.t < player.last) {
    const speed = Number(player.elements.speedMenu.value);
    const pace = Math.max(SLOWEST_PACE, player.last / RUN_SECONDS);
    player.t = Math.min(player.last, player.t + seconds * speed * pace);
  } else {
    player.restedSeconds += seconds;
    if (player.restedSeconds <= REST_SECONDS) return;
    player.restedSeconds = 0;
    player.t = 0;
  }
  drawPlayer(player);
}

// Pauses at an iteration.
function seek(player, step) {
  setPlaying(player, false);
  player.t = clamp(step, 0, player.last);
  drawPlayer(player);
}

// Pauses at the iteration before the present time.
function stepBack(player) {
  seek(player, Math.ceil(player.t) - 1);
}

// Pauses at the iteration after the present time.
function stepOn(player) {
  seek(player, Math.floor(player.t) + 1);
}

// Selects the particle whose arrows show, or none with null.
function selectParticle(player, particle) {
  player.selected = particle;
  player.elements.root.dataset.selected = particle ?? "";
  refreshPlayer(player);
}

// The scene's square around one particle's move, while the player is paused at either end of that move. Or else null.
function closeUpOf({ scene, playing, t, selected, wantsCloseUp }) {
  const isAtTheMove = !playing && t >= scene.pause_at && t <= scene.pause_at + 1;
  return wantsCloseUp && isAtTheMove && selected === scene.select ? scene.close_up : null;
}

// Whether the arenas show less than the whole view.
function isZoomed(player) {
  return player.zoom || Boolean(closeUpOf(player));
}

// Turns the zoom on or off. It starts and ends a close-up too.
function toggleZoom(player) {
  player.zoom = !isZoomed(player);
  player.wantsCloseUp = player.zoom;
  drawPlayer(player);
}

// Shows or hides the code that repeats the run.
function setCodeShown(player, isShown) {
  player.elements.codeButton.setAttribute("aria-pressed", isShown);
  player.elements.code.hidden = !isShown;
}

// Whether the player is paused where its scene asks. A run that is too short for that stands at its end.
function isAtPause({ scene, playing, t, last }) {
  return !playing && scene.pause_at !== null && t === Math.min(scene.pause_at, last);
}

// Pauses at the iteration that the scene asks for, if it asks for one.
function goToPause(player) {
  const { pause_at: step } = player.scene;
  if (step !== null) seek(player, step);
}

// Undoes what the reader has done to the picture: the choice of a particle, the zoom, and leaving the scene's pause.
function resetPlayer(player) {
  player.zoom = false;
  player.wantsCloseUp = true;
  selectParticle(player, player.scene.select);
  goToPause(player);
}

// Shows new runs on a landscape.
function showScene(player, scene, ground) {
  const { root, scrub, note, code } = player.elements;
  const shouldPause = !player.scene || isAtPause(player);
  player.scene = scene;
  player.ground = ground;
  player.heldUntil = 0;
  player.restedSeconds = 0;
  player.last = Math.max(...scene.panels.map(lastStep));
  scrub.max = player.last;
  // A paused player keeps its time, so that one can compare settings at one iteration.
  player.t = player.playing ? 0 : Math.min(player.t, player.last);
  if (scene.select !== player.selectedByScene) {
    player.selectedByScene = scene.select;
    player.selected = scene.select;
  }
  const hasLandscape = Boolean(scene.view); // the part of the plane to draw; there is none above two dimensions
  if (hasLandscape && player.selected !== null) {
    const lastParticle = Math.max(...scene.panels.map((panel) => panel.particles)) - 1;
    player.selected = Math.min(player.selected, lastParticle); // a slider may have made the swarm smaller
  }
  root.dataset.selected = player.selected ?? "";
  fillChartMenu(player);
  const layout = `${scene.panels.length} ${scene.dims}`;
  if (layout !== player.layout) {
    player.layout = layout;
    buildStage(player);
  }
  setText(note, scene.note);
  setText(code, scene.code);
  refreshPlayer(player);
  if (shouldPause) goToPause(player);
  root.dataset.run = Number(root.dataset.run) + 1;
}

// Whether the band belongs to other settings than the runs on show.
function isBandStale({ band, scene }) {
  return band.id !== scene.id;
}

// Shows the summary of many seeds, or only its text while it is on its way.
function showBand(player, band) {
  const { root } = player.elements;
  player.band = band;
  refreshPlayer(player);
  // For tests and benchmarks: `data-run` counts the runs shown, and `data-luck` is the last whose band has come.
  if (band.bands && !isBandStale(player)) root.dataset.luck = root.dataset.run;
}

// What a reader has chosen on the player itself, for another window to copy.
function viewOf({ playing, t, selected, zoom, wantsCloseUp, elements }) {
  const { speedMenu, chartMenu, code } = elements;
  const menus = { speed: speedMenu.value, chart: chartMenu.value };
  return { playing, t, selected, zoom, wantsCloseUp, ...menus, code: !code.hidden };
}

// Takes over the choices that `viewOf` gave.
function setView(player, view) {
  player.t = Math.min(player.last, view.t);
  player.restedSeconds = 0;
  player.elements.speedMenu.value = view.speed;
  player.elements.chartMenu.value = view.chart;
  player.zoom = view.zoom;
  player.wantsCloseUp = view.wantsCloseUp;
  setCodeShown(player, view.code);
  setPlaying(player, view.playing);
  selectParticle(player, view.selected);
}
