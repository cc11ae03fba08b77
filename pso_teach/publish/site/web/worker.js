// Python, off the page's thread. The first message names the files and the lesson; each later one is a request.

const SITE_PACKAGES = "/lib/python3.14/site-packages";
// Its last line is its result: a function that takes the lesson, and gives the function that answers requests.
const START_UP_CODE = `
import gc, json, os, sys
gc.disable()  # imports make little garbage
os.environ["TQDM_DISABLE"] = "1"
from pso_teach.publish.site.in_page.absent import Finder
sys.meta_path.append(Finder())
from pso_teach.publish.site.in_page.requests import Page
gc.freeze()
gc.enable()
lambda lesson: Page(*json.loads(lesson)).answer`;

// Downloads a file, as an ArrayBuffer.
async function fetchBytes(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave ${response.status}`);
  return response.arrayBuffer();
}

// Loads Python from the folder `runtime`.
async function loadPython(runtime) {
  const [loader, compiled] = await Promise.all([import(`${runtime}pyodide.js`), import(`${runtime}pyodide.asm.js`)]);
  return loader.loadPyodide({ indexURL: runtime, packageBaseUrl: runtime, createPyodideModule: compiled.default });
}

// Starts Python with the package and the lesson. Returns the function that answers a request.
async function start({ runtime, code, explorers, personal, solutions }) {
  // The archives download while Python loads.
  const downloads = Promise.all([fetchBytes(`${runtime}libraries.zip`), fetchBytes("package.zip")]);
  const python = await loadPython(runtime);
  const archives = await downloads;
  for (const archive of archives) python.unpackArchive(archive, "zip", { extractDir: SITE_PACKAGES });
  const openLesson = python.runPython(START_UP_CODE);
  return openLesson(JSON.stringify([code, explorers, personal, solutions]));
}

let started; // the promise that `start` gave
onmessage = async ({ data }) => {
  if (!started) {
    started = start(data);
    return;
  }
  try {
    const answerTo = await started;
    postMessage(answerTo(data));
  } catch (error) {
    const text = `Python could not run here (${error.message}). Reload the page.`;
    postMessage(JSON.stringify({ error: text, broken: true }));
  }
};
