"""Recorded runs as a scene: the plain data that the player, the still picture and the slides all draw."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pso_teach.display import mechanisms, plane
from pso_teach.display.terrain import Curve, Terrain
from pso_teach.engine.frames import Frames
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result, error_of
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array

Scene = dict[str, Any]
DIVERGED = 100  # a particle this many box widths from gbest has left for good
FARTHEST = 1e4  # in widths of the view; anything farther away is drawn at this distance
ROWS = (0.18, 0.12, 0.06)  # the heights in the view at which arrows and overlays lie under a curve
BOX_HEIGHT = 0.05  # of the view, under a curve
WORST_SHADE = 65000  # the browser gets a landscape's shades as whole numbers, from 0 to this
NOT_FINITE_SHADE = 65535


def unit(points: Array, view: Array, *, length: bool = False) -> Any:
    """Points measured from the view's low corner, in widths of the view. Four bytes a number are then enough.

    With `length`, they are lengths or arrows, which are only scaled.
    """
    low, high = view
    if not length:
        points = points - low
    return np.clip(points / (high - low), -FARTHEST, FARTHEST).astype(np.float32)


def places(points: Array, terrain: Terrain) -> Any:
    """Where points of the problem lie in the landscape's picture, in widths of the view."""
    return unit(terrain.in_picture(points), terrain.view)


def panel(label: str, colour: int, plan: Plan, result: Result, terrain: Terrain | None) -> Scene:
    """One run: its curves, and also its swarm if it has frames and there is a landscape to draw it on."""
    drawn: Scene = {
        "label": label,
        "colour": colour,
        "error": error_of(result.history, result.problem),
        "best": result.history,
        "nfev": result.nfev_history.astype(float),
        "charts": {},
        "diverging": False,
    }
    frames = result.frames
    if frames is None:
        return drawn
    drawn["charts"] = mechanisms.charts(plan, frames)
    drawn["diverging"] = _is_diverging(result, mechanisms.as_drawn(plan, frames), flies=plan.about.flies)
    if plan.about.plane:
        across, up, marks = plan.about.plane
        drawn["plane"] = plane.drawn(across, up, marks, frames)
    if terrain is None:
        return drawn
    drawn |= _swarm(plan, mechanisms.as_drawn(plan, frames), terrain)
    if plan.options.topology != "global":
        drawn |= _network(frames, result.problem)
    if isinstance(terrain, Curve):
        drawn["overlays"] = _overlays_under_curve(plan, frames, terrain)
    else:
        drawn["overlays"] = _overlays(plan, frames, terrain)
    return drawn


