// The player: arenas, charts and a transport bar. It knows nothing of where its runs come from.

const SECONDS = 9; // for a whole run, at normal speed
const REST = 1.5; // seconds on the last frame, before it starts again
const HOLD = 250; // ms that the animation waits, at most, for a new run
// The keys that a focused control needs for itself.
const NATIVE_KEYS = [
  ["button, [type=checkbox]", /^( |Enter)$/],
  ["[type=range], [role=slider]", /^(Arrow|Home|End)/],
  ["select", /^(Arrow|Home|End|Enter|.$)/],
];

// Where each pictured run ends among its band's runs, in a sentence.
function standingOf({ panels, sign }, { bands, seeds }) {
  const parts = panels.map(({ label, colour, best }) => {
    const { ends } = bands[colour], count = (test) => ends.filter(test).length, end = best.at(-1);
    const beaten = count((other) => sign * other > sign * end), tied = count((other) => other === end);
    const share = (beaten + tied / 2) / seeds, word = share > 0.75 ? "lucky" : share < 0.25 ? "unlucky" : "ordinary";
    const ties = tied > 1 ? `, and ties with ${tied}` : "";
    return `${panels.length > 1 ? `${label}'s` : "This"} run is ${word}: it beats ${beaten} of its ${seeds} seeds${ties}.`;
  });
  return parts.join(" ");
}

