"""Where the selected particle's next move lies in a scene, so that a paused picture can show it large."""

import numpy as np

from pso_teach.display.scene import Scene
from pso_teach.swarm import Array

DOTS = 150  # in a normal cloud, and around a ring
GOLDEN_ANGLE = 2.39996  # radians; turning by it spreads dots evenly, like a sunflower's seeds
MARGIN = 1.3  # a close-up is this many times as wide as the move that it shows
CLOSEST = 0.02  # of the view; the landscape's grid has no finer detail
LARGE_ENOUGH = 0.5  # of the view; such a move needs no close-up


def close_up(panels: list[Scene], t: int, i: int) -> Scene | None:
    """The square around particle i's move from iteration t, in every panel. None if the whole view will do."""
    points = []
    for panel in panels:
        if i < panel["particles"]:
            points += _points_of_move(panel, min(t, len(panel["x"]) - 1), i)
    in_view = np.clip(np.array(points, float), 0, 1)
    low = np.nanmin(in_view, axis=0)
    high = np.nanmax(in_view, axis=0)
    span = max(CLOSEST, MARGIN * float(np.max(high - low)))
    if span >= LARGE_ENOUGH:
        return None
    x, y = np.clip((low + high - span) / 2, 0, 1 - span).tolist()
    return {"x": x, "y": y, "span": span}


def _points_of_move(panel: Scene, t: int, i: int) -> list[Array]:
    """The points that explain particle i's move from iteration t: its bests, its arrows and its own overlays."""
    start = panel["x"][t, i]
    points = [start, panel["gbest"][t]]
    if panel["pbest"] is not None:
        points.append(panel["pbest"][t, i])
    has_next_move = panel["flies"] and t + 1 < len(panel["x"])
    if has_next_move:
        points.append(panel["x"][t + 1, i])
    if has_next_move and panel["arrows"] is not None:
        points += list(start + np.cumsum(panel["arrows"][t + 1, i], axis=0))
    for overlay in panel["overlays"]:
        if overlay.get("own"):
            points += list(own_overlay_points(overlay, panel, t, i))
    return points


def own_overlay_points(overlay: Scene, panel: Scene, t: int, i: int) -> Array:
    """The dots, or the points along the line, of particle i's own overlay."""
    kind = overlay["kind"]
    if kind == "pulls":
        points = _lines_to_neighbours(panel, t, i)
    else:
        by_particle = overlay["at"][t].reshape(panel["particles"], -1, 2)
        points = by_particle[i]
    if kind == "bell":
        points = points + overlay["radius"][t, i] * _normal_cloud()
    elif kind == "ring":
        points = points + overlay["radius"][t, i] * _unit_circle()
    return points


def _lines_to_neighbours(panel: Scene, t: int, i: int) -> Array:
    """The points of one path, which goes from particle i to each neighbour's best in turn, and back between them."""
    if "links" in panel:
        is_neighbour = (panel["links"][t] == i).any(axis=1)
    else:
        is_neighbour = np.ones(panel["particles"], bool)
    is_neighbour[i] = False
    points = []
    for best in panel["pbest"][t, is_neighbour]:
        points += [panel["x"][t, i], best]
    return np.reshape(points, (-1, 2))


def _unit_circle() -> Array:
    """Points around a circle of radius 1. The last one is the first again."""
    angles = np.arange(DOTS) * (2 * np.pi / (DOTS - 1))
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _normal_cloud() -> Array:
    """Points that are spread like a normal distribution with an sd of 1, with no random numbers."""
    k = np.arange(DOTS)
    angles = k * GOLDEN_ANGLE
    distances = np.sqrt(-2 * np.log((k + 0.5) / DOTS))
    return np.column_stack([distances * np.cos(angles), distances * np.sin(angles)])
