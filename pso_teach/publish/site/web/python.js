// The page's two Pythons. One answers the sliders. The other does the slow work, bands and checks, and so never delays them.

const lesson = JSON.parse(document.querySelector("#lesson").textContent);

function createPython() {
  let worker, current, jobs = [];

  function start() {
    worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    const { code, explorers } = lesson;
    worker.postMessage({ runtime: new URL(document.body.dataset.runtime, location.href).href, code, explorers });
    worker.onmessage = ({ data }) => finish(JSON.parse(data));
    worker.onerror = () => finish({ error: "Python could not start in this browser.", broken: true });
  }
  function finish(answer) {
    if (answer.broken) worker = void worker.terminate();
    current?.resolve(answer);
    current = null;
    next();
  }
  function next() {
    if (current || !jobs.length) return;
    if (!worker) start();
    current = jobs.shift();
    worker.postMessage(JSON.stringify(current.request));
  }
  return {
    start: () => worker || start(),
    ask: (owner, request) => new Promise((resolve) => next(jobs.push({ owner, request, resolve }))),
    // A static host cannot let us interrupt Python, so an endless loop ends with its worker.
    stop(owner) {
      const stopped = { error: "Stopped.", stopped: true };
      jobs = jobs.filter((job) => job.owner !== owner || job.resolve(stopped));
      if (current?.owner !== owner) return;
      finish({ ...stopped, broken: true });
      if (!worker) start();
    },
  };
}

const quick = createPython(), slow = createPython();
