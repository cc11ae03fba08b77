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
DIMS = 30
RUNS = 50
FUNCTIONS = ("Sphere", "Griewank", "Rastrigin", "Ackley")
THREE = ("MFPSO", "BMPSO", "DPPSO")  # the paper's algorithms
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
PARTICLES = 40
ITERATIONS = 2000
SPEED = 0.2  # Vmax and the start speed are this share of the box's width
STEERING: dict[str, Any] = {"w": 0.45, "c1": 2.0, "c2": 2.0}
BMPSO = partial(algorithms.brownian_pso, w=0.45, c1=0.5, c2=0.5, delta=0.5, crossover=0.1)
ENTRIES = {
    "PSO": partial(algorithms.pso, **STEERING),
    "MFPSO": partial(algorithms.molecular_pso, **STEERING, d_low=1e-4, d_high=1e-2),
    "BMPSO": BMPSO,
    "DPPSO": partial(algorithms.diffusion_pso, **STEERING),
}

# Our controls.
CONTROL_RUNS = 25
SHIFT = 0.4  # each coordinate of the optimum moves by up to this share of the half-width
BLIND = {"BMPSO, blind": partial(BMPSO, c1=0.0, c2=0.0, delta=0.0)}
REPAIRED = {"BMPSO, repaired": partial(BMPSO, anchor="gbest")}

# Our rules for the findings.
SOLVED = 1e-9  # two figures agree if both are nearer to 0 than this,
FACTOR = 2  # or if they are within this factor of each other
CONVERGED = 1.0  # an algorithm converges if its mean is no higher than this
GENERALLY = 3  # a general claim must hold on this many of the four functions


def functions(moved: bool = False) -> list[Problem]:
    """The paper's four test functions, F01 to F04, in 30 dimensions and in their usual boxes.

    `moved=True` moves each optimum away from the origin, always in the same way.
    """
    builders = problems.sphere, problems.griewank, problems.rastrigin, problems.ackley
    shares = np.random.default_rng(0).uniform(-SHIFT, SHIFT, DIMS)
    made = []
    for name, build in zip(FUNCTIONS, builders, strict=True):
        problem = build(DIMS)
        if moved:
            problem = problem.shifted(shares * problem.upper)
        made.append(problem.named(name))
    return made


def experiment(
    entries: Mapping[str, Any] = ENTRIES,
    *,
    moved: bool = False,
    runs: int = RUNS,
    seed: int = 0,
    baseline_runs: int | None = None,
) -> Contest:
    """Run the paper's experiment at full size: 2,000 iterations for every algorithm, on four functions.

    `moved` is as in `functions`. `baseline_runs` gives the entry "PSO", which the paper lacks, its own number of runs.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> paper.experiment(runs=5)
    <Contest of PSO, MFPSO, BMPSO, DPPSO on Sphere; Griewank; Rastrigin; Ackley>
    """
    parts = []
    for problem in functions(moved):
        for name, entry in entries.items():
            own_runs = runs
            if name == "PSO" and baseline_runs is not None:
                own_runs = baseline_runs
            parts.append(_protocol({name: entry}, problem, runs=own_runs, seed=seed))
    return run_contest(*parts)


def _protocol(entries: Mapping[str, Any], problem: Problem, *, runs: int, seed: int) -> Pairings:
    """The work on one problem."""
    speed = SPEED * float(problem.upper[0] - problem.lower[0])
    return pairings(
        entries,
        problem,
        runs=runs,
        seed=seed,
        particles=PARTICLES,
        iterations=ITERATIONS,
        vmax=speed,
        start_speed=speed,
        walls="absorb",
    )


def ours(contest: Contest, statistic: str) -> pd.DataFrame:
    """One statistic of our final values, with a row for each algorithm and a column for each function.

    `statistic` is a column of `contest.summary()`, such as "median", "mean" or "sd".
    """
    table = contest.summary()[statistic].unstack("problem")
    return Table(table.loc[contest.algorithms, contest.problems]).rename_axis(index=None, columns=None)


def published(statistic: str) -> pd.DataFrame:
    """The numbers that the paper prints. `statistic` is "mean" for its Table 1, or "sd" for its Table 2."""
    return Table(PUBLISHED[statistic], index=FUNCTIONS).T


def beside(contest: Contest, statistic: str) -> pd.DataFrame:
    """The paper's table of the "mean" or the "sd", with each published row above ours. Plain PSO has only ours."""
    sources = {"published": published(statistic), "ours": ours(contest, statistic)}
    rows = {}
    for algorithm in contest.algorithms:
        for source, table in sources.items():
            if algorithm in table.index:
                rows[algorithm, source] = table.loc[algorithm]
    return Table(rows).T


def compared(contest: Contest) -> pd.DataFrame:
    """The published means beside ours, with a row for each function and each of the paper's three algorithms."""
    our_means = ours(contest, "mean").loc[list(THREE)]
    return Table({"published": published("mean").unstack(), "fitted": our_means.unstack()})


def controls(centred: Contest, moved: Contest) -> pd.DataFrame:
    """The median final values, with the optimum at the origin and away from it."""
    medians = {"at the origin": ours(centred, "median"), "moved": ours(moved, "median")}
    return Table(pd.concat(medians))


def agrees(a: float, b: float) -> bool:
    """Whether two results count as the same: both are within 1e-9 of 0, or neither is more than twice the other.

    >>> from pso_teach.papers import thermodynamics as paper
    >>> paper.agrees(30, 50), paper.agrees(20, 50), paper.agrees(1e-30, 1e-12)
    (True, False, True)
    """
    are_both_solved = max(abs(a), abs(b)) < SOLVED
    are_near = a <= FACTOR * b and b <= FACTOR * a
    return are_both_solved or are_near


