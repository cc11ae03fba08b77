"""The share of targets reached against evaluations, which sums up a whole contest."""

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
    found: dict[str, list[Array]] = {name: [] for name in contest.algorithms}
    for (name, problem), runs in contest.runs.items():
        if runs.problem.optimum is None:
            raise ValueError(f"{problem!r} has optimum=None, and a target is an error. Give the Problem its optimum.")
        errors = error_of(runs.best_after(np.atleast_1d(evaluations)), runs.problem)
        found[name].append((errors[..., None] <= np.atleast_1d(targets)).mean(axis=(0, 2)))
    return {name: np.mean(rows, axis=0) for name, rows in found.items()}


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
    first = max(result.nfev_history[0] for runs in contest.runs.values() for result in runs)
    steps = np.linspace(first, max(runs.nfev.max() for runs in contest.runs.values()), 200)
    curves = dict(sorted(shares(contest, targets, steps).items(), key=lambda item: -item[1][-1]))
    ends = [f"{name}: {curve[-1]:.0%}" for name, curve in curves.items()]
    alt = f"The share of targets reached against evaluations. At the end, {'; '.join(ends)}."
    picture, axes = style.canvas(alt, ends, 4, size=(9, 1.4 + 1.2 * -(-len(curves) // 4)))
    for ax, own in zip(axes, curves.values(), strict=True):
        ax.plot(steps, 100 * np.transpose(list(curves.values())), color="#C4C8CF", linewidth=0.8)
        ax.plot(steps, 100 * own, color=style.COLOURS[0], linewidth=2.5)
        ax.set_xlim(0, steps[-1])
        ax.locator_params(axis="x", nbins=2)
        ax.locator_params(axis="y", nbins=4)
        ax.label_outer()
    picture.supxlabel("evaluations", fontsize=11)
    picture.supylabel("% of targets reached", fontsize=11)
    return picture
