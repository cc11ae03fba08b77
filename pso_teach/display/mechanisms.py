"""What the player draws to make an algorithm's idea visible, from the algorithm's record."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pso_teach.algorithms.about import Chart
from pso_teach.engine.frames import Frames
from pso_teach.engine.plan import Plan

W_TERM = 4  # the place of w in the last axis of `frames.terms`
MOST_ROLES = 6  # the player has a colour and a shape for this many


def _spread(frames: Frames) -> dict[str, Any]:
    return {"": frames.spread}


def _first_w(frames: Frames) -> dict[str, Any]:
    """In each frame, the w of the first particle that steered. If none ever did, there is no line."""
    w = frames.terms[:, :, 0, W_TERM]
    did_not_steer = np.isnan(w)
    if did_not_steer.all():
        return {}
    first_particle = did_not_steer.argmin(axis=1)
    return {"": w[np.arange(len(w)), first_particle]}


CHARTS = {  # every algorithm has these
    "spread": Chart("spread", log=True, lines=_spread),
    "w": Chart("w", log=False, lines=_first_w),
}


def _lines(chart: Chart, frames: Frames) -> dict[str, Any]:
    """A chart's lines by name, each with one number a frame. The name of a single line is empty."""
    given = chart.lines(frames)
    if not isinstance(given, Mapping):
        given = {"": given}
    lines = {str(name): np.array(values, float) for name, values in given.items()}
    frame_count = len(frames.x)
    for line in lines.values():
        if line.shape[:1] != (frame_count,) or line.size != frame_count:
            raise ValueError(
                f"The chart {chart.label!r} gave the shape {line.shape}. It needs one number for each of the "
                f"{frame_count} frames: take one column, or a mean such as .mean(axis=1)."
            )
    return {name: line.ravel() for name, line in lines.items()}


def as_drawn(plan: Plan, frames: Frames) -> Frames:
    """The frames, with the points that the picture shows as `x`. If `pbest` is the population, `x` held only trials."""
    if plan.about.pbest == "population":
        return frames._replace(x=frames.pbest, value=frames.pbest_value)
    return frames


def charts(plan: Plan, frames: Frames) -> dict[str, Any]:
    """The curves that can stand under the convergence curve, by name."""
    found = {}
    for name, chart in {**CHARTS, **plan.about.charts}.items():
        with np.errstate(all="ignore"):
            lines = _lines(chart, frames if name in plan.about.charts else as_drawn(plan, frames))
        if lines:
            found[name] = {"label": chart.label, "log": chart.log, "lines": lines}
    return found


def roles(plan: Plan, frames: Frames) -> tuple[list[str], Any]:
    """The legend's entries, and each particle's index among them in each frame."""
    names = list(plan.about.roles)
    if not names:
        return _numbered_roles(frames)
    unnamed = frames.role[(frames.role < 0) | (frames.role >= len(names))]
    if len(unnamed):
        raise ValueError(
            f"{plan.name} sets a role to {unnamed[0]}, but roles= names only 0 to {len(names) - 1}. Add a name."
        )
    if plan.about.fixed_roles:  # frame 0 is made before the algorithm sets them, so every frame gets the last one's
        return names, np.repeat(frames.role[-1:], len(frames.role), axis=0)
    return names, frames.role


def _numbered_roles(frames: Frames) -> tuple[list[str], Any]:
    """`roles`, for an algorithm whose record names none."""
    values, index = np.unique(frames.role, return_inverse=True)
    if len(values) == 1:
        names = ["particle"]
    else:
        names = [f"role {value}" for value in values[:MOST_ROLES]]
    return names, index.reshape(frames.role.shape) % MOST_ROLES


def overlays(plan: Plan, frames: Frames) -> list[dict[str, Any]]:
    """Things to draw under the particles. A record's `overlays` gets each numeric setting as a value a frame.

    Each has a `kind` and a `label`. A "region" has a `level` of the objective a frame. A "cloud", "plus" or "bests"
    has one point or several a frame in `at`, and a "ring", "disc" or "square" has a `radius` a frame too.

    With `own`, it shows for the selected particle alone, and belongs to that particle's coming move. `at` and `radius`
    then have a row for each particle in each frame. Three more kinds are always `own`: a "bell" is a normal cloud with
    `radius` as its sd, a "path" joins its points, and "pulls" are lines to the bests of the particle's neighbours.

    Further `own` kinds show how an individual is bred: a "triangle" or a "cross" marks points, a "box" has two corners,
    and an "arrow" or a "dashed arrow" has a tail and a head. A point that is NaN is not drawn. If the record has
    `overlays_in_1d`, each overlay is one of these or an `own` "plus", and lies under the curve in its `row`: 0, 1 or 2.
    """
    tuning = plan.tuning
    progress = np.minimum(1, np.arange(len(frames.x)) / max(1, plan.length))
    settings = dict(tuning.values)
    for name in tuning.numbers:
        settings[name] = np.array([tuning.at(name, t) for t in progress.tolist()])
    return plan.about.overlays(frames, plan.problem, settings)
