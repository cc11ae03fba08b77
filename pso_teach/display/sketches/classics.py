"""For the classics: what turning a problem does to each entrant."""

from collections.abc import Mapping

import numpy as np

from pso_teach.display import style
from pso_teach.display.style import COLOURS, GREY, Picture
from pso_teach.experiment.contest import Contest

SOLVED = 1e-10  # a smaller error is drawn here


def before_and_after(contest: Contest, pairs: Mapping[str, str]) -> Picture:
    """Draw each entrant's median error on a problem, joined to that on the same problem rotated.

    contest  what `compare` returns
    pairs    a dict from a problem's name to the name of its rotated copy

    Returns a matplotlib figure, with a panel for each pair. Errors below 1e-10 are drawn at 1e-10.

    >>> from pso_teach import algorithms, compare, problems
    >>> from pso_teach.display.sketches.classics import before_and_after
    >>> valley = problems.ellipsoid()
    >>> contest = compare({"PSO": algorithms.pso}, [valley, valley.rotated().named("turned")], runs=3, seed=0)
    >>> [panel.get_title() for panel in before_and_after(contest, {"Ellipsoid": "turned"}).axes]
    ['Ellipsoid']
    """
    names = contest.algorithms
    rows = np.arange(len(names))
    alt = f"Each entrant's median error on {' and '.join(pairs)}, before and after the problem is rotated."
    picture, axes = style.canvas(alt, pairs, size=(9, 1.3 + 0.23 * len(names)))
    for ax, (plain_problem, rotated_problem) in zip(axes, pairs.items(), strict=True):
        plain = _median_errors(contest, plain_problem)
        rotated = _median_errors(contest, rotated_problem)
        ax.hlines(rows, plain, rotated, color=GREY, linewidth=1.2)
        marks = ax.plot(plain, rows, "o", color=COLOURS[0], markersize=8)
        marks += ax.plot(rotated, rows, "D", color=COLOURS[1], markersize=5.5)
        ax.set(xscale="log", xlabel="median error (left is better)", ylim=(len(names) - 0.4, -0.6))
        ax.set_yticks(rows, names, parse_math=False)
        ax.label_outer()
    style.legend(picture, marks, ["along the axes", "rotated"])
    return picture


def _median_errors(contest: Contest, problem: str) -> list[float]:
    """Each entrant's median error on the problem of this name, but at least SOLVED."""
    errors = []
    for name in contest.algorithms:
        median = float(np.median(contest.runs[name, problem].error))
        errors.append(max(SOLVED, median))
    return errors
