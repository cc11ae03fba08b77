"""The first wrong cell of a table that was worked by hand, and the slip that gives that very number."""

import math
from typing import Any, NamedTuple

from pso_teach.course.by_hand import COLUMNS, Row, written
from pso_teach.course.exercises.tools import Wrong
from pso_teach.swarm import Array

ROUNDING = 0.0101  # two decimals, whether rounded or cut off


class Cell(NamedTuple):
    """What is known about one cell: each slip's number and words, and the words for any other wrong number."""

    slips: list[tuple[float, str]]
    otherwise: str


def check_table(question: Any, typed: Array) -> None:
    """Raise `Wrong` at the first cell that is wrong or empty. `typed` is [iteration, particle, column]."""
    iterations, n, _ = typed.shape
    rows = [question.rows[t * n : (t + 1) * n] for t in range(iterations)]
    # The order of the work: the global best comes when all have moved.
    order = [(i, column) for i in range(n) for column in ("v", "x", "value", "pbest")]
    order += [(i, "gbest") for i in range(n)]
    first_empty = ""
    for t in range(iterations):
        for i, column in order:
            got = float(typed[t, i, COLUMNS.index(column)])
            where = f"iteration {t}, particle {i}"
            if math.isnan(got):
                if t > 0 and not first_empty:  # the start is given
                    first_empty = f"{column} of {where}"
            elif not _is_near(got, getattr(rows[t][i], column)):
                why = _explain(got, _cell(question, rows, t, i, column))
                raise Wrong(f"The first wrong cell is {column} = {written(got)}, in {where}. {why}")
    if first_empty:
        raise Wrong(f"Every number so far is right. Go on with {first_empty}.")


def _is_near(got: float, number: float) -> bool:
    return abs(got - number) <= ROUNDING


def _explain(got: float, cell: Cell) -> str:
    """Several slips can give one number, so each of them is named."""
    causes = [words for number, words in cell.slips if _is_near(got, number)]
    if not causes:
        return cell.otherwise
    return f"You get that if {'; or if '.join(causes)}. {cell.otherwise}"


def _cell(question: Any, rows: list[list[Row]], t: int, i: int, column: str) -> Cell:
    if t == 0:
        return Cell([], "Iteration 0 is the start: x and v are given, pbest is x, and gbest is the best of those.")
    if column == "v":
        return _velocity(question, rows, t, i)
    if column == "gbest":
        return _global_best(question, rows[t - 1], rows[t], i)
    old, new = rows[t - 1][i], rows[t][i]
    if column == "x":
        return _position(question, old, new)
    if column == "value":
        return _value(question, old, new)
    return _personal_best(question, old, new)


