"""Zhang and Zhou's G-PSO: two tables, on two functions."""

from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from pso_teach import algorithms, problems
from pso_teach.experiment.contest import Contest, compare
from pso_teach.experiment.runs import Runs
from pso_teach.experiment.statistics import Table, rank_test, success_interval
from pso_teach.machinery import checks
from pso_teach.papers.report import SIGNIFICANT, Finding, Report, findings_table, verdict
from pso_teach.problems import Problem
from pso_teach.swarm import Integers

LESSON = 6
PARTICLES = 20
PUBLISHED_RUNS = 10
SOLVED = 1e-3  # ours: the paper gives no stopping rule, but three of its four errors are just below this
SHARED: dict[str, Any] = {"particles": PARTICLES, "w": (1.2, 0.1), "walls": "clamp"}


class Case(NamedTuple):
    """One of the paper's two functions, with the settings that the paper gives for it."""

    problem: Problem
    c1: float
    c2: float
    r: float
    peak: float  # the optimum's value

    @property
    def target(self) -> float:
        """The value at which a run counts as solved."""
        return self.peak + self.problem.sign * SOLVED


_RIPPLE = problems.gradient_ripple().named("f2")
CASES = {
    "f1": Case(problems.rosenbrock(10).named("f1"), c1=0.15, c2=0.2, r=0.03, peak=0.0),
    "f2": Case(_RIPPLE, c1=0.2, c2=0.2, r=0.02, peak=_RIPPLE([50, 50])),
}
# Tables I and II: the mean value, and the mean number of iterations.
PUBLISHED = {
    ("f1", "PSO"): (0.0009876, 42),
    ("f1", "G-PSO"): (0.0004017, 30),
    ("f2", "PSO"): (1.142981, 20),
    ("f2", "G-PSO"): (1.1506925, 15),
}


def trial(case: Case, pull: float = 1, runs: int = 1000) -> Contest:
    """The paper's settings on one function, with c1 and c2 multiplied by `pull`."""
    entries = {"PSO": algorithms.pso, "G-PSO": partial(algorithms.gradient_pso, r=case.r)}
    return compare(
        entries, case.problem, runs=runs, seed=0, iterations=100, target=case.target,
        c1=pull * case.c1, c2=pull * case.c2, **SHARED,
    )  # fmt: skip


def experiment(pull: float = 1, runs: int = 1000) -> Contest:
    """Run the paper's experiment on both of its functions. `pull` multiplies the paper's c1 and c2.

    >>> from pso_teach.papers import gradient as paper
    >>> paper.experiment()
    <Contest of PSO, G-PSO on f1; f2>
    """
    return trial(CASES["f1"], pull, runs) | trial(CASES["f2"], pull, runs)


def control(runs: int = 500) -> Contest:
    """Compare our practical G-PSO with two plain swarms, at 2,000 evaluations a run.

    The settings are those of f1. The problems are f1 and a function with many pits.
    """
    pulls: dict[str, Any] = {"c1": CASES["f1"].c1, "c2": CASES["f1"].c2}
    usual: dict[str, Any] = {"w": 0.7298, "walls": "absorb"}
    entries = {
        "paper's PSO": partial(algorithms.pso, **pulls),
        "practical G-PSO": partial(algorithms.gradient_pso, r=0.0, practical=True, **pulls),
        "default PSO": partial(algorithms.pso, **usual),
    }
    pits = problems.rastrigin().shifted((1.7, -2.3)).named("Pits")
    return compare(entries, [CASES["f1"].problem, pits], runs=runs, seed=0, evaluations=2000, **SHARED)


def control_table(contest: Contest) -> Table:
    """The medians and success rates of what `control` returns. Success is a value of 0.5 or less.

    `low %` and `high %` are the ends of the success rate's 95% interval.
    """
    return contest.summary(target=0.5)[["median", "success %", "low %", "high %"]]


def iterations(runs: Runs) -> Integers:
    """How many iterations each run made before it stopped."""
    return np.array([result.nit for result in runs])


def fired(runs: Runs) -> float:
    """The share of the runs that took at least one gradient step. Such a step shows in its extra evaluations.

    >>> from pso_teach import algorithms, problems, repeat
    >>> from pso_teach.papers import gradient as paper
    >>> size = {"particles": 20, "iterations": 5, "runs": 4, "seed": 0}
    >>> [paper.fired(repeat(algorithms.gradient_pso, problems.sphere(), r=r, **size)) for r in (0.001, 1000)]
    [0.0, 1.0]
    """
    particles = runs[0].nfev_history[0]  # the start evaluates each once
    plain_cost = particles * (iterations(runs) + 1)
    return float(np.mean(runs.nfev > plain_cost))


def tables(contest: Contest, runs: int | None = None) -> Table:
    """The paper's Tables I and II as one table, with our results beside the published ones.

    With `runs`, it uses only that many of our runs, counted from the first.
    """
    rows = []
    for (name, algorithm), (published_value, published_iterations) in PUBLISHED.items():
        ours = Runs(contest.runs[algorithm, name][:runs], seed=0)
        row = {
            "function": name,
            "algorithm": algorithm,
            "published value": str(published_value),
            "our value": f"{ours.fun.mean():,.5g}",  # f2's values differ only in the fourth digit
            "published iterations": published_iterations,
            "our iterations": iterations(ours).mean(),
            "our success %": 100 * ours.success(CASES[name].target),
        }
        rows.append(row)
    return Table(rows).set_index(["function", "algorithm"])


