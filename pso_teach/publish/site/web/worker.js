// Python, off the page's thread. The first message names the files and the lesson; each later one is a request.
// It sends {answer} for each request, and {progress} while it works on one.

const SITE_PACKAGES = "/lib/python3.14/site-packages";
// Its last line is its result: a function that takes the lesson, and gives the function that answers requests.
const START_UP_CODE = `
import gc, json, os, sys
gc.disable()  # imports make little garbage
os.environ["TQDM_DISABLE"] = "1"  # no advice on compiling
from pso_teach.publish.site.in_page.absent import Finder
sys.meta_path.append(Finder())
from pso_teach.publish.site.in_page.requests import Page
gc.freeze()
gc.enable()
lambda program, tell: Page(**json.loads(program), tell=tell).answer`;

// Downloads a file.
async function download(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave ${response.status}`);
  return response;
}

// Loads Python from the folder `runtime`. Its loader would wait for ever if its WebAssembly failed, so we watch that.
function loadPython(runtime) {
  return new Promise((resolve, reject) => {
    const instantiate = WebAssembly.instantiateStreaming;
    const headers = { "Content-Type": "application/wasm" }; // many hosts give another type
    WebAssembly.instantiateStreaming = async (coming, imports) => {
      try {
        return await instantiate(new Response((await coming).body, { headers }), imports);
      } catch (error) {
        reject(error);
        throw error;
      }
    };
    Promise.all([import(`${runtime}pyodide.js`), import(`${runtime}pyodide.asm.js`)])
      .then(([{ loadPyodide }, compiled]) =>
        loadPyodide({ indexURL: runtime, packageBaseUrl: runtime, createPyodideModule: compiled.default }),
      )
      .then(resolve, reject);
  });
}

// Starts Python with the package and the lesson. Returns the function that answers a request.
async function start({ runtime, program }) {
  const bytesOf = async (url) => (await download(url)).arrayBuffer();
  const downloads = [bytesOf(`${runtime}libraries.zip`), bytesOf("package.zip")];
  const [python, ...archives] = await Promise.all([loadPython(runtime), ...downloads]);
  for (const archive of archives) python.unpackArchive(archive, "zip", { extractDir: SITE_PACKAGES });
  const openLesson = python.runPython(START_UP_CODE);
  return openLesson(JSON.stringify(program), (words, share) => postMessage({ progress: { words, share } }));
}

let started; // the promise that `start` gave
onmessage = async ({ data }) => {
  try {
    if (started) {
      const answerTo = await started;
      postMessage({ answer: answerTo(data) });
    } else {
      started = start(data);
      await started;
      postMessage({ isReady: true });
    }
  } catch (error) {
    postMessage({ failure: error.message });
  }
};
