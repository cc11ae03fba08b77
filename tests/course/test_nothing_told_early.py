"""A lesson gives no answer before its reader has tried, and its words about luck are the player's."""

import re

import pytest

from pso_teach.course.lessons import notebooks_in, read, shipped, tags

each_lesson = pytest.mark.parametrize("path", notebooks_in(shipped()), ids=lambda path: path.stem)

QUESTION = "**Predict.**"
OFFERED = re.compile(r"(?m)^> - \*\*([A-Z])\.\*\* (.+)$")
FOLDED = re.compile(
    r"(?s)<details><summary><b>([A-Z])\.</b> (.+?)</summary>\n\n\*\*(Right|No)\.\*\* (.+?)\n\n</details>"
)


def slide_type(cell):
    return cell.metadata.get("slideshow", {}).get("slide_type")


def predictions_in(path):
    """Yield each question's cell, the cells between it and its answers, and the answers' cell."""
    cells = read(path).cells
    questions = [k for k, cell in enumerate(cells) if QUESTION in cell.source]
    answers = [k for k, cell in enumerate(cells) if "prediction" in tags(cell)]
    for question, answer in zip(questions, answers, strict=True):
        yield cells[question], cells[question + 1 : answer], cells[answer]


@each_lesson
def test_each_prediction_offers_options_and_folds_a_reason_under_each(path):
    found = list(predictions_in(path))
    assert found
    for question, between, answers in found:
        offered = OFFERED.findall(question.source)
        folded = FOLDED.findall(answers.source)
        assert "".join(letter for letter, _ in offered) in ("AB", "ABC", "ABCD"), question.source
        assert [(letter, text) for letter, text, _, _ in folded] == offered
        assert [verdict for _, _, verdict, _ in folded].count("Right") == 1, answers.source
        assert FOLDED.sub("", answers.source).strip() == "Open the option that you chose.", answers.source
        assert any(cell.cell_type == "code" for cell in between), question.source
        assert slide_type(answers) == ("skip" if slide_type(question) in ("skip", "notes") else "slide")


@each_lesson
def test_an_option_has_no_markup_since_a_summary_shows_none(path):
    for question, _, _ in predictions_in(path):
        for _, text in OFFERED.findall(question.source):
            assert not set(text) & set("$`*<"), text


def test_neither_the_place_nor_the_length_of_an_option_gives_it_away():
    letters = []
    longest = []
    for path in notebooks_in(shipped()):
        for _, _, answers in predictions_in(path):
            options = FOLDED.findall(answers.source)
            ((letter, text),) = [(letter, text) for letter, text, verdict, _ in options if verdict == "Right"]
            letters.append(letter)
            longest.append(len(text) == max(len(option[1]) for option in options))
    assert max(map(letters.count, "ABCD")) < len(letters) / 2
    assert sum(longest) < len(longest) / 2


@each_lesson
def test_no_reply_is_saved(path):
    assert not any(cell.outputs for cell in read(path).cells if "check" in tags(cell))


@each_lesson
def test_each_word_about_a_pictured_runs_luck_is_claimed(path):
    """The claim is a line with `.luck == "lucky"`, which ends with a comment that names the text cell's ID."""
    cells = read(path).cells
    claims = "\n".join(cell.source for cell in cells if "claims" in tags(cell))
    for cell in cells:
        if cell.cell_type != "markdown" or cell.metadata.get("luck") == "in general":
            continue
        for word in re.findall(r"\b(?:un)?lucky\b|\bordinary(?= (?:run|one)\b)", cell.source.lower()):
            assert re.search(rf'\.luck == "{word}".*# .*{cell.id}', claims), (cell.id, word)