def findings(contest: Contest, moved: Contest) -> pd.DataFrame:
    """Judge each of the paper's claims by the `contest` that `experiment()` returns.

    `moved` comes from `experiment(moved=True)`. It is used only in the last row, which is our control.
    """
    rows = [Finding("Tables 1 and 2, from the text alone", CANNOT_TELL, "no settings; ours are fitted")]
    rows += [_figures_finding(contest, name) for name in THREE]
    rows.append(_lead_finding("BMPSO is the most accurate", contest, "mean"))
    rows.append(_lead_finding("BMPSO is the most stable", contest, "sd"))
    rows.append(_speed_finding(contest))
    rows.append(_convergence_finding(contest))
    rows += _improvement_findings(contest)
    rows.append(_lead_finding("Our control: BMPSO leads, optimum moved", moved, "mean"))
    return findings_table(rows)


def _figures_finding(contest: Contest, name: str) -> Finding:
    """Whether all of one algorithm's means and standard deviations agree with the published ones."""

    def count_agreeing(statistic: str) -> int:
        our_row = ours(contest, statistic).loc[name]
        published_row = published(statistic).loc[name]
        return len([a for a, b in zip(our_row, published_row, strict=False) if agrees(a, b)])

    means = count_agreeing("mean")
    sds = count_agreeing("sd")
    evidence = f"{means} of 4 means and {sds} of 4 sds agree"
    return Finding(f"{name}'s published figures", verdict(means == 4 and sds == 4), evidence)


def _count_leads(table: pd.DataFrame) -> int:
    """On how many functions BMPSO has a lower figure than both of the others."""
    best_of_the_others = table.loc[["MFPSO", "DPPSO"]].min()
    return int((table.loc["BMPSO"] < best_of_the_others).sum())


def _lead_finding(claim: str, contest: Contest, statistic: str) -> Finding:
    leads = _count_leads(ours(contest, statistic))
    return Finding(claim, verdict(leads >= GENERALLY), f"lowest {statistic} on {leads} of 4")


def _speed_finding(contest: Contest) -> Finding:
    """The paper does not say how early, so we look twice, and give a verdict only if both looks agree."""
    mean_curves = {names: runs.history.mean(axis=0) for names, runs in contest.runs.items()}
    curves = pd.Series(mean_curves).unstack()  # a row for each algorithm, and a column for each function
    leads_at_tenth = _count_leads(curves.map(lambda curve: curve[len(curve) // 10]))
    leads_at_quarter = _count_leads(curves.map(lambda curve: curve[len(curve) // 4]))

    holds_at_tenth = leads_at_tenth >= GENERALLY
    holds_at_quarter = leads_at_quarter >= GENERALLY
    finding = verdict(holds_at_tenth) if holds_at_tenth == holds_at_quarter else CANNOT_TELL
    evidence = f"leads on {leads_at_tenth} at 10% of the run, {leads_at_quarter} at 25%"
    return Finding("BMPSO is the fastest early on", finding, evidence)


def _convergence_finding(contest: Contest) -> Finding:
    """The claim holds if both algorithms are stuck on Rastrigin, and neither is stuck anywhere else."""
    is_stuck = ours(contest, "mean").loc[["MFPSO", "DPPSO"]] > CONVERGED
    should_be_stuck = is_stuck.columns == "Rastrigin"
    holds = (is_stuck == should_be_stuck).all(axis=None)
    stuck_on = is_stuck.columns[is_stuck.any()]
    names = ", ".join(stuck_on) if len(stuck_on) else "none"
    evidence = f"mean over {CONVERGED:g} on: {names}"
    return Finding("MFPSO and DPPSO converge, except on Rastrigin", verdict(holds), evidence)


def _improvement_findings(contest: Contest) -> list[Finding]:
    """An algorithm improves on plain PSO if it has more wins than losses, by the rank test."""
    counts = contest.score("PSO")
    rows = []
    for name in THREE:
        wins, ties, losses = counts.loc[name]
        evidence = f"wins / ties / losses: {wins} / {ties} / {losses}"
        rows.append(Finding(f"{name} improves on plain PSO", verdict(wins > losses), evidence))
    return rows


def _settings_in_words() -> str:
    """A sentence for each entry, with its settings."""
    sentences = []
    for name, entry in ENTRIES.items():
        settings = ", ".join(f"{setting} = {value:g}" for setting, value in entry.keywords.items())
        sentences.append(f"{name}: {settings}.")
    return " ".join(sentences)


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow."""
    contest = experiment()
    centred = contest | experiment(BLIND | REPAIRED, runs=CONTROL_RUNS)
    moved = experiment(ENTRIES | REPAIRED, moved=True, runs=CONTROL_RUNS)
    protocol = (
        f"From the paper: four functions in {DIMS}-D, {RUNS} runs. It gives nothing more, so ours are **fitted** to "
        f"its tables: {PARTICLES} particles, {ITERATIONS:,} iterations, the usual boxes, absorbing walls, Vmax and "
        f"start speed {SPEED:.0%} of the width. {_settings_in_words()} "
        f"Plain PSO is our addition. Two figures agree if both are under {SOLVED:g}, or within a factor of {FACTOR}. "
        f"The controls have {CONTROL_RUNS} runs: the optimum moved by up to {SHIFT:.0%} of the half-width; BMPSO "
        "made blind by c1 = c2 = δ = 0; and our repair, which shrinks toward gbest and not toward the origin."
    )
    tables = {
        "Table 1: the mean of the final values.": beside(contest, "mean"),
        "Table 2: their standard deviation.": beside(contest, "sd"),
        "Our controls: the median of the final values.": controls(centred, moved),
    }
    return Report("Thermodynamics: MFPSO, BMPSO and DPPSO", CITATION, protocol, findings(contest, moved), tables)
