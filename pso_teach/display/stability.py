"""`explore_stability`: an explorer with a map of w against c1 + c2, which web/map.js draws."""

from dataclasses import replace
from typing import Any

import numpy as np

from pso_teach import algorithms, problems
from pso_teach.display.demo import Demo, State
from pso_teach.display.explorer import Explorer
from pso_teach.display.knobs import Knob
from pso_teach.display.scene import Scene
from pso_teach.display.sketches.stability import live_still
from pso_teach.display.style import Picture
from pso_teach.display.terrain import Terrain
from pso_teach.experiment import stability as theory
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem

# Where the point can stand on a slide, which has no kernel.
W_STOPS = [0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 1.1]
C_STOPS = [0.2, 1, 2, 3, 4, 4.5, 5.5, 7]


class MapDemo(Demo):
    def __init__(self, problem: Problem, w: float, c: float, keywords: dict[str, Any]) -> None:
        for name in {"c1", "c2", "controls"} & set(keywords):
            raise TypeError(f"{name}={checks.brief(keywords[name])} is not for the map. Give w, and c for c1 + c2.")
        w, c = checks.number("w", w, 0, theory.W_MOST), checks.number("c", c, 0, theory.C_MOST)
        usual = {"particles": 20, "iterations": 60, "walls": "none", "band": False}
        super().__init__(algorithms.pso, problem, usual | keywords | {"w": w, "controls": ["w"]})
        self.chart = self.chart or "lone"
        self.knobs = [
            replace(self.knobs[0], stops=W_STOPS, high=theory.W_MOST),
            Knob("c", "c1 + c2", "both pulls together, shared equally", "slider", c, C_STOPS, 0, theory.C_MOST, 0.1),
        ]
        self.start = replace(self.start, values={"w": w, "c": c})

    def keywords_at(self, state: State) -> dict[str, Any]:
        half = state.values["c"] / 2
        return super().keywords_at(replace(state, values={"w": state.values["w"], "c1": half, "c2": half}))

    def play(self, state: State) -> tuple[Scene, Terrain | None]:
        drawn, terrain = super().play(state)
        w, c, swarm = state.values["w"], state.values["c"], drawn["panels"][-1]
        last = len(swarm["best"]) - 1
        path, mean = theory.lone_paths(w, c, last, seed=state.seed)[:, 0], theory.mean_path(w, c, last)
        lone = {"label": "lone particle; its mean in orange", "log": False, "lines": {"x": path, "mean": mean}}
        distance = {"label": "lone particle's distance", "log": True, "lines": {"": np.abs(path)}}
        swarm["charts"] = {"lone": lone, "distance": distance} | swarm["charts"]
        along = np.linspace(0, 1, 51)
        drawn["extra"] = {
            "kind": "map",
            "title": f"w = {w:.3g}, c1 + c2 = {c:.3g}",
            "status": f"in theory, {theory.verdict(w, c)}",
            "point": [w, c],
            "most": [theory.W_MOST, theory.C_MOST],
            "steps": [knob.step for knob in self.knobs],
            "along": along,
            "mean": theory.mean_limit(np.minimum(along, 1 - 1e-9)),
            "variance": theory.variance_limit(along),
        }
        return drawn, terrain


class MapExplorer(Explorer):
    def picture(self) -> Picture:
        return live_still(self._drawn, self._terrain)

    def __repr__(self) -> str:
        return f"A map of w against c1 + c2, with a swarm on {self.demo.problem.name} and a lone particle's path."


def explore_stability(problem: Problem | None = None, /, *, w: float = 0.7, c: float = 3, **keywords: Any) -> Explorer:
    """Show a map of w against c1 + c2, where you drag a point to choose the settings of plain PSO.

    problem   the Problem that the swarm searches; by default a 2-D bowl
    w         the inertia weight at the start, from 0 to 1.2
    c         c1 + c2 at the start, from 0 to 8; c1 and c2 each get half
    keywords  those of `explore`, except c1, c2 and controls; by default there are no walls

    Returns a widget, which appears when it is the last line of a cell. Beside the map, it shows the swarm
    and one particle whose pbest and gbest never move.

    >>> from pso_teach.display.stability import explore_stability
    >>> explorer = explore_stability(w=0.9, c=4, iterations=20)
    >>> explorer.picture().alt
    'in theory, only the mean settles'
    """
    bowl = problems.sphere(bounds=(-5, 5)).shifted((1.7, -2.3)).named("Bowl")
    return MapExplorer(MapDemo(bowl if problem is None else problem, w, c, keywords))
