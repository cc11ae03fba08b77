// Python, off the page's thread. The first message names the files and the lesson; each later one is a request.

async function start({ runtime, code, explorers }) {
  const bytes = async (url) => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`${url} gave ${response.status}`);
    return response.arrayBuffer();
  };
  const archives = Promise.all([`${runtime}libraries.zip`, "package.zip"].map(bytes));
  const [{ loadPyodide }, module] = await Promise.all([import(`${runtime}pyodide.js`), import(`${runtime}pyodide.asm.js`)]);
  const python = await loadPyodide({ indexURL: runtime, packageBaseUrl: runtime, createPyodideModule: module.default });
  for (const archive of await archives) python.unpackArchive(archive, "zip", { extractDir: "/lib/python3.14/site-packages" });
  const open = python.runPython(`
import gc, json, os, sys
gc.disable()  # imports make little garbage
os.environ["TQDM_DISABLE"] = "1"
from pso_teach.publish.site.in_page.absent import Finder
sys.meta_path.append(Finder())
from pso_teach.publish.site.in_page.requests import Page
gc.freeze()
gc.enable()
lambda lesson: Page(*json.loads(lesson)).answer`);
  return open(JSON.stringify([code, explorers]));
}

let ready;
onmessage = async ({ data }) => {
  if (!ready) return (ready = start(data));
  try {
    postMessage((await ready)(data));
  } catch (error) {
    postMessage(JSON.stringify({ error: `Python could not run here (${error.message}). Reload the page.`, broken: true }));
  }
};
