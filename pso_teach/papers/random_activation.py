"""The random-activation paper's experiment: Tables 1 to 3, read literally and fitted, and the controls it lacks."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from pso_teach import algorithms, problems
from pso_teach.experiment.contest import Contest, compare
from pso_teach.experiment.statistics import Table
from pso_teach.papers.report import Finding, Report, findings_table, verdict

LESSON = 3
CITATION = (
    "Alrijadjis, S. Mu, K. Tanaka and S. Nakashima, "
    "*A modified particle swarm optimization with random activation for increasing exploration*."
)
BASELINE, VARIANT = "PSO-LDW", "MPSO-RA"
ENTRIES = {BASELINE: partial(algorithms.random_activation_pso, switch=1), VARIANT: algorithms.random_activation_pso}
SPHERE, ROSENBROCK, GRIWANK = "Sphere", "Rosenbrock-10", "Griwank"  # as printed: the last two are not the usual ones
PROBLEMS = [
    problems.activation_sphere().named(SPHERE),
    problems.activation_rosenbrock().named(ROSENBROCK),
    problems.activation_griwank().named(GRIWANK),
]
TARGETS = {SPHERE: 1e-12, ROSENBROCK: 0.1, GRIWANK: 1e-3}
RUNS = 1000
PROTOCOL: dict[str, Any] = {"runs": RUNS, "particles": 5, "iterations": 100, "c1": 1, "c2": 1}
LITERAL = {"walls": "none"}
FITTED = {"walls": "clamp", "start_speed": 100, "per_particle": True}

CELLS = ["mean", "worst", "best", "sd", "success %"]
PUBLISHED = {  # Tables 1 to 3
    (SPHERE, BASELINE): (3.506, 3502.9, 9.54e-26, 110.77, 61.0),
    (SPHERE, VARIANT): (0.586, 585.33, 3.32e-23, 18.509, 89.6),
    (ROSENBROCK, BASELINE): (21.095, 734.95, 3.06e-11, 35.506, 21.7),
    (ROSENBROCK, VARIANT): (18.767, 818.08, 6.73e-13, 34.566, 27.9),
    (GRIWANK, BASELINE): (7.18e-2, 10.949, 5.33e-12, 4.48e-1, 28.2),
    (GRIWANK, VARIANT): (4.21e-2, 2.5159, 3.11e-12, 1.60e-1, 34.8),
}
CLAIMED_CUT = 45.23  # % off the mean error, averaged over the functions; the abstract has 43.23

# Our control, and the other schedules that the paper names. It gives no formulas, so these are ours.
HELD = "held at 0.5"
CURVES: dict[str, Any] = {
    HELD: lambda s: max(0.9 - 0.8 * s, 0.5),
    "nonlinear": lambda s: 0.1 + 0.8 * (1 - s) ** 1.2,
    "sigmoid, falling": lambda s: 0.1 + 0.8 / (1 + math.exp(10 * s - 5)),
    "sigmoid, rising": lambda s: 0.1 + 0.8 / (1 + math.exp(5 - 10 * s)),
}
SCHEDULES = {name: partial(algorithms.pso, w=w) for name, w in CURVES.items()}
SCHEDULES["random, 0.5 to 1"] = partial(algorithms.random_activation_pso, switch=0, w_min=0.5, w_max=1)


def experiment(reading: Mapping[str, Any], entries: Mapping[str, Any] = ENTRIES) -> Contest:
    """Run the paper's experiment at full size: 1,000 runs of 5 particles, on its three functions.

    reading  a dict of settings: LITERAL (as we read the text) or FITTED (chosen to come near its tables)
    entries  a dict of algorithms by name, such as SCHEDULES; by default the paper's two

    Returns a contest, as `compare` does.

    >>> from pso_teach.papers import random_activation as paper
    >>> paper.experiment(paper.LITERAL)
    <Contest of PSO-LDW, MPSO-RA on Sphere; Rosenbrock-10; Griwank>
    """
    return compare(entries, PROBLEMS, seed=0, **PROTOCOL, **reading)


def published() -> pd.DataFrame:
    """Give the numbers that the paper prints in its Tables 1 to 3.

    It takes no arguments. Returns one table, with a row for each function and algorithm.

    >>> from pso_teach.papers import random_activation as paper
    >>> paper.published().loc["Sphere", "success %"].to_dict()
    {'PSO-LDW': 61.0, 'MPSO-RA': 89.6}
    """
    return Table(PUBLISHED.values(), index=pd.MultiIndex.from_tuples(PUBLISHED), columns=CELLS)


def table(problem: str, **readings: Contest) -> pd.DataFrame:
    """Make the paper's table for one function, with our rows under the published ones.

    problem   the function's name: SPHERE, ROSENBROCK or GRIWANK
    readings  contests from `experiment`, each given as name=contest; the name labels its rows

    Returns a table of the mean, worst and best final values, their standard deviation, and the success rate.

    >>> from pso_teach.papers import random_activation as paper
    >>> table = paper.table(paper.SPHERE, literal=paper.experiment(paper.LITERAL))
    >>> table.index.tolist()
    [('published', 'PSO-LDW'), ('published', 'MPSO-RA'), ('literal', 'PSO-LDW'), ('literal', 'MPSO-RA')]
    """
    sources = {"published": published()} | {name: ours.summary(TARGETS) for name, ours in readings.items()}
    return Table(pd.concat({name: rows.loc[problem][CELLS].rename_axis(None) for name, rows in sources.items()}))


def digest(cell: str, **readings: Contest) -> pd.DataFrame:
    """Take one column from each of the paper's three tables, and put the three side by side.

    cell      the column: "mean", "worst", "best", "sd" or "success %"
    readings  contests from `experiment`, each given as name=contest; the name labels its rows

    Returns a table with a column for each function, and our rows under the published ones.

    >>> from pso_teach.papers import random_activation as paper
    >>> table = paper.digest("success %", literal=paper.experiment(paper.LITERAL))
    >>> table.loc["published", "MPSO-RA"].to_dict()
    {'Sphere': 89.6, 'Rosenbrock-10': 27.9, 'Griwank': 34.8}
    """
    return Table({problem: table(problem, **readings)[cell] for problem in TARGETS})


def success(contest: Contest) -> pd.DataFrame:
    """Make a table of the percentage of runs that reach the paper's targets.

    `contest` comes from `experiment`. Returns a table with a row for each algorithm and a column for each function.

    >>> from pso_teach.papers import random_activation as paper
    >>> table = paper.success(paper.experiment(paper.LITERAL))
    >>> table.index.tolist(), table.columns.tolist()
    (['PSO-LDW', 'MPSO-RA'], ['Sphere', 'Rosenbrock-10', 'Griwank'])
    """
    rates = {p: {name: 100 * runs.success(TARGETS[p]) for name, runs in contest.on(p).items()} for p in TARGETS}
    return Table(rates)


def worst_share(**readings: Contest) -> pd.DataFrame:
    """Compute how much of the mean error on Sphere comes from the single worst run.

    `readings` are contests from `experiment`, each given as name=contest. With none, you get only the published rows.
    Returns a table of the mean, the worst value, and that run's share in %.

    >>> from pso_teach.papers import random_activation as paper
    >>> paper.worst_share()["its share of the mean, %"].round(1).tolist()
    [99.9, 99.9]
    """
    rows = table(SPHERE, **readings)
    return Table(rows[["mean", "worst"]].assign(**{"its share of the mean, %": rows.worst / RUNS / rows["mean"] * 100}))


def mean_cut(rows: pd.DataFrame) -> float:
    """Compute by what percentage MPSO-RA lowers the mean error, averaged over the three functions.

    `rows` is what `published()` or a contest's `summary()` returns. Returns the percentage, as a float.

    >>> from pso_teach.papers import random_activation as paper
    >>> round(paper.mean_cut(paper.published()), 1)
    45.2
    """
    means = rows["mean"].unstack()
    return float(100 * (1 - means[VARIANT] / means[BASELINE]).mean())


def findings(literal: Contest, fitted: Contest, schedules: Contest) -> pd.DataFrame:
    """Judge each of the paper's claims by our runs.

    literal    what `experiment(LITERAL)` returns; the verdicts come from this
    fitted     what `experiment(FITTED)` returns; it is only quoted
    schedules  what `experiment(LITERAL, SCHEDULES)` returns; it holds our control

    Returns a table with a row for each claim: our `finding`, and the `evidence` for it.
    A gain is met if ours is at least half of the paper's. Randomness helps if, on some function, MPSO-RA's success
    rate lies above the 95% interval of our control's.

    >>> from pso_teach.papers import random_activation as paper
    >>> literal, fitted = paper.experiment(paper.LITERAL), paper.experiment(paper.FITTED)
    >>> found = paper.findings(literal, fitted, paper.experiment(paper.LITERAL, paper.SCHEDULES))
    >>> found.index[0]
    'Success up 29 points on Sphere'
    """
    rates = digest("success %", literal=literal, fitted=fitted)
    gains = rates.xs(VARIANT, level=1) - rates.xs(BASELINE, level=1)
    rows = []
    for problem in TARGETS:
        claimed, ours, fit = gains[problem]
        claim = f"Success up {claimed:.0f} points on {problem}"
        rows.append(Finding(claim, verdict(ours >= claimed / 2), f"{ours:+.1f} (fitted: {fit:+.1f})"))
    ours, fit = mean_cut(literal.summary()), mean_cut(fitted.summary())
    claim = f"Mean error down {CLAIMED_CUT:.0f}%"
    rows.append(Finding(claim, verdict(ours >= CLAIMED_CUT / 2), f"down {ours:.0f}% (fitted: {fit:.0f}%)"))
    random, held = success(literal).loc[VARIANT], schedules.summary(TARGETS).xs(HELD, level=1)
    evidence = f"Sphere: random {random[SPHERE]:.0f}%, held {held['success %'][SPHERE]:.0f}%"
    rows.append(Finding("The gain is due to randomness", verdict((random > held["high %"]).any()), evidence))
    return findings_table(rows)


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow.

    It takes no arguments. Returns a Report, with a `title`, a `citation`, the `protocol` in words,
    a table of `findings`, and a dict of other `tables` by caption.

    >>> from pso_teach.papers import random_activation as paper
    >>> report = paper.report()
    >>> report.title, list(report.tables)[0]
    ('Random activation', 'Table 1: Sphere.')
    """
    literal, fitted, schedules = experiment(LITERAL), experiment(FITTED), experiment(LITERAL, SCHEDULES)
    protocol = (
        "1,000 runs of 5 particles for 100 iterations, with c1 = c2 = 1 and w between 0.9 and 0.1, on the three 2-D "
        "functions as printed (its Rosenbrock has 10 for the usual 100, and its Griwank is not the usual Griewank). "
        "Literal: our box of ±100, no walls, a start at rest, and one random w an iteration. "
        "Fitted: clamping walls, a first velocity within ±100, and a random w for each particle; the text mentions "
        "none of these. The verdicts rest on the literal reading."
    )
    tables = {f"Table {k}: {p}.": table(p, literal=literal, fitted=fitted) for k, p in enumerate(TARGETS, 1)}
    tables["The one run that makes the mean, on Sphere."] = worst_share(literal=literal, fitted=fitted)
    tables["Success % of other schedules (our formulas), literal reading."] = success(literal | schedules)
    return Report("Random activation", CITATION, protocol, findings(literal, fitted, schedules), tables)