def _is_diverging(result: Result, frames: Frames, *, flies: bool) -> bool:
    """Whether the swarm has flown far away, or is still very fast in the last quarter of the run."""
    problem = result.problem
    width = float(np.max(problem.upper - problem.lower))
    if width == 0:
        return False
    farthest = np.abs(frames.x[-1] - frames.gbest[-1]).max()
    if farthest > DIVERGED * width:
        return True
    if not flies:  # then it has no speed
        return False

    # Behind walls a swarm cannot leave, but it can keep crossing the whole box.
    velocity = frames.v
    if problem.integrality is not None:  # a bit's velocity is a chance, and not its step
        steps = np.abs(np.diff(frames.x, axis=0, prepend=frames.x[:1]))
        beyond_one = np.maximum(steps - 1, 0)  # a whole number cannot move by less than 1, so that much is not fast
        velocity = np.where(problem.integrality, beyond_one, frames.v)
    last_quarter = velocity[len(velocity) * 3 // 4 :]
    late_speed = np.abs(last_quarter).mean()
    return bool(result.nit >= 20 and late_speed > width / 4)  # a shorter run has had no time to slow down


def _swarm(plan: Plan, frames: Frames, terrain: Terrain) -> Scene:
    """The particles in each frame: their places, their bests, their roles, and the three arrows of Eq. 1."""
    role_names, role = mechanisms.roles(plan, frames)
    arrows = None
    has_steered = not np.isnan(frames.terms).all()
    if has_steered:
        three_terms = frames.terms[..., :3].swapaxes(2, 3)  # [frame, particle, term, coordinate]
        if isinstance(terrain, Curve):  # a move along x has no upward part
            three_terms = np.concatenate([three_terms, np.zeros_like(three_terms)], axis=-1)
        arrows = unit(three_terms, terrain.view, length=True)
    return {
        "roles": role_names,
        "x": places(frames.x, terrain),
        "flies": plan.about.flies,
        "pbest": places(frames.pbest, terrain) if plan.about.pbest == "personal best" else None,
        "gbest": places(frames.gbest, terrain),
        "particles": frames.x.shape[1],
        "role": role.astype(np.uint8),
        "arrows": arrows,
    }


def _network(frames: Frames, problem: Problem) -> Scene:
    """A topology's links in each frame, and which particles have heard of the swarm's best."""
    costs = problem.sign * frames.pbest_value
    best_heard_of = np.take_along_axis(costs, frames.guide, axis=1)
    informed = best_heard_of == costs.min(axis=1, keepdims=True)
    return {"links": frames.links.astype(np.float32), "informed": informed.astype(np.uint8)}


def _overlays(plan: Plan, frames: Frames, terrain: Terrain) -> list[Scene]:
    """The algorithm's overlays, with their values turned into shades, and their points into widths of the view."""
    overlays = mechanisms.overlays(plan, frames)
    for overlay in overlays:
        if "level" in overlay:
            overlay["level"] = terrain.shade_of(overlay["level"])
        elif "at" in overlay:
            points = overlay["at"].reshape(len(frames.x), -1, 2)
            overlay["at"] = unit(points, terrain.view)
        if "radius" in overlay:
            radius = overlay["radius"]
            if not overlay.get("own"):
                radius = radius[:, None]  # one number a frame becomes one for each axis
            overlay["radius"] = unit(radius, terrain.view, length=True)
    return overlays


def _overlays_under_curve(plan: Plan, frames: Frames, terrain: Terrain) -> list[Scene]:
    """The overlays of a 1-D problem, each at the height of its row. Most algorithms' need a map, and are left out."""
    if not plan.about.overlays_in_1d:
        return []
    overlays = mechanisms.overlays(plan, frames)
    for overlay in overlays:
        across = unit(overlay["at"].reshape(len(frames.x), -1, 1), terrain.view[:, :1])
        up = np.full_like(across, ROWS[overlay["row"]])
        if overlay["kind"] == "box":  # its two corners take turns
            up[:, 0::2] -= BOX_HEIGHT / 2
            up[:, 1::2] += BOX_HEIGHT / 2
        overlay["at"] = np.concatenate([across, up], axis=2)
    return overlays


def scene(panels: list[Scene], problem: Problem, terrain: Terrain | None, **more: Any) -> Scene:
    """The panels, with what they share. `more` holds further entries, such as the selected particle."""
    drawn: Scene = {
        "panels": panels,
        "problem": problem.name,
        "measure": "best value" if problem.optimum is None else "error of the best",
        "sign": problem.sign,
        "dims": problem.dims,
        "note": "",
    }
    if terrain is None:
        drawn["note"] = f"A landscape can be drawn in 1 or 2 dimensions, and this problem has {problem.dims}."
    else:
        corners = np.array([problem.lower, problem.upper])
        drawn["view"] = terrain.view.tolist()
        drawn["box"] = places(corners, terrain).tolist()
        drawn["optimum"] = None
        if problem.optimum_x is not None:
            drawn["optimum"] = places(problem.optimum_x, terrain).tolist()
    if more.get("select") is None and any(_needs_selection(panel) for panel in panels):
        more["select"] = 0  # or the algorithm's idea would not show until a click
    if more.get("select") is not None and terrain is not None:
        last_particle = max(panel["particles"] for panel in panels) - 1
        more["select"] = min(more["select"], last_particle)  # a slider may have made the swarm smaller
    return drawn | more


def _needs_selection(panel: Scene) -> bool:
    """Whether the panel has an overlay that shows for the selected particle alone."""
    return any(overlay.get("own") for overlay in panel.get("overlays", ()))


def last_iteration(drawn: Scene) -> int:
    """The last iteration of the scene's longest run."""
    return max(len(panel["best"]) for panel in drawn["panels"]) - 1


def ground(terrain: Terrain | None) -> Scene:
    """The landscape as plain data. It is sent apart from the runs, since it seldom changes."""
    if terrain is None:
        return {}
    if isinstance(terrain, Curve):
        _, heights = unit(np.column_stack([terrain.x, terrain.heights]), terrain.view).T
        has_value = np.isfinite(terrain.values).astype(np.uint8)
        return {"heights": heights, "has_value": has_value}
    shade = np.nan_to_num(terrain.shade * WORST_SHADE, nan=NOT_FINITE_SHADE)
    return {"side": len(terrain.shade), "shade": shade.astype(np.uint16)}


def pack(value: Any, store: Callable[[bytes], Any] = bytes) -> Any:
    """Replace each array with its type and bytes, which `unpack` in paint.js reverses."""
    if isinstance(value, np.ndarray):
        return {"dtype": value.dtype.name, "bytes": store(value.tobytes())}
    if isinstance(value, dict):
        return {key: pack(item, store) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [pack(item, store) for item in value]
    return value
