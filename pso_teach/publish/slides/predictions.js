// The slide with a prediction's options has one more step, which opens the right one.

// Opens or closes the right option of the slide on the screen, as that step says.
function showAnswers() {
  for (const step of Reveal.getCurrentSlide()?.querySelectorAll(".answer-step") ?? []) {
    const isRevealed = step.classList.contains("visible");
    const options = step.parentElement;
    options.classList.toggle("revealed", isRevealed);
    for (const option of options.querySelectorAll("details")) option.open = isRevealed && isRightOption(option);
  }
}

// The reason under the right option begins with this word.
function isRightOption(option) {
  return option.querySelector("summary + p > strong")?.textContent === "Right.";
}

// Follows the steps, in whichever way they are reached.
function watchPredictions() {
  for (const type of ["slidechanged", "fragmentshown", "fragmenthidden"]) Reveal.on(type, showAnswers);
  showAnswers();
}
