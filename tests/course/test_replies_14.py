"""Lesson 14: the steps by hand are the algorithms' own, and a reply's advice leads to a right answer."""

import itertools
import re
from functools import cache, partial

import pandas as pd
import pytest

from pso_teach import Table, algorithms, check, problems, run, toy_swarm
from pso_teach.algorithms.genetic import Births
from pso_teach.search import evaluate_all, update_bests
from pso_teach.swarm import own_state
from tests.support import Dice


def test_the_child_by_hand_is_the_one_that_the_algorithm_makes():
    swarm = toy_swarm([[9], [1], [5], [-7]], problem=problems.sphere(1, (-10, 10)))
    tournaments = [0.75, 0.25, 0, 0.5, 0]  # −7 meets 1; crossover; 5 meets 9
    algorithms.genetic(swarm, Dice(*tournaments, 0.75, 0, -0.5, *[0.9] * 12), tournament=2)
    assert check("14.1", own_state(swarm, Births).blended[0, 0], swarm.x[0, 0])


def test_the_trial_by_hand_is_the_one_that_the_algorithm_makes():
    swarm = toy_swarm([[1, 3], [2, 1], [5, 2], [1, 4]])
    others = [0, 0.25, 0.5, 0.75, 0, 0, 0]
    algorithms.differential_evolution(swarm, Dice(0.25, 0.5, 0.75, 0, 0.8, 0.7, *others * 3), f=0.5, cr=0.6)
    evaluate_all(swarm)
    update_bests(swarm)
    assert check("14.2", (4, 0), swarm.x[0], swarm.pbest[0])


@pytest.mark.parametrize("mutant", [4, "4, 0", (4, 0, 0), (4, None), [[4], [0]]], ids=str)
def test_an_answer_that_is_no_point_is_told_so(mutant):
    assert "should be a point" in check("14.2", mutant, (4, 3), (1, 3)).text


@pytest.mark.exhaustive
def test_following_the_advice_on_f_and_cr_solves_the_pits():
    moves = {"Lower CR": (0, -0.1), "Raise F": (0.1, 0), "Lower F": (-0.1, 0)}
    reply_to = cache(partial(check, "14.4"))  # the walks join
    for f, cr in itertools.product([0, 0.2, 0.5, 0.8, 1.5], [0, 0.3, 0.9]):
        path = [(f, cr)]
        while not (reply := reply_to(f, cr)):
            (advice,) = re.findall("|".join(moves), reply.text)
            more_f, more_cr = moves[advice]
            f, cr = round(f + more_f, 1), round(cr + more_cr, 1)
            assert (f, cr) not in path, path
            path.append((f, cr))


def test_one_problems_rows_of_a_table_share_their_digits():
    rows = {"median": [1.465, 2.4, 1.4651], "best": [1.46537, 1.46531, 1.4]}
    table = Table(rows, index=pd.Index(["PSO", "GA", "DE"], name="algorithm"))
    assert "1.46531" in repr(table)


def test_a_population_is_told_its_name_here():
    with pytest.raises(TypeError, match="population is particles="):
        run(algorithms.genetic, problems.sphere(), popsize=20)
