// The page's two Pythons. The quick one answers the sliders.
// The slow one makes the bands, and runs the reader's own code, so that those delay no slider.

const lesson = JSON.parse(document.querySelector("#lesson").textContent);
const reader = { typedId: "" }; // every request carries the ID, since the reader's own numbers come from it
const STOPPED = { error: "Stopped.", stopped: true };

// A Python that does one job at a time. Each job has an `owner`, an element of the page, by which it can be stopped.
function createPython() {
  let worker = null;
  let isReady = false;
  let currentJob = null;
  let waitingJobs = [];

  // Starts the worker, unless it is running.
  function start() {
    if (worker) return;
    worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    const runtime = new URL(document.body.dataset.runtime, location.href).href;
    worker.postMessage({ runtime, program: lesson.program });
    worker.onmessage = ({ data }) => takeMessage(data);
    worker.onerror = () => takeMessage({ failure: "its script did not load" });
  }

  function takeMessage(message) {
    if (message.isReady) isReady = true;
    if (message.progress) currentJob?.onProgress(message.progress);
    if (message.answer) finishJob(JSON.parse(message.answer));
    if (message.failure) {
      endWorker();
      finishJob({ error: `Python could not run here (${message.failure}). Reload the page.` });
    }
  }

  function endWorker() {
    worker.onmessage = null;
    worker.terminate();
    worker = null;
    isReady = false;
  }

  // Sends the next job to the worker, if that is free.
  function startNextJob() {
    if (currentJob || waitingJobs.length === 0) return;
    start();
    currentJob = waitingJobs.shift();
    worker.postMessage(JSON.stringify(currentJob.request));
  }

  // Gives the current job its answer, and goes on to the next.
  function finishJob(answer) {
    currentJob?.resolve(answer);
    currentJob = null;
    startNextJob();
  }

  // Adds a job, and returns a promise of its answer. One that is `spare` lets all later jobs go first.
  function ask(owner, request, { onProgress = () => {}, spare = false } = {}) {
    return new Promise((resolve) => {
      waitingJobs.push({ owner, request: { ...request, typed_id: reader.typedId }, onProgress, spare, resolve });
      waitingJobs.sort((one, other) => one.spare - other.spare);
      startNextJob();
    });
  }

  // Drops an owner's jobs that have not begun.
  function forget(owner) {
    for (const job of waitingJobs) {
      if (job.owner === owner) job.resolve(STOPPED);
    }
    waitingJobs = waitingJobs.filter((job) => job.owner !== owner);
  }

  // Ends an owner's jobs. A static host cannot let us interrupt Python, so an endless loop ends with its worker.
  function stop(owner) {
    forget(owner);
    if (currentJob?.owner !== owner) return;
    endWorker();
    finishJob(STOPPED);
    start();
  }

  return { start, ask, forget, stop, isReady: () => isReady };
}

const quickPython = createPython();
const slowPython = createPython();
