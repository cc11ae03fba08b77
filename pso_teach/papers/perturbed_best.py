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
    """Our protocol, on one problem.

    `entries` is a dict of algorithms by name, `problem` is a Problem, and `baseline` is a name in BASELINES,
    which sets w, c1 and c2. Returns a contest of 30 runs each, as `compare` does.

    >>> from pso_teach import algorithms, problems
    >>> from pso_teach.papers import perturbed_best as paper
    >>> paper.trial({"PSO": algorithms.pso, "pPSA": algorithms.perturbed_pso}, problems.ackley(30))
    <Contest of PSO, pPSA on Ackley 30-D>
    """
    return run_contest(_protocol(entries, problem, baseline, runs=30))


def _protocol(entries: Mapping[str, Any], problem: Problem, baseline: str, runs: int) -> Pairings:
    speed = 0.2 * (problem.upper[0] - problem.lower[0])
    return pairings(
        entries, problem, runs=runs, seed=0, particles=30, iterations=2000,
        vmax=speed, start_speed=speed, **BASELINES[baseline],
    )  # fmt: skip


def experiment(baseline: str = "constriction", runs: int = 30) -> Contest:
    """Run five algorithms on twelve functions, for 2,000 iterations in 30 dimensions.

    `baseline` is a name in BASELINES, which sets w, c1 and c2 for all five. Each makes `runs` runs on each function.
    Returns a contest, as `compare` does.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> contest = paper.experiment("constriction")
    >>> contest.algorithms, len(contest.problems)
    (['PSO', 'pPSA', 'GCPSO', 'pPSA linear', 'pPSA random'], 12)
    """
    return run_contest(*(_protocol(ENTRIES, function(30), baseline, runs) for function in FUNCTIONS))


def part(contest: Contest, entries: list[str], functions: list[str]) -> Contest:
    """Take some of the algorithms and some of the functions out of a contest.

    contest    what `experiment` or `compare` returns
    entries    a list of the names of the algorithms to keep
    functions  a list of the names of the problems to keep

    Returns a smaller contest. Nothing is run again.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> paper.part(paper.experiment(), ["PSO", "pPSA"], ["Ackley 30-D"])
    <Contest of PSO, pPSA on Ackley 30-D>
    """
    return Contest({(name, function): contest.runs[name, function] for name in entries for function in functions})


def early_linear(progress: float) -> float:
    """Compute a σ that falls in a straight line from 0.15 to 0.001 in the first half of a run, and then stays.

    `progress` is 0 at the start of the run and 1 at its end. Returns σ.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> [round(paper.early_linear(progress), 4) for progress in (0, 0.25, 0.5, 1)]
    [0.15, 0.0755, 0.001, 0.001]
    """
    return 0.15 + (0.001 - 0.15) * min(1.0, 2 * progress)


def control(contest: Contest, runs: int = 30) -> Contest:
    """Run two more forms of pPSA: one whose σ ends at 0, and one that uses `early_linear`.

    `contest` comes from `experiment("constriction")`. Each new form makes `runs` runs on each function.
    Returns a contest on Sphere, Rastrigin and Ackley, with three algorithms from `contest` and the two new ones.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> paper.control(paper.experiment("constriction")).algorithms
    ['PSO', 'pPSA', 'pPSA linear', 'pPSA, σ min 0', 'pPSA early linear']
    """
    entries = {
        "pPSA, σ min 0": partial(algorithms.perturbed_pso, sigma_min=0.0),
        "pPSA early linear": partial(algorithms.perturbed_pso, sigma_max=early_linear),  # type: ignore[arg-type]
    }
    functions = problems.sphere, problems.rastrigin, problems.ackley
    more = run_contest(*(_protocol(entries, function(30), "constriction", runs) for function in functions))
    return part(contest, ["PSO", "pPSA", "pPSA linear"], more.problems) | more


