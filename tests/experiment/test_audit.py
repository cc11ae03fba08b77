"""The audit finds the faults that an algorithm has, and only those."""

from functools import partial

import numpy as np
import pytest

from pso_teach import Rival, algorithms, audit
from pso_teach.experiment import audit as module
from pso_teach.swarm import evaluate

PULL, CENTRE, NONE = "Pulled toward the origin?", "Likes the box's centre?", "no sign of it"
SMALL = {"runs": 10, "dims": 5, "evaluations": 1500}


def verdicts(algorithm, **keywords):
    return audit(algorithm, **SMALL | keywords)["verdict"]


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_it_catches_the_pull_of_bmpso(seed):
    table = audit(algorithms.brownian_pso, seed=seed, **SMALL)
    assert table.loc[PULL, "verdict"] == "yes"
    assert table.loc[PULL, "effect"] > 0.8


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", algorithms.__all__)
def test_it_clears_the_repair_and_all_the_others(name):
    repair = {"anchor": "gbest"} if name == "brownian_pso" else {}
    table = audit(partial(getattr(algorithms, name), **repair), **SMALL)
    assert table.loc[PULL, "verdict"] == NONE
    assert abs(table.loc[PULL, "effect"] - 0.5) < 0.1
    assert (table.loc["Needs the optimum's value?", "verdict"] == "yes") == (name == "gradient_pso")


@pytest.mark.slow
def test_rounding_is_not_a_pull(monkeypatch):
    long = {"dims": 2, "evaluations": 30_000, "runs": 20}
    assert verdicts(algorithms.pso, **long)[PULL] == NONE
    monkeypatch.setattr(module, "FUNCTIONS", module.FUNCTIONS[:1])
    monkeypatch.setattr(module, "SOLVED", 0.0)
    assert verdicts(algorithms.pso, **long)[PULL] != NONE  # so the floor is what cleared it


def test_a_liking_for_the_centre_is_not_a_pull():
    def homing(swarm, rng):
        algorithms.pso(swarm, rng)
        for d in range(swarm.dims):
            swarm.x[0, d] = (swarm.lower[d] + swarm.upper[d]) / 2

    found = verdicts(homing)
    assert (found[CENTRE], found[PULL]) == ("yes", NONE)


def test_it_sees_evaluations_that_iterations_hide():
    def spendthrift(swarm, rng):
        for _ in range(200):
            evaluate(swarm, swarm.gbest)
        algorithms.pso(swarm, rng)

    found = verdicts(spendthrift)
    assert (found["Gains from counting iterations?"], found["Beats plain PSO?"]) == ("yes", "no, the reverse")


@pytest.mark.slow
def test_plain_pso_at_full_size():
    table = audit(algorithms.pso)
    assert table.loc["Beats random search?", "verdict"] == table.loc["Leans on the axes?", "verdict"] == "yes"
    assert table.loc["Beats plain PSO?", "effect"] == table.loc["Gains from counting iterations?", "effect"] == 0.5
    assert table.loc[PULL, "verdict"] == NONE


def test_a_rival_can_be_audited_and_the_seed_repeats_it():
    def guess(objective, bounds, evaluations, seed):
        for point in np.random.default_rng(seed).uniform(*np.transpose(bounds), (evaluations, len(bounds))):
            objective(point)

    first, second = (audit(Rival(guess), runs=5, dims=2, evaluations=90) for _ in range(2))
    assert first.equals(second)
    assert first.loc["Beats random search?", "verdict"] == NONE


@pytest.mark.parametrize(
    ("algorithm", "keywords", "says"),
    [
        (algorithms.pso, {"runs": 1}, "runs"),
        (algorithms.pso, {"dims": 1}, "dims"),
        (algorithms.pso, {"c11": 1}, "c1"),
        (algorithms.pso, {"start": (0, 1)}, "start"),
        (partial(algorithms.pso, iterations=500), {}, "iterations=500"),
        ("pso", {}, "algorithm"),
    ],
)
def test_bad_input_is_named(algorithm, keywords, says):
    with pytest.raises((TypeError, ValueError), match=says):
        audit(algorithm, **keywords)


@pytest.mark.parametrize("algorithm", [algorithms.pso, algorithms.gradient_pso])
def test_all_its_runs_share_one_batch_and_so_one_progress_bar(algorithm, monkeypatch):
    batches = []
    run_all = module.run_all

    def counted_run_all(jobs, workers):
        batches.append(jobs)
        return run_all(jobs, workers)

    monkeypatch.setattr(module, "run_all", counted_run_all)
    audit(algorithm, runs=5, dims=2, evaluations=90)
    assert len(batches) == 1


def test_a_failure_in_mid_run_means_that_it_needs_the_optimum_only_if_it_runs_when_told():
    def needy(swarm, rng, always=False):
        if always or np.isnan(swarm.optimum):
            raise ValueError("I cannot go on.")
        algorithms.pso(swarm, rng)

    small = {"runs": 5, "dims": 2, "evaluations": 90}
    assert audit(needy, **small).loc["Needs the optimum's value?", "effect"] == 1
    with pytest.raises(ValueError, match="cannot go on"):
        audit(needy, always=True, **small)
