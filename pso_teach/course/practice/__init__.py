"""`drill`: a table to work by hand, with new friendly numbers each time."""

import itertools
import random
import secrets

from pso_teach.course.practice.question import Question
from pso_teach.machinery import checks

TENTHS = [k / 10 for k in range(1, 10)]


def drill(number: int | None = None) -> Question:
    """Make a question as in an exam: three particles in 1-D, and two iterations to work by hand.

    Each call gives a new one. Its heading shows its `number`, and that number gives the same question again.
    `question.check(table)` finds the first wrong cell of your table, and `question.solution()` gives the right one.

    >>> from pso_teach import drill
    >>> question = drill(7)
    >>> bool(question.check(question.solution().round(2)))
    True
    """
    number = 1 + secrets.randbelow(99_999) if number is None else checks.whole("number", number, 0)
    rng = random.Random(number)
    while True:
        question = _random_question(rng, number)
        if _is_instructive(question):
            return question


def _random_question(rng: random.Random, number: int) -> Question:
    """With these numbers, no position or velocity has more than two decimals."""
    c1, c2 = rng.sample([1, 2], 2)
    r = rng.sample(TENTHS, 4)
    return Question(
        title=f"Question {number}",
        maximize=rng.random() < 0.5,
        centre=rng.choice([-3, -2, -1, 1, 2, 3]),
        height=rng.choice([1, 2, 3, 5]),
        x=rng.sample(range(-6, 7), 3),
        v=rng.sample([-3, -2, -1, 1, 2, 3], 3),
        w=0.5,
        c1=c1,
        c2=c2,
        r1=r[:2],
        r2=r[2:],
    )


def _is_instructive(question: Question) -> bool:
    """Whether it has no near tie, a personal best that stays and one that moves, and a new global best."""
    rows = question.rows
    start = rows[:3]
    after_one = rows[3:6]
    values = sorted(row.value for row in rows)
    has_a_tie = any(higher - lower < 0.05 for lower, higher in itertools.pairwise(values))
    on_own_best = {row.pbest == row.x for row in after_one}
    is_small = all(abs(row.x) < 10 for row in rows)
    return is_small and not has_a_tie and on_own_best == {True, False} and after_one[0].gbest != start[0].gbest
