"""Recorded runs as a scene: the plain data that the player, the still picture and the slides all draw."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pso_teach.display import mechanisms, plane
from pso_teach.display.terrain import Terrain
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result, error_of
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array

Scene = dict[str, Any]
DIVERGED = 100  # box widths


def unit(points: Array, view: Array, *, length: bool = False) -> Any:
    """Points, or lengths, measured in widths of the view. Four bytes a number are then enough."""
    return np.clip((points - (0 if length else view[0])) / (view[1] - view[0]), -1e4, 1e4).astype(np.float32)


def panel(label: str, colour: int, plan: Plan, result: Result, terrain: Terrain | None) -> Scene:
    """One run."""
    frames, problem = result.frames, result.problem
    assert frames is not None
    width = float(np.max(problem.upper - problem.lower))
    steps = np.diff(frames.x, axis=0, prepend=frames.x[:1])  # a bit's velocity is a chance, and not its step
    speed = np.abs(frames.v if problem.integrality is None else np.where(problem.integrality, steps, frames.v))
    late = speed[len(speed) * 3 // 4 :].mean()
    far = np.abs(frames.x[-1] - frames.gbest[-1]).max() > DIVERGED * width > 0
    drawn: Scene = {
        "label": label,
        "colour": colour,
        "error": error_of(result.history, problem),
        "best": result.history,
        "nfev": result.nfev_history.astype(float),
        "charts": mechanisms.charts(plan, frames),
        # Behind walls a swarm cannot leave, but it can keep crossing the whole box.
        "diverging": bool(far or (result.nit >= 20 and late > width / 4 > 0)),
    }
    if plan.about.plane:
        drawn["plane"] = plane.drawn(*plan.about.plane, frames)
    if terrain is None:
        return drawn
    view = terrain.view
    drawn["roles"], role = mechanisms.roles(plan, frames)
    drawn |= {name: unit(getattr(frames, name), view) for name in ("x", "pbest", "gbest")}
    drawn |= {"particles": frames.x.shape[1], "role": role.astype(np.uint8)}
    steered = not np.isnan(frames.terms).all()
    drawn["arrows"] = unit(frames.terms[..., :3].swapaxes(2, 3), view, length=True) if steered else None
    if plan.options.topology != "global":
        costs = problem.sign * frames.pbest_value
        knows = np.take_along_axis(costs, frames.guide, 1) == costs.min(axis=1)[:, None]
        drawn |= {"links": frames.links.astype(np.float32), "informed": knows.astype(np.uint8)}
    drawn["overlays"] = mechanisms.overlays(plan, frames)
    for overlay in drawn["overlays"]:
        if "level" in overlay:
            overlay["level"] = terrain.shade_of(overlay["level"])
        elif "at" in overlay:
            overlay["at"] = unit(overlay["at"].reshape(len(frames.x), -1, 2), view)
        if "radius" in overlay:
            radius = overlay["radius"]
            overlay["radius"] = unit(radius if overlay.get("own") else radius[:, None], view, length=True)
    return drawn


def scene(panels: list[Scene], problem: Problem, terrain: Terrain | None, **more: Any) -> Scene:
    drawn: Scene = {
        "panels": panels,
        "problem": problem.name,
        "measure": "best value" if problem.optimum is None else "error of the best",
        "sign": problem.sign,
        "note": "",
    }
    if terrain is None:
        drawn["note"] = f"There is no landscape to draw: that takes 2 dimensions, and this problem has {problem.dims}."
    else:
        optimum = problem.optimum_x
        drawn["view"] = terrain.view.tolist()
        drawn["box"] = unit(np.array([problem.lower, problem.upper]), terrain.view).tolist()
        drawn["optimum"] = None if optimum is None else unit(optimum, terrain.view).tolist()
    if more.get("select") is None and any(o.get("own") for panel in panels for o in panel.get("overlays", ())):
        more["select"] = 0  # or the algorithm's idea would not show until a click
    return drawn | more


def ground(terrain: Terrain | None) -> Scene:
    """The landscape travels apart from the runs, since it seldom changes. 65535 stands for "not finite"."""
    if terrain is None:
        return {}
    return {"side": len(terrain.shade), "shade": np.nan_to_num(terrain.shade * 65000, nan=65535).astype(np.uint16)}


def pack(value: Any, store: Callable[[bytes], Any] = bytes) -> Any:
    """Replace each array with its type and bytes, which `unpack` in paint.js reverses."""
    if isinstance(value, np.ndarray):
        return {"dtype": value.dtype.name, "bytes": store(value.tobytes())}
    if isinstance(value, dict):
        return {key: pack(item, store) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [pack(item, store) for item in value]
    return value
