// Printing. print.css does most of it; a style sheet cannot open a fold, or copy an answer.

// Opens the folds that belong on paper, and writes out the reader's answers. After printing, undoes that.
function layOutForPrinting(withSolutions) {
  const tells = (fold) => Boolean(fold.closest("[data-tells]"));
  const folds = [...document.querySelectorAll("main details")].filter((fold) => !fold.closest(".folded"));
  const wasOpen = folds.map((fold) => fold.open);
  for (const fold of folds) fold.open = withSolutions || !tells(fold);
  document.body.classList.toggle("with-solutions", withSolutions);

  const typed = typedAnswers();
  const answers = [];
  for (const part of exerciseParts()) {
    if (withSolutions && typed[part.dataset.cell]) {
      answers.push(element("pre", "highlight on-paper", part, `# Your answer\n${typed[part.dataset.cell]}`));
    }
  }

  function layOutForScreen() {
    folds.forEach((fold, k) => (fold.open = wasOpen[k]));
    for (const answer of answers) answer.remove();
  }
  addEventListener("afterprint", layOutForScreen, { once: true });
}

function openPrinting(controls) {
  const withSolutions = controls.querySelector("input");
  controls.querySelector("button").onclick = () => print();
  addEventListener("beforeprint", () => layOutForPrinting(withSolutions.checked));
  controls.hidden = false;
}
