"""The share of targets reached against evaluations, which sums up a whole contest."""

import math
from typing import Any

import numpy as np

from pso_teach.display import style
from pso_teach.engine.result import error_of
from pso_teach.experiment.contest import Contest
from pso_teach.swarm import Array


def shares(contest: Contest, targets: Any, evaluations: Any) -> dict[str, Array]:
    """Compute the share of the targets that each algorithm has reached, over all its problems and runs.

    contest      what `compare` returns; each problem must have a known optimum
    targets      a list of errors; a run reaches a target when its error is that small
    evaluations  after how many evaluations to look: one number, or a list

    Returns a dict from each algorithm's name to an array, with a share (0 to 1) for each number of evaluations.

    >>> from pso_teach import algorithms, compare, problems
    >>> from pso_teach.display.sketches.targets import shares
    >>> contest = compare({"PSO": algorithms.pso}, problems.sphere(), runs=3, evaluations=1200, seed=0)
    >>> shares(contest, targets=[1e4, 1, 1e-20, 1e-30], evaluations=[30, 1200])["PSO"].tolist()
    [0.25, 0.5]
    """
    shares_by_problem: dict[str, list[Array]] = {name: [] for name in contest.algorithms}
    for (name, problem), runs in contest.runs.items():
        if runs.problem.optimum is None:
            raise ValueError(f"{problem!r} has optimum=None, and a target is an error. Give the Problem its optimum.")
        bests = runs.best_after(np.atleast_1d(evaluations))
        errors = error_of(bests, runs.problem)
        reached = errors[..., None] <= np.atleast_1d(targets)  # [run, number of evaluations, target]
        shares_by_problem[name].append(reached.mean(axis=(0, 2)))
    return {name: np.mean(rows, axis=0) for name, rows in shares_by_problem.items()}


def targets_reached(contest: Contest, targets: Any) -> style.Picture:
    """Draw the share of the targets that each algorithm has reached, against the number of evaluations.

    contest  what `compare` returns; each problem must have a known optimum
    targets  a list of errors; a run reaches a target when its error is that small

    Returns a matplotlib figure, with a panel for each algorithm, best first. The other algorithms are grey.

    >>> from pso_teach import algorithms, compare, problems
    >>> from pso_teach.display.sketches.targets import targets_reached
    >>> contest = compare({"PSO": algorithms.pso}, problems.sphere(), runs=3, evaluations=1200, seed=0)
    >>> figure = targets_reached(contest, targets=[1, 1e-20])
    >>> figure.alt
    'The share of targets reached against evaluations. At the end, PSO: 50%.'
    """
    steps = _evaluation_steps(contest)
    curves = shares(contest, targets, steps)
    best_first = sorted(curves, key=lambda name: -curves[name][-1])
    titles = [f"{name}: {curves[name][-1]:.0%}" for name in best_first]
    percentages = 100 * np.array([curves[name] for name in best_first])

    alt = f"The share of targets reached against evaluations. At the end, {'; '.join(titles)}."
    columns = 4
    rows = math.ceil(len(curves) / columns)
    picture, axes = style.canvas(alt, titles, columns, size=(9, 1.4 + 1.2 * rows))
    for ax, own_curve in zip(axes, percentages, strict=True):
        ax.plot(steps, percentages.T, color="#C4C8CF", linewidth=0.8)
        ax.plot(steps, own_curve, color=style.COLOURS[0], linewidth=2.5)
        ax.set_xlim(0, steps[-1])
        ax.locator_params(axis="x", nbins=2)
        ax.locator_params(axis="y", nbins=4)
        ax.label_outer()
    picture.supxlabel("evaluations", fontsize=11)
    picture.supylabel("% of targets reached", fontsize=11)
    return picture


def _evaluation_steps(contest: Contest) -> Array:
    """200 numbers of evaluations, from when every run has a best to the end of the longest run."""
    first_counts = []
    last_counts = []
    for runs in contest.runs.values():
        first_counts += [result.nfev_history[0] for result in runs]
        last_counts.append(runs.nfev.max())
    return np.linspace(max(first_counts), max(last_counts), 200)