def table(contest: Contest, statistic: str = "median") -> pd.DataFrame:
    """Make a table of one statistic of the final values.

    contest    what `experiment`, `trial` or `control` returns
    statistic  a column of `contest.summary()`, such as "median", "mean" or "sd"

    Returns a table with a row for each function and a column for each algorithm.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> table = paper.table(paper.experiment(), "sd")
    >>> table.index[:2].tolist(), table.columns[:2].tolist()
    (['Sphere 30-D', 'Schwefel 2.22 30-D'], ['PSO', 'pPSA'])
    """
    cells = contest.summary()[statistic].unstack().loc[contest.problems, contest.algorithms]
    return Table(cells).rename_axis(index=None, columns=None)


def outcomes(contest: Contest) -> pd.DataFrame:
    """Say whether pPSA wins, ties or loses against each other algorithm, by the rank test.

    `contest` must have an algorithm named "pPSA". Returns a table of "win", "tie" and "loss",
    with a row for each function and a column for each other algorithm.

    >>> from pso_teach import algorithms, compare, problems
    >>> from pso_teach.experiment.audit import random_search
    >>> from pso_teach.papers import perturbed_best as paper
    >>> entries = {"pPSA": algorithms.perturbed_pso, "random": random_search}
    >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
    >>> paper.outcomes(contest).loc["Sphere", "random"]
    'win'
    """
    theirs = contest.versus("pPSA")["outcome"].unstack(0)
    ours = theirs.replace({"win": "loss", "loss": "win"})
    rivals = [name for name in contest.algorithms if name != "pPSA"]
    return Table(ours.loc[contest.problems, rivals]).rename_axis(index=None, columns="pPSA against")


def score(contest: Contest) -> pd.DataFrame:
    """Count the wins, ties and losses of pPSA against each other algorithm.

    `contest` must have an algorithm named "pPSA". Returns a table with a row for each other algorithm.

    >>> from pso_teach import algorithms, compare, problems
    >>> from pso_teach.experiment.audit import random_search
    >>> from pso_teach.papers import perturbed_best as paper
    >>> entries = {"pPSA": algorithms.perturbed_pso, "random": random_search}
    >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
    >>> paper.score(contest).loc["random"].to_dict()
    {'wins': 1, 'ties': 0, 'losses': 0}
    """
    each = outcomes(contest)
    words = {"wins": "win", "ties": "tie", "losses": "loss"}
    return Table({heading: (each == word).sum() for heading, word in words.items()})


def findings(contest: Contest) -> pd.DataFrame:
    """Judge the claims in the paper's abstract by our runs.

    `contest` comes from `experiment`.
    Returns a table with a row for each claim: our `finding`, and the `evidence` for it.
    The evidence also gives the rule that we judge by.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> paper.findings(paper.experiment()).index[1:4].tolist()
    ['Far better answers than PSO', 'More robust than PSO', 'Level with GCPSO']
    """
    counts, sd, n = score(contest), table(contest, "sd"), len(contest.problems)
    steadier = int((sd["pPSA"] < sd["PSO"]).sum())

    def record(rival: str) -> str:
        return "/".join(map(str, counts.loc[rival]))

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
                verdict(steadier > 0.75 * n),
                f"smaller sd on {steadier} of {n}; over three quarters needed",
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


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow.

    It takes no arguments. Returns a Report, with a `title`, a `citation`, the `protocol` in words,
    a table of `findings`, and a dict of other `tables` by caption.

    >>> from pso_teach.papers import perturbed_best as paper
    >>> report = paper.report()
    >>> report.title, list(report.tables)[0]
    ('The perturbed best', 'Max–min pPSA against each other entry, on each baseline:')
    """
    contests = {baseline: experiment(baseline) for baseline in BASELINES}
    found = {baseline: findings(contest) for baseline, contest in contests.items()}
    claims = [found["constriction"].iloc[:1]]
    claims += [rows.iloc[1:].rename(index=f"{{}} ({baseline})".format) for baseline, rows in found.items()]
    scores = pd.concat({baseline: score(contest) for baseline, contest in contests.items()}, names=["baseline"])
    tables = {"Max–min pPSA against each other entry, on each baseline:": Table(scores)}
    tables |= {f"Median final value ({baseline}):": table(contest) for baseline, contest in contests.items()}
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
        findings=Table(pd.concat(claims)),
        tables=tables,
    )
