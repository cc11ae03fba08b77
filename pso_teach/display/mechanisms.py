"""What the player draws to make an algorithm's idea visible, from the algorithm's record."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pso_teach.algorithms.about import Chart
from pso_teach.engine.frames import Frames
from pso_teach.engine.plan import Plan


def _first_w(frames: Frames) -> dict[str, Any]:
    """The w of the first particle that steered, if any did."""
    w = frames.terms[:, :, 0, 4]
    return {} if np.isnan(w).all() else {"": w[np.arange(len(w)), np.isnan(w).argmin(axis=1)]}


CHARTS = {"spread": Chart("spread", True, lambda frames: {"": frames.spread}), "w": Chart("w", False, _first_w)}


def _lines(chart: Chart, frames: Frames) -> dict[str, Any]:
    given = chart.lines(frames)
    lines = {str(k): np.array(v, float) for k, v in (given if isinstance(given, Mapping) else {"": given}).items()}
    for line in lines.values():
        if line.shape[:1] != (len(frames.x),) or line.size != len(frames.x):
            raise ValueError(
                f"The chart {chart.label!r} gave the shape {line.shape}. It needs one number for each of the "
                f"{len(frames.x)} frames: take one column, or a mean such as .mean(axis=1)."
            )
    return {name: line.ravel() for name, line in lines.items()}


def charts(plan: Plan, frames: Frames) -> dict[str, Any]:
    """The curves that can stand under the convergence curve, by name."""
    with np.errstate(all="ignore"):
        every = {name: (chart, _lines(chart, frames)) for name, chart in {**CHARTS, **plan.about.charts}.items()}
    return {name: {"label": c.label, "log": c.log, "lines": lines} for name, (c, lines) in every.items() if lines}


def roles(plan: Plan, frames: Frames) -> tuple[list[str], Any]:
    """The legend's entries, and each particle's index among them."""
    if named := len(plan.about.roles):
        if len(odd := frames.role[(frames.role < 0) | (frames.role >= named)]):
            raise ValueError(
                f"{plan.name} sets a role to {odd[0]}, but roles= names only 0 to {named - 1}. Add a name."
            )
        return list(plan.about.roles), frames.role[[-1] * len(frames.role)] if plan.about.fixed_roles else frames.role
    found, index = np.unique(frames.role, return_inverse=True)
    names = ["particle"] if len(found) == 1 else [f"role {k}" for k in found[:6]]
    return names, index.reshape(frames.role.shape) % 6


def overlays(plan: Plan, frames: Frames) -> list[dict[str, Any]]:
    """Things to draw under the particles. A record's `overlays` gets each numeric setting as a value a frame.

    Each has a `kind` and a `label`. A "region" has a `level` of the objective a frame. A "cloud", "plus" or "bests"
    has one point or several a frame in `at`, and a "ring", "disc" or "square" has a `radius` a frame too.

    With `own`, it shows for the selected particle alone, and belongs to that particle's coming move. `at` and `radius`
    then have a row for each particle in each frame. Three more kinds are always `own`: a "bell" is a normal cloud with
    `radius` as its sd, a "path" joins its points, and "pulls" are lines to the bests of the particle's neighbours.
    """
    tuning, ticks = plan.tuning, np.minimum(1, np.arange(len(frames.x)) / max(1, plan.length))
    numbers = {name: np.array([tuning.at(name, t) for t in ticks.tolist()]) for name in tuning.numbers}
    return plan.about.overlays(frames, plan.problem, tuning.values | numbers)
