"""Xu, Wu and Hu's comparison of MFPSO, BMPSO and DPPSO. The paper gives no settings: ours were fitted to its tables."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pso_teach import algorithms, problems
from pso_teach.experiment.contest import Contest, Pairings, pairings, run_contest
from pso_teach.experiment.statistics import Table
from pso_teach.papers.report import CANNOT_TELL, Finding, Report, findings_table, verdict
from pso_teach.problems.problem import Problem

LESSON = 7
CITATION = (
    "X. Xu, Y. Wu and N. Hu, *Particle swarm algorithms with different thermodynamics mechanisms and performance "
    "comparison*, Information Technology Journal."
)

# From the paper: Table 1 holds the means, and Table 2 the standard deviations.
DIMS, RUNS = 30, 50
FUNCTIONS, THREE = ("Sphere", "Griewank", "Rastrigin", "Ackley"), ("MFPSO", "BMPSO", "DPPSO")
PUBLISHED = {
    "mean": {
        "MFPSO": (2.79e-29, 1.46e-01, 5.37e01, -5.90e-11),
        "BMPSO": (8.06e-36, 0.0, 0.0, 5.88e-16),
        "DPPSO": (5.03e-28, 7.63e-03, 49.05140, 2.51e-14),
    },
    "sd": {
        "MFPSO": (1.12e-28, 5.96e-01, 1.48e01, 2.43e-15),
        "BMPSO": (1.70e-35, 0.0, 0.0, 1.99e-31),
        "DPPSO": (1.47e-27, 7.73e-03, 11.58457, 5.66e-15),
    },
}

# Fitted, but for plain PSO, which the paper does not run.
PARTICLES, ITERATIONS, SPEED = 40, 2000, 0.2  # Vmax and the start speed are this share of the box's width
STEERING: dict[str, Any] = {"w": 0.45, "c1": 2.0, "c2": 2.0}
BMPSO = partial(algorithms.brownian_pso, w=0.45, c1=0.5, c2=0.5, delta=0.5, crossover=0.1)
ENTRIES = {
    "PSO": partial(algorithms.pso, **STEERING),
    "MFPSO": partial(algorithms.molecular_pso, **STEERING, d_low=1e-4, d_high=1e-2),
    "BMPSO": BMPSO,
    "DPPSO": partial(algorithms.diffusion_pso, **STEERING),
}

# Our controls.
CONTROL_RUNS, SHIFT = 25, 0.4  # each coordinate of the optimum moves by up to this share of the half-width
BLIND = {"BMPSO, blind": partial(BMPSO, c1=0.0, c2=0.0, delta=0.0)}
REPAIRED = {"BMPSO, repaired": partial(BMPSO, anchor="gbest")}

# Our rules for the findings.
SOLVED, FACTOR, CONVERGED = 1e-9, 2, 1.0
GENERALLY = 3  # functions of the four


def functions(moved: bool = False) -> list[Problem]:
    """Make the paper's four test functions, F01 to F04, in 30 dimensions and in their usual boxes.

    `moved=True` moves each optimum away from the origin, always in the same way. Returns a list of Problems.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> [(problem.name, problem.dims) for problem in paper.functions()]
    [('Sphere', 30), ('Griewank', 30), ('Rastrigin', 30), ('Ackley', 30)]
    """
    builders = problems.sphere, problems.griewank, problems.rastrigin, problems.ackley
    share = np.random.default_rng(0).uniform(-SHIFT, SHIFT, DIMS) * moved
    field = [build(DIMS) for build in builders]
    return [(f.shifted(share * f.upper) if moved else f).named(f.name.split()[0]) for f in field]


def experiment(
    entries: Mapping[str, Any] = ENTRIES,
    *,
    moved: bool = False,
    runs: int = RUNS,
    seed: int = 0,
    baseline_runs: int | None = None,
) -> Contest:
    """Run the paper's experiment at full size: 2,000 iterations for every algorithm, on four functions.

    entries        a dict of algorithms by name; by default plain PSO and the paper's three
    moved          True moves each optimum away from the origin
    runs           the number of runs of each algorithm on each function
    seed           the same seed gives the same results
    baseline_runs  another number of runs for the entry "PSO", which is not in the paper

    Returns a contest, as `compare` does.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> paper.experiment(runs=5)
    <Contest of PSO, MFPSO, BMPSO, DPPSO on Sphere; Griewank; Rastrigin; Ackley>
    """

    def on(problem: Problem, name: str) -> Pairings:
        speed = SPEED * float(problem.upper[0] - problem.lower[0])
        count = baseline_runs if name == "PSO" and baseline_runs is not None else runs
        size: dict[str, Any] = {"particles": PARTICLES, "iterations": ITERATIONS, "runs": count, "seed": seed}
        return pairings({name: entries[name]}, problem, **size, vmax=speed, start_speed=speed, walls="absorb")

    return run_contest(*(on(problem, name) for problem in functions(moved) for name in entries))


def ours(contest: Contest, statistic: str) -> pd.DataFrame:
    """Make a table of one statistic of our final values.

    contest    what `experiment` returns
    statistic  a column of `contest.summary()`, such as "median", "mean" or "sd"

    Returns a table with a row for each algorithm and a column for each function.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> table = paper.ours(paper.experiment(runs=5), "median")
    >>> table.index.tolist(), table.columns.tolist()
    (['PSO', 'MFPSO', 'BMPSO', 'DPPSO'], ['Sphere', 'Griewank', 'Rastrigin', 'Ackley'])
    """
    table = contest.summary()[statistic].unstack("problem")
    return Table(table.loc[contest.algorithms, contest.problems]).rename_axis(index=None, columns=None)


def published(statistic: str) -> pd.DataFrame:
    """Give the numbers that the paper prints in one of its two tables.

    `statistic` is "mean" for Table 1, or "sd" for Table 2.
    Returns a table with a row for each algorithm and a column for each function.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> paper.published("mean")["Rastrigin"].to_dict()
    {'MFPSO': 53.7, 'BMPSO': 0.0, 'DPPSO': 49.0514}
    """
    return Table(PUBLISHED[statistic], index=FUNCTIONS).T


def beside(contest: Contest, statistic: str) -> pd.DataFrame:
    """Make one of the paper's two tables, with each published row above our own.

    contest    what `experiment` returns
    statistic  "mean" for Table 1, or "sd" for Table 2

    Returns a table with a column for each function. Plain PSO has no published row.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> paper.beside(paper.experiment(runs=5), "mean").index[:3].tolist()
    [('PSO', 'ours'), ('MFPSO', 'published'), ('MFPSO', 'ours')]
    """
    sources = {"published": published(statistic), "ours": ours(contest, statistic)}
    rows = {(a, source): t.loc[a] for a in contest.algorithms for source, t in sources.items() if a in t.index}
    return Table(rows).T


def controls(centred: Contest, moved: Contest) -> pd.DataFrame:
    """Make a table of the median final values, with the optimum at the origin and away from it.

    centred  what `experiment()` returns
    moved    what `experiment(moved=True)` returns

    Returns a table with a column for each function, and a row for each place and algorithm.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> table = paper.controls(paper.experiment(runs=5), paper.experiment(runs=5, moved=True))
    >>> table.xs("BMPSO", level=1).index.tolist()
    ['at the origin', 'moved']
    """
    return Table(pd.concat({"at the origin": ours(centred, "median"), "moved": ours(moved, "median")}))


def agrees(a: float, b: float) -> bool:
    """Say whether two results are close enough to count as the same.

    `a` and `b` are the two numbers. Returns True if both are within 1e-9 of 0, or if neither is more than
    twice the other.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> paper.agrees(30, 50), paper.agrees(20, 50), paper.agrees(1e-30, 1e-12)
    (True, False, True)
    """
    return max(abs(a), abs(b)) < SOLVED or (a <= FACTOR * b and b <= FACTOR * a)


def findings(contest: Contest, moved: Contest) -> pd.DataFrame:
    """Judge each of the paper's claims by our runs.

    contest  what `experiment()` returns
    moved    what `experiment(moved=True)` returns; it is used only in the last row, which is our control

    Returns a table with a row for each claim: our `finding`, and the `evidence` for it.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> found = paper.findings(paper.experiment(runs=5), paper.experiment(runs=5, moved=True))
    >>> found.index[4:6].tolist()
    ['BMPSO is the most accurate', 'BMPSO is the most stable']
    """
    rows = [Finding("Tables 1 and 2, from the text alone", CANNOT_TELL, "no settings; ours are fitted")]
    for name in THREE:
        pairs = [(ours(contest, s).loc[name], published(s).loc[name]) for s in PUBLISHED]
        means, sds = (sum(map(agrees, *pair)) for pair in pairs)
        evidence = f"{means} of 4 means and {sds} of 4 sds agree"
        rows.append(Finding(f"{name}'s published figures", verdict(means == sds == 4), evidence))

    rows += [
        _lead("BMPSO is the most accurate", ours(contest, "mean"), "mean"),
        _lead("BMPSO is the most stable", ours(contest, "sd"), "sd"),
        _speed(contest),
    ]
    stuck = ours(contest, "mean").loc[["MFPSO", "DPPSO"]] > CONVERGED
    evidence = f"mean over {CONVERGED:g} on: {', '.join(stuck.columns[stuck.any()]) or 'none'}"
    holds = (stuck == (stuck.columns == "Rastrigin")).all(axis=None)
    rows.append(Finding("MFPSO and DPPSO converge, except on Rastrigin", verdict(holds), evidence))
    for name, wins, ties, losses in contest.score("PSO").loc[list(THREE)].itertuples():
        evidence = f"wins / ties / losses: {wins} / {ties} / {losses}"
        rows.append(Finding(f"{name} improves on plain PSO", verdict(wins > losses), evidence))
    rows.append(_lead("Our control: BMPSO leads, optimum moved", ours(moved, "mean"), "mean"))
    return findings_table(rows)


def _leads(table: pd.DataFrame) -> int:
    return int((table.loc["BMPSO"] < table.loc[["MFPSO", "DPPSO"]].min()).sum())


def _lead(claim: str, table: pd.DataFrame, measure: str) -> Finding:
    return Finding(claim, verdict(_leads(table) >= GENERALLY), f"lowest {measure} on {_leads(table)} of 4")


def _speed(contest: Contest) -> Finding:
    """The paper does not say how early, so we look twice, and give a verdict only if both looks agree."""
    curves = pd.Series({key: runs.history.mean(axis=0) for key, runs in contest.runs.items()}).unstack()
    tenth, quarter = (_leads(curves.map(lambda curve, k=k: curve[len(curve) // k])) for k in (10, 4))
    finding = verdict(tenth >= GENERALLY) if (tenth >= GENERALLY) == (quarter >= GENERALLY) else CANNOT_TELL
    return Finding("BMPSO is the fastest early on", finding, f"leads on {tenth} at 10% of the run, {quarter} at 25%")


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow.

    It takes no arguments. Returns a Report, with a `title`, a `citation`, the `protocol` in words,
    a table of `findings`, and a dict of other `tables` by caption.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> report = paper.report()
    >>> report.title, list(report.tables)[0]
    ('Thermodynamics: MFPSO, BMPSO and DPPSO', 'Table 1: the mean of the final values.')
    """
    contest = experiment()
    centred = contest | experiment(BLIND | REPAIRED, runs=CONTROL_RUNS)
    moved = experiment(ENTRIES | REPAIRED, moved=True, runs=CONTROL_RUNS)
    protocol = (
        f"From the paper: four functions in {DIMS}-D, {RUNS} runs. It gives nothing more, so ours are **fitted** to "
        f"its tables: {PARTICLES} particles, {ITERATIONS:,} iterations, the usual boxes, absorbing walls, Vmax and "
        f"start speed {SPEED:.0%} of the width. "
        + "".join(f"{a}: {', '.join(f'{k} = {v:g}' for k, v in e.keywords.items())}. " for a, e in ENTRIES.items())
        + f"Plain PSO is our addition. Two figures agree if both are under {SOLVED:g}, or within a factor of {FACTOR}. "
        f"The controls have {CONTROL_RUNS} runs: the optimum moved by up to {SHIFT:.0%} of the half-width; BMPSO "
        "made blind by c1 = c2 = δ = 0; and our repair, which shrinks toward gbest and not toward the origin."
    )
    tables = {
        "Table 1: the mean of the final values.": beside(contest, "mean"),
        "Table 2: their standard deviation.": beside(contest, "sd"),
        "Our controls: the median of the final values.": controls(centred, moved),
    }
    return Report("Thermodynamics: MFPSO, BMPSO and DPPSO", CITATION, protocol, findings(contest, moved), tables)
