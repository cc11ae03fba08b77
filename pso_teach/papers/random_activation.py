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
# Each gives w from the progress s, which runs from 0 to 1.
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

    `reading` is LITERAL (as we read the text) or FITTED (chosen to come near its tables). `entries` may be SCHEDULES.

    >>> from pso_teach.papers import random_activation as paper
    >>> paper.experiment(paper.LITERAL)
    <Contest of PSO-LDW, MPSO-RA on Sphere; Rosenbrock-10; Griwank>
    """
    return compare(entries, PROBLEMS, seed=0, **PROTOCOL, **reading)


def published() -> pd.DataFrame:
    """The numbers that the paper prints in its Tables 1 to 3, as one table."""
    return Table(PUBLISHED.values(), index=pd.MultiIndex.from_tuples(PUBLISHED), columns=CELLS)


def table(problem: str, **readings: Contest) -> pd.DataFrame:
    """The paper's table for one function, with our rows under the published ones.

    Give each contest as name=contest. The name labels its rows.

    >>> from pso_teach.papers import random_activation as paper
    >>> table = paper.table(paper.SPHERE, literal=paper.experiment(paper.LITERAL))
    >>> table.index.tolist()
    [('published', 'PSO-LDW'), ('published', 'MPSO-RA'), ('literal', 'PSO-LDW'), ('literal', 'MPSO-RA')]
    """
    sources = {"published": published()}
    for name, contest in readings.items():
        sources[name] = contest.summary(TARGETS)
    parts = {name: rows.loc[problem][CELLS].rename_axis(None) for name, rows in sources.items()}
    return Table(pd.concat(parts))


def digest(cell: str, **readings: Contest) -> pd.DataFrame:
    """One column of each function's `table`, with the three side by side. `cell` is one of the names in CELLS."""
    return Table({problem: table(problem, **readings)[cell] for problem in TARGETS})


def compared(cell: str, **readings: Contest) -> pd.DataFrame:
    """The numbers of `digest`, with a row for each function and algorithm, and a column for each source."""
    cells = digest(cell, **readings)
    sources = ["published", *readings]
    return Table({source: cells.loc[source].unstack() for source in sources})


def success(contest: Contest) -> pd.DataFrame:
    """The percentage of runs that reach the paper's targets, with a row for each algorithm."""
    rates = {}
    for problem, target in TARGETS.items():
        rates[problem] = {name: 100 * runs.success(target) for name, runs in contest.on(problem).items()}
    return Table(rates)


def worst_share(**readings: Contest) -> pd.DataFrame:
    """How much of the mean error on Sphere comes from the single worst run. The `readings` are as in `table`.

    >>> from pso_teach.papers import random_activation as paper
    >>> paper.worst_share()["its share of the mean, %"].round(1).tolist()  # in the published rows
    [99.9, 99.9]
    """
    rows = Table(table(SPHERE, **readings)[["mean", "worst"]].copy())
    part_of_the_mean = rows["worst"] / RUNS
    rows["its share of the mean, %"] = part_of_the_mean / rows["mean"] * 100
    return rows


def mean_cut(rows: pd.DataFrame) -> float:
    """By what percentage MPSO-RA lowers the mean error, averaged over the three functions.

    `rows` is what `published()` or a contest's `summary()` returns.

    >>> from pso_teach.papers import random_activation as paper
    >>> round(paper.mean_cut(paper.published()), 1)
    45.2
    """
    means = rows["mean"].unstack()
    cuts = 1 - means[VARIANT] / means[BASELINE]
    return float(100 * cuts.mean())


def findings(literal: Contest, fitted: Contest, schedules: Contest) -> pd.DataFrame:
    """Judge each of the paper's claims. The verdicts come from the `literal` runs; the `fitted` ones are only quoted.

    `schedules` is what `experiment(LITERAL, SCHEDULES)` returns, and holds our control.
    A gain is met if ours is at least half of the paper's. Randomness helps if, on some function, MPSO-RA's success
    rate lies above the 95% interval of our control's.
    """
    rows = _success_findings(literal, fitted)
    rows.append(_mean_error_finding(literal, fitted))
    rows.append(_randomness_finding(literal, schedules))
    return findings_table(rows)


def _success_findings(literal: Contest, fitted: Contest) -> list[Finding]:
    """A finding for each function, on how many percentage points MPSO-RA adds to the success rate."""
    rates = digest("success %", literal=literal, fitted=fitted)
    gains = rates.xs(VARIANT, level=1) - rates.xs(BASELINE, level=1)
    rows = []
    for problem in TARGETS:
        claimed_gain, our_gain, fitted_gain = gains[problem]
        claim = f"Success up {claimed_gain:.0f} points on {problem}"
        evidence = f"{our_gain:+.1f} (fitted: {fitted_gain:+.1f})"
        rows.append(Finding(claim, verdict(our_gain >= claimed_gain / 2), evidence))
    return rows


def _mean_error_finding(literal: Contest, fitted: Contest) -> Finding:
    our_cut = mean_cut(literal.summary())
    fitted_cut = mean_cut(fitted.summary())
    evidence = f"down {our_cut:.0f}% (fitted: {fitted_cut:.0f}%)"
    return Finding(f"Mean error down {CLAIMED_CUT:.0f}%", verdict(our_cut >= CLAIMED_CUT / 2), evidence)


def _randomness_finding(literal: Contest, schedules: Contest) -> Finding:
    """MPSO-RA against our control, which holds w at the mean of the random values."""
    random_rates = success(literal).loc[VARIANT]
    held = schedules.summary(TARGETS).xs(HELD, level="algorithm")
    randomness_helps = (random_rates > held["high %"]).any()
    evidence = f"Sphere: random {random_rates[SPHERE]:.0f}%, held {held['success %'][SPHERE]:.0f}%"
    return Finding("The gain is due to randomness", verdict(randomness_helps), evidence)


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow."""
    literal = experiment(LITERAL)
    fitted = experiment(FITTED)
    schedules = experiment(LITERAL, SCHEDULES)
    protocol = (
        "1,000 runs of 5 particles for 100 iterations, with c1 = c2 = 1 and w between 0.9 and 0.1, on the three 2-D "
        "functions as printed (its Rosenbrock has 10 for the usual 100, and its Griwank is not the usual Griewank). "
        "Literal: our box of ±100, no walls, a start at rest, and one random w an iteration. "
        "Fitted: clamping walls, a first velocity within ±100, and a random w for each particle; the text mentions "
        "none of these. The verdicts rest on the literal reading."
    )
    tables = {}
    for number, problem in enumerate(TARGETS, start=1):
        tables[f"Table {number}: {problem}."] = table(problem, literal=literal, fitted=fitted)
    tables["The one run that makes the mean, on Sphere."] = worst_share(literal=literal, fitted=fitted)
    tables["Success % of other schedules (our formulas), literal reading."] = success(literal | schedules)
    return Report("Random activation", CITATION, protocol, findings(literal, fitted, schedules), tables)
