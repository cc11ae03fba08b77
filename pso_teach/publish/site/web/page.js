// Brings a lesson's page to life. The scripts before this one have the parts; build.py lists them.

const allOf = (selector) => [...document.querySelectorAll(selector)];

for (const host of allOf(".step .pso-demo")) createStep(host, dataIn(host).step);
for (const part of allOf(".sign")) openSignBox(part);
showAllOwnNumbers();
for (const part of allOf(".listing, .code, .explorer")) {
  const cell = Number(part.dataset.cell);
  if (ready.workshops[cell]) {
    addEditButton(part, openWorkshop);
  } else if (ready.runnable.includes(cell) || (ready.demos[cell] && !ready.demos[cell].menus)) {
    addEditButton(part, openCell);
  }
}
for (const keeping of allOf(".keeping")) openKeeping(keeping);
document.querySelector(".yours").hidden = false;
openPrinting(document.querySelector(".printing"));
addScratchBox(document.querySelector(".scratch"));

// The first swarm has the line to itself, and the editors and Python load after it.
const explorersOpened = openExplorers(allOf(".explorer").filter((part) => !isPersonal(part)));
for (const part of exerciseParts()) Promise.race([explorersOpened, untilInView(part)]).then(() => openExercise(part));