// `onSeen` is called when it first comes into view, `onSet` when a drag on an extra panel asks for new values,
// and `onSeed`, if there is one, when the reader asks for a typical run.
function createPlayer(parent, { onSeen = () => {}, onSet = () => {}, onSeed } = {}) {
  const root = element("div", "pso-player", parent);
  Object.assign(root.dataset, { run: 0, frame: 0 });
  root.tabIndex = 0;
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", "Swarm player. Space plays, arrow keys step, P picks a particle, Z zooms.");
  const alert = element("div", "pso-error", root);
  alert.setAttribute("role", "alert");
  const stage = element("div", "pso-stage", root), legend = element("div", "pso-legend", root);
  const rank = element("div", "pso-rank", root), standing = element("span", "", rank);
  const typical = Object.assign(element("button", "", rank, "Typical run"), { onclick: () => onSeed(band.typical) });
  typical.title = "Show the seed whose run ends nearest the middle of them all";
  const note = element("div", "pso-note", root), bar = element("div", "pso-bar", root);
  const code = element("code", "pso-code", root);
  code.hidden = true;

  let scene, ground, band = {}, views = {}, layout, theme, font, selected = null, zoom = false, lastSelect;
  let t = 0, last = 0, rested = 0, clock = 0, heldUntil = 0, request = 0, visible = false, seen = false;
  let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;

  const named = (node, name) => (node.setAttribute("aria-label", (node.title = name)), node);
  const button = (text, name, onclick) => named(Object.assign(element("button", "", bar, text), { onclick }), name);
  const menu = (name) => named(Object.assign(element("select", "", bar), { onchange: () => refresh() }), name);
  const play = button("", "Play or pause (Space)", () => setPlaying(!playing));
  play.className = "pso-play";
  button("‹", "One step back (←)", () => seek(Math.ceil(t) - 1));
  button("›", "One step on (→)", () => seek(Math.floor(t) + 1));
  const scrub = named(Object.assign(element("input", "pso-scrub", bar), { type: "range", min: 0 }), "Iteration");
  scrub.oninput = () => seek(+scrub.value);
  const counter = element("span", "pso-counter", bar), speed = menu("Speed"), second = menu("Second chart");
  for (const rate of [0.1, 0.25, 0.5, 1, 2, 4]) speed.add(new Option(`${rate}×`, rate, false, rate === 1));
  const zoomer = button("Zoom", "Follow the swarm closely (Z)", () => {
    zoomer.setAttribute("aria-pressed", (zoom = !zoom));
    draw();
  });
  const coder = button("Code", "The line that repeats this run", () => {
    coder.setAttribute("aria-pressed", code.hidden);
    code.hidden = !code.hidden;
  });
  coder.className = "pso-coder";

  function figure(className, name) {
    const box = element("div", className, stage), heading = element("div", "pso-heading", box);
    const title = element("b", "", heading), flag = element("span", "pso-flag", heading);
    const status = element("div", "pso-status", box), canvas = named(element("canvas", "", box), name);
    canvas.setAttribute("role", "img");
    return { box, title, flag, status, canvas };
  }

  function build() {
    stage.replaceChildren();
    views = {};
    if (scene.extra?.kind === "plane") views.extra = figure("pso-arena pso-plane", `The swarm: ${scene.extra.title}`);
    else if (scene.extra) {
      views.extra = figure("pso-arena pso-extra", "A map of the settings: drag the point");
      const { canvas } = views.extra;
      canvas.onpointermove = (event) => {
        if (!canvas.hasPointerCapture(event.pointerId)) return;
        onSet(EXTRAS[scene.extra.kind].pick(views.extra.pen, scene.extra, ...pointOn(canvas, event)));
      };
      canvas.onpointerdown = (event) => {
        if (event.button) return;
        canvas.setPointerCapture(event.pointerId);
        canvas.onpointermove(event);
      };
    }
    views.arenas = (scene.view ? scene.panels : []).map(() => {
      const view = figure("pso-arena", "The swarm: click a particle to see its arrows");
      view.canvas.onclick = (event) => {
        const [across, down] = pointOn(view.canvas, event);
        const gaps = view.places.map(([x, y]) => Math.hypot(x - across, y - down)), nearest = Math.min(...gaps);
        select(nearest < 2 * font ? gaps.indexOf(nearest) : null);
      };
      return view;
    });
    views.chart = figure("pso-chart", "The best value so far, by iteration");
    views.gauge = element("canvas", "pso-gauge", views.chart.box);
    views.band = element("div", "pso-luck", views.chart.box);
    stage.dataset.squares = views.arenas.length + !!scene.extra;
    zoomer.hidden = !scene.view;
  }

  // Everything that does not change from frame to frame.
  function refresh() {
    if (!scene) return;
    const style = getComputedStyle(root), [r, g, b] = (style.color.match(/[\d.]+/g) ?? [0, 0, 0]).map(Number);
    theme = THEMES[(root.dataset.theme = r + g + b > 384 ? "dark" : "light")];
    font = parseFloat(style.fontSize) || 13;
    views.gauge.hidden = !second.value;
    legend.replaceChildren();
    for (const [name, sample] of scene.view ? legendEntries(scene, selected) : []) {
      const entry = element("span", "", legend), pen = penFor(element("canvas", "", entry), theme, font);
      sample(pen, pen.width / 2, pen.height / 2);
      entry.append(name);
    }
    views.band.replaceChildren(band.text ?? "");
    views.band.classList.toggle("pso-stale", band.id !== scene.id);
    if (band.bands) {
      element("div", "", views.band, `${band.seeds} seeds: median (dashed), middle half`);
      if (band.goal) element("span", "", views.band, `${band.goal}: `);
      for (const { label, rate, colour } of band.bands) {
        const text = rate === null ? label : `${label} ${rate}%`;
        element("b", "", views.band, text).style.color = theme.colours[colour];
      }
    }
    rank.hidden = !band.bands && !band.coming;
    typical.hidden = !band.bands || !onSeed;
    if (band.bands && band.id === scene.id) setText(standing, standingOf(scene, band));
    rank.classList.toggle("pso-stale", (typical.disabled = band.id !== scene.id));
    draw();
  }

  function draw() {
    if (!scene || !root.clientWidth) return;
    const now = t | 0, { panels } = scene, pen = (canvas) => penFor(canvas, theme, font);
    const report = (panel) => {
      const step = Math.min(now, panel.best.length - 1);
      return `best ${format(panel.best[step])} · ${panel.nfev[step].toLocaleString("en")} evaluations`;
    };
    views.arenas.forEach((view, k) => {
      const panel = panels[k], time = Math.min(t, panel.best.length - 1);
      setText(view.title, panel.label);
      view.title.style.color = theme.colours[panel.colour];
      setText(view.flag, panel.diverging ? "diverging" : "");
      setText(view.status, report(panel));
      view.places = drawArena(pen(view.canvas), scene, ground, panel, time, { selected, zoom });
    });
    if (views.extra) {
      setText(views.extra.title, scene.extra.title);
      setText(views.extra.status, scene.extra.status);
      EXTRAS[scene.extra.kind].draw((views.extra.pen = pen(views.extra.canvas)), scene.extra, t);
    }
    setText(views.chart.title, scene.problem);
    setText(views.chart.flag, !scene.view && panels.some((panel) => panel.diverging) ? "diverging" : "");
    const reports = scene.view ? [] : panels.map((panel) => `${panel.label}: ${report(panel)}`);
    setText(views.chart.status, [scene.measure, ...reports].join("  |  "));
    const lines = panels.map((panel) => ({ y: panel.error, colour: panel.colour }));
    const stale = band.id !== scene.id;
    drawChart(pen(views.chart.canvas), { lines, bands: band.bands, stale, log: true, last, t, footer: !second.value });
    if (second.value) {
      const { label: title, log, lines: own } = panels.at(-1).charts[second.value];
      // Named lines take their roles' colours, which leaves none to tell a twin's lines by.
      const several = Object.keys(own).some(Boolean) && panels.length > 1;
      const curves = panels.slice(+several).flatMap((panel) =>
        Object.entries(panel.charts[second.value]?.lines ?? {}).map(([name, y], k) => ({ y, colour: name ? k : panel.colour })));
      const heading = several ? `${title}, ${panels.at(-1).label}` : title;
      drawChart(pen(views.gauge), { lines: curves, log, last, t, title: heading, footer: true });
    }
    root.dataset.frame = scrub.value = now;
    setText(counter, `${now} / ${last}`);
  }

  function tick(time) {
    const seconds = Math.min(0.1, Math.max(0, time - clock) / 1000);
    clock = time;
    request = requestAnimationFrame(tick);
    if (time < heldUntil) return;
    if (t < last) t = Math.min(last, t + seconds * speed.value * Math.max(2, last / SECONDS));
    else if ((rested += seconds) > REST) t = rested = 0;
    else return;
    draw();
  }

  function setPlaying(wanted) {
    playing = wanted;
    play.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(request);
    clock = performance.now();
    if (playing && visible) request = requestAnimationFrame(tick);
  }

  function seek(step) {
    setPlaying(false);
    t = Math.min(last, Math.max(0, step));
    draw();
  }

  function select(particle) {
    selected = particle;
    root.dataset.selected = particle ?? "";
    refresh();
  }

  const keys = {
    " ": () => setPlaying(!playing),
    ArrowLeft: () => seek(Math.ceil(t) - 1),
    ArrowRight: () => seek(Math.floor(t) + 1),
    Home: () => seek(0),
    End: () => seek(last),
    p: () => select((selected ?? -1) + 1 < scene.panels[0].particles ? (selected ?? -1) + 1 : null),
    z: () => zoomer.click(),
  };
  // Our keys must not also reach the notebook, where Z undoes, or the deck. Every other key must.
  function actionFor(event) {
    const { target } = event, key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const modified = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && key === event.key);
    if (modified || target.isContentEditable) return null;
    if (NATIVE_KEYS.some(([kind, own]) => target.matches(kind) && own.test(key))) return () => {};
    return keys[key] && (() => keys[key](event.preventDefault()));
  }
  function onKey(event) {
    const action = actionFor(event);
    if (action) action(event.stopPropagation());
  }
  root.onkeydown = onKey;

  const watcher = new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    if (visible && !seen) onSeen((seen = true));
    if (visible) refresh();
    setPlaying(playing);
  });
  const resizer = new ResizeObserver(() => requestAnimationFrame(refresh)), themer = new MutationObserver(() => refresh());
  watcher.observe(root);
  resizer.observe(root);
  themer.observe(document.body, { attributeFilter: ["data-jp-theme-name", "data-jp-theme-light"] });
  setPlaying(playing);

  return {
    show(newScene, newGround) {
      [scene, ground, heldUntil] = [newScene, newGround, 0];
      last = scrub.max = Math.max(...scene.panels.map((panel) => panel.best.length)) - 1;
      [t, rested] = [playing ? 0 : Math.min(t, last), 0]; // paused, one can compare settings at one iteration
      if (scene.select !== lastSelect) selected = lastSelect = scene.select;
      const chart = layout ? second.value : scene.chart;
      second.replaceChildren(new Option("no 2nd chart", ""));
      for (const [name, { label }] of Object.entries(scene.panels.at(-1).charts))
        second.add(new Option(label, name, false, name === chart));
      const shape = `${scene.panels.length} ${!!scene.view}`;
      if (layout !== shape) build((layout = shape));
      setText(note, scene.note);
      setText(code, scene.code);
      refresh();
      root.dataset.run = +root.dataset.run + 1;
    },
    showBand(newBand) {
      band = newBand;
      refresh();
      if (band.bands && band.id === scene.id) root.dataset.luck = root.dataset.run;
    },
    // What a reader has chosen on the player itself, for another window to copy.
    view: () => ({ playing, t, selected, zoom, speed: speed.value, chart: second.value, code: !code.hidden }),
    setView(view) {
      [t, rested, speed.value, second.value] = [Math.min(last, view.t), 0, view.speed, view.chart];
      zoomer.setAttribute("aria-pressed", (zoom = view.zoom));
      coder.setAttribute("aria-pressed", !(code.hidden = !view.code));
      setPlaying(view.playing);
      select(view.selected);
    },
    onKey,
    actionFor,
    pause: () => setPlaying(false),
    holdStill: () => (heldUntil = performance.now() + HOLD),
    showError: (text) => setText(alert, text),
    destroy() {
      cancelAnimationFrame(request);
      for (const observer of [watcher, resizer, themer]) observer.disconnect();
    },
  };
}