def _velocity(question: Any, rows: list[list[Row]], t: int, i: int) -> Cell:
    old = rows[t - 1][i]
    first = rows[0][i]
    r1, r2 = question.r1[t - 1], question.r2[t - 1]
    right = {"w": question.w, "c1": question.c1, "c2": question.c2, "r1": r1, "r2": r2}
    right |= {"x": old.x, "v": old.v, "pbest": old.pbest, "gbest": old.gbest}

    def eq1(
        w: float, c1: float, c2: float, r1: float, r2: float, x: float, v: float, pbest: float, gbest: float
    ) -> Any:
        return w * v + c1 * r1 * (pbest - x) + c2 * r2 * (gbest - x)

    def slip(**changes: float) -> float:
        return float(eq1(**right | changes))

    c1, c2 = question.c1, question.c2
    bests = [row.pbest for row in rows[t - 1]]
    worst = _best(question, bests, backward=True)
    newest = _best(question, [old.gbest, *(row.x for row in rows[t][:i])])
    slips = [
        (slip(w=0), "the inertia w·v is missing"),
        (slip(w=1), "the old velocity is not multiplied by w"),
        (slip(c1=0), "the cognitive pull is missing, or you take x for the personal best"),
        (slip(c2=0), "the social pull is missing"),
        (slip(c1=-c1, c2=-c2), "the pulls have the wrong sign: an arrow to a best is that best minus x"),
        (slip(c2=-c2), "the social pull has the wrong sign: it is gbest − x"),
        (slip(c1=-c1), "the cognitive pull has the wrong sign: it is pbest − x"),
        (slip(r1=r2, r2=r1), "r1 and r2 are swapped"),
        (slip(c1=c2, c2=c1), "c1 and c2 are swapped"),
        (slip(c1=1, c2=1), "c1 and c2 are left out"),
        (slip(r1=1, r2=1), "r1 and r2 are left out"),
        (slip(gbest=worst), f"you take the worst particle for the global best: {_direction(question)}"),
        (slip(gbest=newest), "you update the global best before all the particles have moved"),
        (slip(gbest=first.gbest), "you keep the global best of the start"),
        (slip(gbest=question.f(old.gbest)), "you use the global best's value, and not its position"),
        (slip(gbest=question.f(old.gbest), pbest=question.f(old.pbest)), "you use the bests' values as positions"),
        (slip(v=first.v), "you use the velocity of the start, and not the last one"),
        (slip(x=first.x), "you use the position of the start, and not the last one"),
        (slip(r1=question.r1[0], r2=question.r2[0]), "you use the r1 and r2 of iteration 1"),
        (rows[t][i].x, "x and v are in each other's columns"),
    ]
    shown = {name: _in_brackets(number) for name, number in right.items()}
    with_numbers = "{w}·{v} + {c1}·{r1}·({pbest} − {x}) + {c2}·{r2}·({gbest} − {x})".format(**shown)
    return Cell(slips, f"Eq. 1 here is {with_numbers}.")


def _position(question: Any, old: Row, new: Row) -> Cell:
    slips = [
        (old.x + old.v, "you add the old velocity"),
        (new.v, "the old position is missing"),
        (old.x - new.v, "you subtract the velocity"),
        (old.x + question.w * new.v, "you multiply the new velocity by w once more"),
        (old.x, "the particle has not moved"),
    ]
    return Cell(slips, f"Eq. 2 adds the new velocity to the old position: {written(old.x)} + {_in_brackets(new.v)}.")


def _value(question: Any, old: Row, new: Row) -> Cell:
    slips = [
        (old.value, "you evaluate f at the old position"),
        (question.f(new.v), "you evaluate f at the velocity"),
        (-new.value, "you change the sign of f"),
        (question.f(new.x + 2 * question.centre), "the sign inside the bracket is wrong"),
        (2 * question.height - new.value, "the square has the wrong sign"),
    ]
    return Cell(slips, f"The value is f at the new position, f({written(new.x)}).")


def _personal_best(question: Any, old: Row, new: Row) -> Cell:
    slips = [
        (new.x, "you replace the personal best by a worse position"),
        (old.pbest, "you keep the personal best, though the new position is better"),
        (question.f(new.pbest), "you write its value, and not its position"),
    ]
    values = f"the new value, {written(new.value)}, with the personal best's, {written(question.f(old.pbest))}"
    return Cell(slips, f"Compare {values}: {_direction(question)}.")


def _global_best(question: Any, old: list[Row], new: list[Row], i: int) -> Cell:
    so_far = [old[0].gbest, *(row.x for row in new[: i + 1])]
    slips = [
        (old[0].gbest, "you keep the old global best"),
        (_best(question, so_far), "you update it before all the particles have moved"),
        (_best(question, [row.x for row in new]), "you look only at this iteration's positions"),
        (_best(question, [row.pbest for row in new], backward=True), "you take the worst"),
        (question.f(new[0].gbest), "you write its value, and not its position"),
    ]
    rule = "gbest is the best of the new personal bests, and is the same in every row of an iteration"
    return Cell(slips, f"{rule}; {_direction(question)}.")


def _best(question: Any, positions: list[float], backward: bool = False) -> float:
    """The best of some positions; `backward`, the worst."""
    choose = min if question.maximize == backward else max
    return float(choose(positions, key=question.f))


def _direction(question: Any) -> str:
    return "here higher is better" if question.maximize else "here lower is better"


def _in_brackets(number: float) -> str:
    text = written(float(number))
    return f"({text})" if number < 0 else text
