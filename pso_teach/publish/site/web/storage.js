// What a reader has done in a lesson. It stays in this browser, in two records.
//
// The answers: {"version": 1, "answers": {exercise: code}}.
// The notes: {"version": 1, "right": {exercise: the code that was right}, "earlier": {exercise: [replaced code]},
//             "scratch": code, "changed": time, "downloaded": time}. Times are in milliseconds since 1970.

const RECORD_VERSION = 1;
const SITE_FOLDER = new URL(".", location.href).pathname;

// One record in localStorage. Each use reads it afresh, since another tab may have changed it.
// If the browser keeps nothing, or holds what is not ours to replace, the record lives in this page alone.
function createRecord(place, empty) {
  let unsaved = null;

  function readStored() {
    const stored = JSON.parse(localStorage.getItem(place)) ?? { version: RECORD_VERSION };
    if (stored.version !== RECORD_VERSION) throw new Error(`what is stored has format version ${stored.version}`);
    return { ...structuredClone(empty), ...stored };
  }

  function read() {
    try {
      return unsaved ?? readStored();
    } catch {
      return { version: RECORD_VERSION, ...structuredClone(empty) };
    }
  }

  // Lets `edit` change the record. Returns why it could not be stored, or "".
  function change(edit) {
    const record = read();
    edit(record);
    try {
      readStored();
      localStorage.setItem(place, JSON.stringify(record));
      unsaved = null;
      return "";
    } catch (error) {
      unsaved = record;
      return error.message;
    }
  }

  return { read, change };
}

// The two records of a notebook.
function recordsOf(notebookName) {
  return {
    answers: createRecord(`pso-teach ${SITE_FOLDER}${notebookName}`, { answers: {} }),
    notes: createRecord(`pso-teach notes ${SITE_FOLDER}${notebookName}`, { right: {}, earlier: {} }),
  };
}
