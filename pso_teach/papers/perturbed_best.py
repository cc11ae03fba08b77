"""Zhao's perturbed best. Our copy has no settings and no results, so the whole protocol is ours."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from pso_teach import algorithms, problems
from pso_teach.experiment.contest import Contest, Pairings, pairings, run_contest
from pso_teach.experiment.statistics import Table
from pso_teach.papers.report import CANNOT_TELL, Finding, Report, findings_table, verdict
from pso_teach.problems import Problem

LESSON = 4
CITATION = (
    "Zhao Xinchao, *A perturbed particle swarm algorithm for numerical optimization*, "
    "Applied Soft Computing 10(1), 119–124, 2010."
)
FUNCTIONS = (
    problems.sphere,
    problems.schwefel_2_22,
    problems.schwefel_1_2,
    problems.schwefel_2_21,
    problems.rosenbrock,
    problems.step,
    problems.schwefel_2_26,
    problems.rastrigin,
    problems.ackley,
    problems.griewank,
    problems.penalised_1,
    problems.penalised_2,
)
DIMS = 30
SPEED = 0.2  # Vmax and the start speed are this share of the box's width
CHI = 0.7298437881283576  # Eq. 3's factor for c1 = c2 = 2.05
BASELINES: dict[str, dict[str, Any]] = {
    "constriction": {"w": CHI, "c1": CHI * 2.05, "c2": CHI * 2.05},
    "w 0.9→0.4, c 2": {"w": (0.9, 0.4), "c1": 2.0, "c2": 2.0},
    "w 0.9, c1 0.5, c2 0.3": {"w": 0.9, "c1": 0.5, "c2": 0.3},
}
ENTRIES: dict[str, Any] = {
    "PSO": algorithms.pso,
    "pPSA": algorithms.perturbed_pso,
    "GCPSO": algorithms.gcpso,
    "pPSA linear": partial(algorithms.perturbed_pso, model="linear"),
    "pPSA random": partial(algorithms.perturbed_pso, model="random"),
}


def trial(entries: Mapping[str, Any], problem: Problem, baseline: str = "constriction") -> Contest:
    """Our protocol on one problem, with 30 runs of each entry. `baseline` names the w, c1 and c2 in BASELINES.

    >>> from pso_teach import algorithms, problems
    >>> from pso_teach.papers import perturbed_best as paper
    >>> paper.trial({"PSO": algorithms.pso, "pPSA": algorithms.perturbed_pso}, problems.ackley(30))
    <Contest of PSO, pPSA on Ackley 30-D>
    """
    return run_contest(_protocol(entries, problem, baseline, runs=30))


def _protocol(entries: Mapping[str, Any], problem: Problem, baseline: str, runs: int) -> Pairings:
    """The work on one problem."""
    speed = SPEED * (problem.upper[0] - problem.lower[0])
    return pairings(
        entries, problem, runs=runs, seed=0, particles=30, iterations=2000,
        vmax=speed, start_speed=speed, **BASELINES[baseline],
    )  # fmt: skip


def experiment(baseline: str = "constriction", runs: int = 30) -> Contest:
    """Run five algorithms on twelve functions, for 2,000 iterations in 30 dimensions.

    `baseline` is a name in BASELINES, which sets w, c1 and c2 for all five.
    """
    parts = [_protocol(ENTRIES, function(DIMS), baseline, runs) for function in FUNCTIONS]
    return run_contest(*parts)


def part(contest: Contest, entries: list[str], functions: list[str]) -> Contest:
    """A smaller contest, with only the entries and the functions of these names. Nothing is run again.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> paper.part(paper.experiment(), ["PSO", "pPSA"], ["Ackley 30-D"])
    <Contest of PSO, pPSA on Ackley 30-D>
    """
    kept = {}
    for name in entries:
        for function in functions:
            kept[name, function] = contest.runs[name, function]
    return Contest(kept)


def early_linear(progress: float) -> float:
    """A σ that falls in a straight line from 0.15 to 0.001 in the first half of a run, and then stays.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> [round(paper.early_linear(progress), 4) for progress in (0, 0.25, 0.5, 1)]
    [0.15, 0.0755, 0.001, 0.001]
    """
    return 0.15 + (0.001 - 0.15) * min(1.0, 2 * progress)


def control(contest: Contest, runs: int = 30) -> Contest:
    """Run two more forms of pPSA on three functions: one whose σ ends at 0, and one that uses `early_linear`.

    `contest` comes from `experiment("constriction")`. Three of its entries are kept, to stand beside the new ones.
    """
    entries = {
        "pPSA, σ min 0": partial(algorithms.perturbed_pso, sigma_min=0.0),
        "pPSA early linear": partial(algorithms.perturbed_pso, sigma_max=early_linear),  # type: ignore[arg-type]
    }
    functions = problems.sphere, problems.rastrigin, problems.ackley
    parts = [_protocol(entries, function(DIMS), "constriction", runs) for function in functions]
    new = run_contest(*parts)
    old = part(contest, ["PSO", "pPSA", "pPSA linear"], new.problems)
    return old | new


def table(contest: Contest, statistic: str = "median") -> pd.DataFrame:
    """One statistic of the final values, with a row for each function and a column for each algorithm.

    `statistic` is a column of `contest.summary()`, such as "median", "mean" or "sd".
    """
    cells = contest.summary()[statistic].unstack("algorithm")
    in_order = cells.loc[contest.problems, contest.algorithms]
    return Table(in_order).rename_axis(index=None, columns=None)


def outcomes(contest: Contest) -> pd.DataFrame:
    """Whether the entry "pPSA" wins, ties or loses against each other entry on each function, by the rank test."""
    theirs = contest.versus("pPSA")["outcome"].unstack("algorithm")
    ours = theirs.replace({"win": "loss", "loss": "win"})  # a rival's win is a loss for pPSA
    rivals = [name for name in contest.algorithms if name != "pPSA"]
    return Table(ours.loc[contest.problems, rivals]).rename_axis(index=None, columns="pPSA against")


def score(contest: Contest) -> pd.DataFrame:
    """The wins, ties and losses of the entry "pPSA", with a row for each other entry."""
    cells = outcomes(contest)
    words = {"wins": "win", "ties": "tie", "losses": "loss"}
    return Table({heading: (cells == word).sum() for heading, word in words.items()})


def findings(contest: Contest) -> pd.DataFrame:
    """Judge the claims in the paper's abstract by our runs. The evidence also gives the rule that we judge by."""
    n = len(contest.problems)
    counts = score(contest)
    sd = table(contest, "sd")
    smaller_sds = int((sd["pPSA"] < sd["PSO"]).sum())

    def record(rival: str) -> str:
        """The wins, ties and losses against the rival, as in "7/2/3"."""
        return "/".join(str(count) for count in counts.loc[rival])

    return findings_table(
        [
            Finding("The paper's own results", CANNOT_TELL, "our copy ends before them"),
            Finding(
                "Far better answers than PSO",
                verdict(counts.loc["PSO", "wins"] > n / 2),
                f"wins/ties/losses {record('PSO')}; most must be wins",
            ),
            Finding(
                "More robust than PSO",
                verdict(smaller_sds > 0.75 * n),
                f"smaller sd on {smaller_sds} of {n}; over three quarters needed",
            ),
            Finding(
                "Level with GCPSO",
                verdict(counts.loc["GCPSO", "ties"] >= n / 2),
                f"{record('GCPSO')}; half or more must be ties",
            ),
            Finding(
                "Max–min is the σ model to prefer",
                CANNOT_TELL,
                f"our copy defines no other; our linear {record('pPSA linear')}, our random {record('pPSA random')}",
            ),
        ]
    )


