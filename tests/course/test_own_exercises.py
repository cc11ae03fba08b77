"""`@exercise`, `sign` and `own_numbers`, as a notebook sees them."""

import subprocess
import sys

import numpy as np
import pytest

from pso_teach import algorithms, check, compare, exercise, marked_later, own_numbers, problems, sign
from pso_teach.course.exercises import judges
from tests.course.test_exercises import EXERCISES


def clamp(v, vmax):
    return max(-vmax, min(v, vmax))


@pytest.fixture
def a_judge():
    @exercise("A.1")
    def _(clamp):
        if clamp(7, 2) != 2:
            raise AssertionError("Too <fast>.")  # pytest would add its own words to an assert's
        return "Well done."


def test_a_failed_assert_is_the_reply(a_judge):
    def unfinished(v, vmax):
        raise NotImplementedError

    assert repr(check("A.1", clamp)) == "✓ Right. Well done."
    assert repr(check("A.1", max)) == "✗ Not yet. Too <fast>."
    assert "&lt;fast&gt;" in check("A.1", max)._repr_html_()
    assert [check("A.1", answer).status for answer in (..., unfinished)] == ["blank", "blank"]


def test_an_assert_in_the_answer_is_not_taken_for_the_judges(a_judge):
    def fussy(v, vmax):
        assert v < 0, "mine"

    assert check("A.1", fussy).text.startswith("Trying your answer raised AssertionError in fussy")


def test_an_assert_without_a_message_is_quoted(tmp_path):
    (script := tmp_path / "judge.py").write_text("@exercise('A.1')\ndef _(x):\n    assert x > 2\n")
    exec(compile(script.read_text(), script, "exec"), {"exercise": exercise})
    assert check("A.1", 1).text == "It fails a test in the judge, at `assert x > 2`."


def test_a_judge_may_return_its_test_and_take_any_number_of_answers():
    exercise("A.1")(lambda x, *more: np.isclose(x + sum(more), 3))
    assert [check("A.1", *answers).status for answers in ([3], [1, 2], [1], [])] == ["right", "right", "wrong", "wrong"]


def test_a_notebooks_judge_replaces_the_courses():
    exercise("1.1")(lambda x: x == 5)
    assert check("1.3", ...).status == "blank"  # this loads lesson 1's judges
    assert check("1.1", 5) and not check("1.1", 3)


def test_with_a_secret_judge_nothing_is_right(a_judge):
    for name in "A.1", "Q.1", "1.1":
        marked_later(name)
    replies = [check("A.1", clamp), check("A.1", max), check("Q.1", 4), check("Q.1", ...)]
    replies += [check("1.1", 3), check("1.1", 4)]
    assert [reply.status for reply in replies] == ["later", "wrong", "later", "blank", "later", "wrong"]
    assert not any(replies)


def test_a_judge_that_could_not_work_is_refused():
    with pytest.raises(TypeError, match="name in quotes"):
        exercise(clamp)
    with pytest.raises(TypeError, match="as an argument"):
        exercise("A.1")(lambda: None)


@pytest.mark.slow
def test_a_python_without_asserts_is_refused():
    program = "from pso_teach import exercise; exercise('A.1')"
    assert b"skips asserts" in subprocess.run([sys.executable, "-O", "-c", program], capture_output=True).stderr


def test_the_course_has_a_judge_for_each_exercise_and_no_other():
    assert all(judges.of_the_course(each.name) for each in EXERCISES)
    assert set(judges.COURSE) == {each.name for each in EXERCISES}


@pytest.mark.parametrize("typed", ["007a", " 007a\n", "００７ａ", "\u200b007a\u00a0", "007A"])
def test_an_id_gives_the_same_numbers_however_it_is_typed(typed):
    assert sign(typed).student.lower() == "007a"
    assert own_numbers("A.1").bit_generator.random_raw() == 16789318363924691574  # handed-in notebooks depend on it


def test_other_students_and_other_exercises_get_other_numbers():
    numbers = set()
    for student in "007", "07", 7:
        sign(student)
        numbers |= {own_numbers(name).random() for name in ("A.1", "A.2")}
    assert len(numbers) == 6


@pytest.mark.parametrize("typed", ["=1+1", "<b>", "-1", "a" * 200, None, 1.5])
def test_what_is_no_id_is_refused_and_leaves_the_notebook_unsigned(typed, capsys):
    sign("007")
    with pytest.raises((ValueError, TypeError), match="ID"):
        sign(typed)
    own_numbers("A.1")
    assert "not signed yet" in capsys.readouterr().out


@pytest.mark.parametrize("made_up", [range, lambda n: np.linspace(0, 1, n), lambda n: -1 - np.arange(n)])
def test_made_up_final_values_are_wrong(made_up):
    assert "are not final values" in check("2.2", made_up).text


def test_a_part_of_a_contest_is_named_clearly():
    contest = compare({"plain": algorithms.pso, "other": algorithms.gcpso}, problems.sphere(), runs=3, iterations=2)
    assert check("2.5", contest.score("plain")).text.endswith("Give what `compare` returns, not a table.")
    assert check("2.5", contest.on(contest.problems[0])).text.endswith("not a value of type dict.")


def test_a_classic_may_be_given_by_its_full_name():
    assert all(check("12.2", name) for name in ("Standard PSO 2011", "standard_pso_2011", "SPSO-2011"))
    assert "bell curve" in check("12.2", "Bare-bones PSO").text
    assert "exemplar" in check("12.2", "Comprehensive learning PSO").text
