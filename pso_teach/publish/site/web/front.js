// Shows the reader's progress on the front page.

// Fills in one lesson's card. Returns when the reader last worked on it, or undefined.
function showProgress(card) {
  const keys = JSON.parse(card.dataset.exercises);
  const records = recordsOf(card.dataset.notebook);
  const { answers } = records.answers.read();
  const notes = records.notes.read();
  const answered = keys.filter((key) => answers[key] !== undefined);
  const right = answered.filter((key) => notes.right[key] === answers[key]);

  const done = card.querySelector(".done");
  done.replaceChildren();
  for (const key of keys) {
    const dot = element("i", "", done);
    if (answered.includes(key)) dot.className = right.includes(key) ? "right" : "answered";
  }
  if (answered.length > 0) {
    done.append(` ${answered.length} of ${keys.length} answered, ${right.length} right`);
    return notes.changed ?? 0;
  }
  if (keys.length > 0) done.append(keys.length === 1 ? " 1 exercise" : ` ${keys.length} exercises`);
  return undefined;
}

// Fills in every card, and points the first link at the lesson that the reader worked on last.
function showAllProgress() {
  let latest = -1;
  for (const card of document.querySelectorAll(".contents li")) {
    const time = showProgress(card);
    if (time === undefined || time < latest) continue;
    latest = time;
    const title = card.querySelector("h2 a");
    const begin = document.querySelector(".begin a");
    begin.href = title.href;
    begin.textContent = `Go on with ${title.textContent}`;
  }
}

showAllProgress();
for (const type of ["pageshow", "storage"]) addEventListener(type, showAllProgress); // after Back, or in another tab
