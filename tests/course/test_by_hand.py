"""`by_hand` against Eqs. 1 and 2 written out again, and the drill against students who make one slip each."""

import numpy as np
import pytest

from pso_teach import Problem, Table, by_hand, drill, problems

SQUARE = Problem(lambda x: x[0] ** 2, bounds=(-10, 10), dims=1)
GIVEN = {"x": [[4], [-2]], "v": [[1], [0]], "w": 0.5, "c1": 1, "c2": 2, "r1": 0.3, "r2": [0.8, 0.1, 0.5]}


def test_a_table_worked_on_paper():
    table = by_hand(SQUARE, **GIVEN, iterations=3)
    assert isinstance(table, Table)
    assert table.index.tolist() == [(t, i) for t in range(4) for i in range(2)]
    assert list(table) == ["x", "v", "value", "pbest", "gbest"]
    # v = 0.5·1 + 0 + 2·0.8·(−2 − 4) = −9.1; then −4.55 + 0.3·9.1 + 0.2·3.1 = −1.2
    assert table.loc[1, 0].tolist() == pytest.approx([-5.1, -9.1, 26.01, 4, -2])
    assert table.loc[2, 0].tolist() == pytest.approx([-6.3, -1.2, 39.69, 4, -2])
    assert "26.01" in repr(table)
    assert all(text in table._repr_html_() for text in ("26.01", "iteration", "particle"))
    assert "26.01" in table.to_latex()


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("dims", [2, 5])
def test_it_follows_the_equations_with_a_number_for_each_coordinate(dims, maximize):
    rng = np.random.default_rng(dims)
    problem = Problem(lambda x: np.sin(x).sum(), bounds=(-99, 99), dims=dims, maximize=maximize)
    x, v = rng.uniform(-3, 3, (2, 4, dims))
    r1, r2 = rng.random((2, 3, 4, dims))
    w = [0.9, 0.7, 0.5]
    table = by_hand(problem, x, v, w=w, c1=1.2, c2=1.7, r1=r1, r2=r2, iterations=3)
    best = max if maximize else min
    pbest = x
    for t in range(3):
        v = w[t] * v + 1.2 * r1[t] * (pbest - x) + 1.7 * r2[t] * (best(pbest, key=problem) - x)
        x = x + v
        pbest = np.array([best(pair, key=problem) for pair in zip(pbest, x, strict=True)])
        expected = {"x": x, "v": v, "value": np.sin(x).sum(axis=1), "pbest": pbest, "gbest": best(pbest, key=problem)}
        for column, numbers in expected.items():
            assert np.allclose(table.loc[t + 1][column].tolist(), numbers)


def test_walls_vmax_and_given_bests():
    fast = {"x": [9, 0], "v": [8, 0], "w": 1, "c1": 1, "c2": 0, "r1": 0.5, "r2": 0}
    assert by_hand(SQUARE, **fast).loc[1, 0].tolist()[:2] == [10, 0]
    assert by_hand(SQUARE, **fast, walls="clamp").loc[1, 0].tolist()[:2] == [10, 8]
    assert by_hand(SQUARE, **fast, vmax=0.5).x[1, 0] == 9.5
    assert by_hand(SQUARE, **fast, pbest=[1, 0], walls="none").x[1, 0] == 13


@pytest.mark.parametrize(
    "change",
    [{"r2": [0.8, 0.1]}, {"r1": 3}, {"r1": "0.3"}, {"v": [1]}, {"x": [[1, 2], [3, 4]]}, {"x": [40, 0]}, {"x": []},
     {"pbest": [9, -2]}, {"w": (0.9, 0.4)}, {"c1": None}, {"iterations": -1}, {"problem": abs}],
)  # fmt: skip
def test_bad_input_names_its_argument(change):
    (name,) = change
    with pytest.raises((TypeError, ValueError), match=f"^{name}="):
        by_hand(**{"problem": SQUARE, "iterations": 3} | GIVEN | change)


