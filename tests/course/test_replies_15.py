"""Lesson 15: a check accepts other right answers than the lesson's, and its advice leads to one."""

import itertools
import math

import numpy as np
import pytest

from pso_teach import check


def test_a_settling_time_may_be_found_with_arrays():
    def settling_time(t, y):
        outside = np.flatnonzero(abs(y - 1) > 0.05)
        first = outside[-1] + 1 if len(outside) else 0
        return np.append(t, math.inf)[first]

    assert check("15.1", settling_time)


def test_the_first_time_near_the_target_is_not_the_settling_time():
    reply = check("15.1", lambda t, y: t[np.argmax(abs(y - 1) <= 0.05)])
    assert "then leaves" in reply.text


def test_the_weights_may_be_in_any_order():
    def unpack(x, inputs, hidden, outputs):
        first, second = np.split(x[::-1], [(inputs + 1) * hidden])
        first = first.reshape(inputs + 1, hidden)
        second = second.reshape(hidden + 1, outputs)
        return first[1:], first[0], second[1:], second[0]

    assert check("15.2", unpack)


def choosing_then_measuring(each, fresh):
    """An answer to 15.5 that measures each recipe so often, and then the winner again."""

    def final_answer(measure, recipes):
        best = min(np.array(recipes), key=lambda x: sum(measure(x) for _ in range(each)))
        return best, sum(measure(best) for _ in range(fresh)) / fresh

    return final_answer


@pytest.mark.slow
@pytest.mark.parametrize(("each", "fresh"), list(itertools.product([1, 2, 4, 6, 9, 10], [1, 5, 10, 40])))
def test_an_honest_report_is_never_called_biased_and_its_advice_is_true(each, fresh):
    reply = check("15.5", choosing_then_measuring(each, fresh))
    if 10 * each + fresh > 100:
        assert "only 100" in reply.text
    elif each < 4:
        assert "several times" in reply.text
    elif fresh < 10:
        assert "at least 10 more" in reply.text
    else:
        assert reply