def _findings_on_each_baseline(contests: Mapping[str, Contest]) -> pd.DataFrame:
    """All the findings in one table. The first does not depend on the baseline, so it comes only once."""
    parts = [findings(contests["constriction"]).iloc[:1]]
    for baseline, contest in contests.items():
        rows = findings(contest).iloc[1:]
        parts.append(rows.rename(index={claim: f"{claim} ({baseline})" for claim in rows.index}))
    return Table(pd.concat(parts))


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow."""
    contests = {baseline: experiment(baseline) for baseline in BASELINES}
    scores = {baseline: score(contest) for baseline, contest in contests.items()}
    tables = {"Max–min pPSA against each other entry, on each baseline:": Table(pd.concat(scores, names=["baseline"]))}
    for baseline, contest in contests.items():
        tables[f"Median final value ({baseline}):"] = table(contest)
    tables["Standard deviation of the final value (constriction):"] = table(contests["constriction"], "sd")
    caption = "A control, as medians (constriction): no late blur, and a linear σ that reaches σ min at half time."
    tables[caption] = table(control(contests["constriction"]))
    return Report(
        title="The perturbed best",
        citation=CITATION,
        protocol=(
            "Our copy ends where the experiments begin, so these are our experiments on the paper's idea, and the "
            "findings concern its abstract's claims on our settings: twelve functions in 30 dimensions, 30 particles, "
            "2,000 iterations, 30 runs, absorbing walls, Vmax and start speed 20% of the box's width, σ from 0.15 to "
            "0.001, α = 0.5. The linear and random σ models are ours too. All five entries share w, c1 and c2, for "
            "which we try three baselines. Wins and losses are by the rank test, with Holm's correction, at 5%."
        ),
        findings=_findings_on_each_baseline(contests),
        tables=tables,
    )