def test_a_point_is_shown_with_decimals():
    table = by_hand(problems.sphere(), [[1 / 3, 2]], w=1, c1=1, c2=1, r1=0, r2=0)
    assert "(0.3333, 2)" in repr(table)


def worked_with(slip, question):
    """The table of a student who rounds every cell to two decimals, and makes this slip throughout."""
    f, w, c1, c2 = question.f, question.w, question.c1, question.c2
    best = max if question.maximize != (slip == "direction") else min
    x, v = list(question.x), list(question.v)
    pbest = list(x)
    gbest = best(x, key=f)
    rows = []
    for r1, r2 in zip(question.r1, question.r2, strict=True):
        if slip == "swap":
            r1, r2 = r2, r1
        for i in range(3):
            old_v = v[i]
            inertia = {"no inertia": 0, "no w": v[i]}.get(slip, w * v[i])
            pulls = c1 * r1 * (pbest[i] - x[i]) + c2 * r2 * (gbest - x[i])
            v[i] = round(inertia - pulls if slip == "sign" else inertia + pulls, 2)
            x[i] = round(x[i] + (old_v if slip == "old v" else v[i]), 2)
            pbest[i] = {"replace": x[i], "keep": pbest[i]}.get(slip, best(pbest[i], x[i], key=f))
        gbest = gbest if slip == "old gbest" else best(pbest, key=f)
        shown = f(gbest) if slip == "value" else gbest
        rows += [[x[i], v[i], round(f(x[i]), 2), pbest[i], shown] for i in range(3)]
    return rows


SLIPS = {
    "no inertia": "inertia w·v is missing", "no w": "not multiplied by w", "sign": "wrong sign",
    "swap": "r1 and r2 are swapped",
    "old v": "add the old velocity", "replace": "by a worse position", "keep": "keep the personal best",
    "old gbest": "keep the old global best", "value": "write its value", "direction": "worst particle",
}  # fmt: skip


def test_every_question_is_new_friendly_and_can_be_answered_with_two_decimals():
    questions = [drill(number) for number in range(100)]
    assert len({repr(question).partition(".")[2] for question in questions}) == 100
    assert {question.maximize for question in questions} == {False, True}
    for question in questions:
        assert all(round(row.x, 2) == pytest.approx(row.x) for row in question.rows)
        assert question.check(worked_with(None, question))
    assert len({repr(drill()) for _ in range(4)}) > 1
    fresh = drill()
    assert repr(drill(int(fresh.title.split()[1]))) == repr(fresh)


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_named(slip):
    for number in range(40):
        question = drill(number)
        reply = question.check(worked_with(slip, question))
        assert reply.status == "wrong"
        assert SLIPS[slip] in reply.text, (number, reply)


def test_the_first_wrong_cell_is_found_wherever_it_is():
    question = drill(3)
    for k in range(6):
        for column, name in enumerate(["x", "v", "value", "pbest", "gbest"]):
            table = worked_with(None, question)
            table[k][column] += 0.02
            table[5][4] += 7
            assert f"is {name} = " in question.check(table).text
            assert f"iteration {1 + k // 3}, particle {k % 3}." in question.check(table).text


def test_a_table_may_come_in_any_usual_form_and_unfinished():
    question = drill(3)
    solution = question.solution()
    rows = worked_with(None, question)
    for table in solution, solution.reset_index(), solution.loc[1:], solution.to_numpy(), tuple(map(tuple, rows)):
        assert question.check(table)
    for part in rows[:3], solution.loc[:1], [*rows[:3], *[[...] * 5] * 3]:
        assert question.check(part).text.endswith("so far is right. Go on with v of iteration 2, particle 0.")
    assert "with a point" in question.check([[1, 5, 2, 3, 4, 5]]).text
    assert "no quotes" in question.check([["1.5", 2, 3, 4, 5]]).text
    assert "6 rows" in question.check(3).text
    assert "12 rows" in question.check(rows * 2).text
