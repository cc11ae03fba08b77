"""Every exercise, from the notebook's own text: its blank, its solution, and each mistake that it names.

An exercise is a cell tagged `exercise`, then cells tagged `check`, `hint` and `solution`. It may use the cells tagged
`setup` before it. A mistake, in the solution's metadata, is an edit to the solution and words from the reply.
"""

import re
from types import SimpleNamespace

import pytest

from pso_teach import check, fast
from pso_teach.course.lessons import notebooks_in, read, shipped, tags
from pso_teach.engine import compiling
from tests.support import LESSON_NUMBERS


def exercises_in(path):
    """Yield each exercise of a notebook, with the text of its cells."""
    cells = read(path).cells
    for k, cell in enumerate(cells):
        if "exercise" in tags(cell):
            checker, hint, solution = cells[k + 1 : k + 4]
            assert [tags(checker), tags(hint), tags(solution)] == [{"check"}, {"hint"}, {"solution"}]
            yield SimpleNamespace(
                name=re.search(r'check\("([\d.]+)"', checker.source)[1],
                lesson=int(path.name[:2]),
                setup="\n".join(earlier.source for earlier in cells[:k] if "setup" in tags(earlier)),
                blank=cell.source,
                check=checker.source,
                folded=[hint.source, solution.source],
                solutions=re.findall(r"```python\n(.*?)```", solution.source, re.DOTALL),
                mistakes=solution.metadata.get("mistakes", []),
            )


def all_exercises():
    for path in notebooks_in(shipped()):
        yield from exercises_in(path)


EXERCISES = list(all_exercises())
WITH_FUNCTIONS = [exercise for exercise in EXERCISES if "def " in exercise.solutions[0]]
each = pytest.mark.parametrize("exercise", EXERCISES, ids=lambda exercise: exercise.name)


def reply_to(exercise, answer):
    """Run the set-up and an answer, and give the reply of the exercise's check."""
    names = {"__name__": "student"}
    exec(exercise.setup, names)
    exec(answer, names)
    return eval(exercise.check, names)


@each
def test_the_solution_passes(exercise):
    assert exercise.solutions
    for solution in exercise.solutions:
        reply = reply_to(exercise, solution)
        assert reply, reply
        assert reply.status == "right", reply


@pytest.mark.parametrize("exercise", WITH_FUNCTIONS, ids=lambda exercise: exercise.name)
def test_the_check_compiles_no_answer_even_if_it_is_marked(exercise, monkeypatch):
    names = {"__name__": "student", "fast": fast}
    exec(exercise.setup, names)
    exec(re.sub(r"(?m)^( *)def ", r"\1@fast\n\g<0>", exercise.solutions[0]), names)
    asked_for = []
    monkeypatch.setattr(compiling, "_compiled", lambda move, objective, wait: asked_for.extend([move, objective]))
    assert eval(exercise.check, names)
    assert all(snapshot.shipped for snapshot in asked_for)


@each
def test_the_blank_does_not(exercise):
    is_a_bug_hunt = "..." not in exercise.blank and "NotImplementedError" not in exercise.blank
    reply = reply_to(exercise, exercise.blank)
    assert not reply
    assert reply.status == ("wrong" if is_a_bug_hunt else "blank")


@each
def test_each_named_mistake_gets_its_message(exercise):
    assert exercise.mistakes
    for mistake in exercise.mistakes:
        assert mistake["old"] in exercise.solutions[0]
        reply = reply_to(exercise, exercise.solutions[0].replace(mistake["old"], mistake["new"]))
        assert not reply, (mistake, reply)
        assert reply.status == "wrong", (mistake, reply)
        assert mistake["says"] in reply.text, (mistake, reply)


@each
def test_the_hint_and_the_solution_are_folded(exercise):
    assert all(text.startswith("<details>") and text.endswith("</details>") for text in exercise.folded)


def test_there_are_enough_and_no_number_is_left_out():
    assert len(EXERCISES) >= 40
    for lesson in LESSON_NUMBERS[1:]:
        names = [exercise.name for exercise in EXERCISES if exercise.lesson == lesson]
        assert len(names) >= 3
        assert sorted(names) == [f"{lesson}.{k + 1}" for k in range(len(names))]


NONSENSE = {"None": None, "words": "words", "3": 3, "empty": [], "print": print, "raises": lambda *_: 1 / 0}
RIGHT_BY_CHANCE = {("1.1", "3")}  # the particle does land on 3


@pytest.mark.parametrize("kind", NONSENSE)
@each
def test_nonsense_is_wrong_and_is_told_why(exercise, kind):
    number_of_answers = exercise.check.count(",")
    answers = [NONSENSE[kind]] * number_of_answers
    reply = check(exercise.name, *answers)
    assert reply.status == ("right" if (exercise.name, kind) in RIGHT_BY_CHANCE else "wrong"), reply
    assert len(reply.text.split()) >= 5, reply
    if reply.text.startswith("Trying your answer raised"):
        # Any other error, such as a NameError, would be the check's own fault, blamed on the student.
        error = re.match(r"Trying your answer raised (\w+).*?: \S", reply.text)[1]
        assert error in ("TypeError", "ValueError") or (error, kind) == ("ZeroDivisionError", "raises"), reply
        assert error != "TypeError" or callable(NONSENSE[kind]), reply  # any other wrong kind is told what it takes


@pytest.mark.parametrize(
    ("name", "answers", "text"),
    [
        ("1.2", [0.3], "1.2 takes w, c1 and c2. Give it 3 values, not 1."),
        ("1.2", [(0.3, 1, 1.5)], "1.2 takes w, c1 and c2. Give it 3 values, not 1."),
        ("2.1", [], "2.1 takes mean and median. Give it 2 values, not 0."),
        ("1.1", [3, 3], "1.1 takes new_x. Give it 1 value, not 2."),
        ("1.2", [0.3, "1", 1.5], "1.2 takes w, c1 and c2. c1 should be one number, but it is '1'."),
        ("1.3", [0.5], "1.3 takes new_velocity. Give the function itself, with no brackets after its name, not 0.5."),
    ],
)
def test_the_reply_says_what_an_exercise_takes(name, answers, text):
    reply = check(name, *answers)
    assert (reply.status, reply.text) == ("wrong", text)


@each
def test_too_few_or_too_many_answers_are_told_what_it_takes(exercise):
    wanted = exercise.check.count(",")
    for count in wanted - 1, wanted + 1:
        assert check(exercise.name, *[1] * count).text.startswith(f"{exercise.name} takes ")


def test_an_unknown_exercise_is_refused():
    with pytest.raises(ValueError, match="exercise='1.99'"):
        check("1.99", 0)