def compared(contest: Contest, measure: Literal["error", "iterations"]) -> Table:
    """The published mean beside ours, for each function and algorithm. An error is a value's distance from the best."""
    checks.choice("measure", measure, ["error", "iterations"])
    rows = {}
    for (name, algorithm), (published_value, published_iterations) in PUBLISHED.items():
        runs = contest.runs[algorithm, name]
        if measure == "error":
            rows[name, algorithm] = (abs(published_value - CASES[name].peak), runs.error.mean())
        else:
            rows[name, algorithm] = (published_iterations, iterations(runs).mean())
    return Table(rows, index=["published", "ours"], dtype=float).T


def effort(contest: Contest) -> Table:
    """For each function, how many runs took a gradient step, and the mean number of evaluations."""
    rows = {}
    for name in CASES:
        row = {"% of runs with a gradient step": 100 * fired(contest.runs["G-PSO", name])}
        for algorithm, runs in contest.on(name).items():
            row[f"evaluations, {algorithm}"] = runs.nfev.mean()
        rows[name] = row
    return Table(rows).T


def findings(contest: Contest) -> Table:
    """Judge each of the paper's claims by the runs that `experiment` returns."""
    rows = []
    for title, name in [("Table I", "f1"), ("Table II", "f2")]:
        rows.append(_table_finding(title, name, contest))
        rows.append(_accuracy_finding(name, contest))
        rows.append(_speed_finding(name, contest))
    return findings_table(rows)


def _table_finding(title: str, name: str, contest: Contest) -> Finding:
    """A table is met when both mean errors are within a factor of 10, and both iteration counts within 2."""
    error_ratios = []
    iteration_ratios = []
    for algorithm, runs in contest.on(name).items():
        published_value, published_iterations = PUBLISHED[name, algorithm]
        published_error = abs(published_value - CASES[name].peak)
        error_ratios.append(runs.error.mean() / published_error)
        iteration_ratios.append(iterations(runs).mean() / published_iterations)
    errors_met = all(0.1 <= ratio <= 10 for ratio in error_ratios)
    iterations_met = all(0.5 <= ratio <= 2 for ratio in iteration_ratios)
    evidence = f"errors {error_ratios[0]:.2g} and {error_ratios[1]:.2g} times the published"
    return Finding(title, verdict(errors_met and iterations_met), evidence)


def _accuracy_finding(name: str, contest: Contest) -> Finding:
    """G-PSO is more accurate if the 95% interval of its success rate lies wholly above that of PSO."""
    target = CASES[name].target
    plain = contest.runs["PSO", name]
    variant = contest.runs["G-PSO", name]
    _, plain_high = success_interval(int(plain.reached(target).sum()), len(plain))
    variant_low, _ = success_interval(int(variant.reached(target).sum()), len(variant))
    evidence = f"success {plain.success(target):.1%} → {variant.success(target):.1%}"
    return Finding(f"G-PSO is more accurate on {name}", verdict(variant_low > plain_high), evidence)


def _speed_finding(name: str, contest: Contest) -> Finding:
    """G-PSO needs fewer iterations if the rank test says so, at 5%."""
    plain = iterations(contest.runs["PSO", name])
    variant = iterations(contest.runs["G-PSO", name])
    p, effect = rank_test(variant.astype(float), plain.astype(float))
    evidence = f"mean {plain.mean():.1f} → {variant.mean():.1f}"
    return Finding(f"G-PSO needs fewer iterations on {name}", verdict(p < SIGNIFICANT and effect > 0.5), evidence)


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow."""
    contest = experiment()
    return Report(
        title="Gradient steps",
        citation=(
            "Zhang Dun-Li and Zhou Guo-dong, *Improved PSO Algorithm and its Application in Function Optimization*."
        ),
        protocol=(
            "f1 is read as the usual Rosenbrock function in 10 dimensions; f2 is a rippled cone, to be maximised. "
            "Published: 20 particles, w from 1.2 to 0.1, c1 = 0.15 (f1) or 0.2 (f2), c2 = 0.2, r = 0.03 or 0.02, "
            "10 runs. Ours: 1,000 runs, at most 100 iterations, a stop at an error of 0.001, f2's box [0, 100]², "
            "clamping walls, a start at rest, and the gradient step itself. A table is reproduced if its mean errors "
            "are met within a factor of 10 and its iterations within 2. G-PSO is more accurate if the success rates' "
            "95% intervals are apart, and needs fewer iterations if the rank test says so at 5%."
        ),
        findings=findings(contest),
        tables={
            "Tables I and II:": tables(contest),
            "How often the gradient step fires, and what it costs:": effort(contest),
            "With c1 and c2 ten times larger, in case they are misprints:": tables(experiment(pull=10)),
            "A control: our practical form (r = 0), at 2,000 evaluations each; success is a value of 0.5 or less.": (
                control_table(control())
            ),
        },
    )
