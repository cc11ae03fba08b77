// The page's two Pythons. One answers the sliders.
// The other does the slow work, bands and checks, and so never delays them.

const lesson = JSON.parse(document.querySelector("#lesson").textContent);
const reader = { typedId: "" }; // every request carries the ID, since the reader's own numbers come from it

// Starts a worker with Python and the lesson's code in it. `onAnswer` is given each of its answers.
function startWorker(onAnswer) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  const runtime = new URL(document.body.dataset.runtime, location.href).href;
  const { code, explorers, personal, solutions } = lesson;
  worker.postMessage({ runtime, code, explorers, personal, solutions });
  worker.onmessage = ({ data }) => onAnswer(JSON.parse(data));
  worker.onerror = () => onAnswer({ error: "Python could not start in this browser.", broken: true });
  return worker;
}

// A Python that does one job at a time. Each job has an `owner`, an element of the page, by which it can be stopped.
function createPython() {
  let worker = null;
  let currentJob = null;
  let waitingJobs = [];

  // Starts the worker, unless it is running.
  function start() {
    if (!worker) worker = startWorker(finishJob);
  }

  // Sends the next job to the worker, if that is free.
  function startNextJob() {
    if (currentJob || waitingJobs.length === 0) return;
    start();
    currentJob = waitingJobs.shift();
    worker.postMessage(JSON.stringify(currentJob.request));
  }

  // Gives the current job its answer, and goes on to the next. An answer that is `broken` also ends the worker.
  function finishJob(answer) {
    if (answer.broken) {
      worker.terminate();
      worker = null;
    }
    currentJob?.resolve(answer);
    currentJob = null;
    startNextJob();
  }

  // Adds a job, and returns a promise of its answer.
  function ask(owner, request) {
    return new Promise((resolve) => {
      waitingJobs.push({ owner, request: { ...request, typed_id: reader.typedId }, resolve });
      startNextJob();
    });
  }

  // Ends an owner's jobs. A static host cannot let us interrupt Python, so an endless loop ends with its worker.
  function stop(owner) {
    const stopped = { error: "Stopped.", stopped: true };
    for (const job of waitingJobs) {
      if (job.owner === owner) job.resolve(stopped);
    }
    waitingJobs = waitingJobs.filter((job) => job.owner !== owner);
    if (currentJob?.owner !== owner) return;
    finishJob({ ...stopped, broken: true });
    start();
  }

  return { start, ask, stop };
}

const quickPython = createPython();
const slowPython = createPython();
