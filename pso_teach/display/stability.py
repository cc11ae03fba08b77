"""`explore_stability`: an explorer with a map of w against c1 + c2, which web/map.js draws."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pso_teach import algorithms, problems
from pso_teach.display import mechanisms
from pso_teach.display.demo import Demo, State
from pso_teach.display.explorer import Explorer
from pso_teach.display.knobs import Knob
from pso_teach.display.scene import Scene
from pso_teach.display.terrain import Terrain
from pso_teach.experiment import stability as theory
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem

if TYPE_CHECKING:  # the site has no matplotlib
    from pso_teach.display.style import Picture

# Where the point can stand on a slide, which has no kernel.
W_STOPS = [0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 1.1]
C_STOPS = [0.2, 1, 2, 3, 4, 4.5, 5.5, 7]
LONE_CHARTS = ("lone", "distance")
MEAN_ROOM = 3  # the mean's line ends when it is this many times further out than the lone particle ever gets


class MapDemo(Demo):
    """Plain PSO with two controls, w and c = c1 + c2. Its scene also has the map, and a lone particle's path."""

    def __init__(self, problem: Problem, w: float, c: float, keywords: dict[str, Any]) -> None:
        for name in ("c1", "c2", "controls"):
            if name in keywords:
                raise TypeError(f"{name}={checks.brief(keywords[name])} is not for the map. Give w, and c for c1 + c2.")
        w = checks.number("w", w, 0, theory.W_MOST)
        c = checks.number("c", c, 0, theory.C_MOST)
        usual = {"particles": 20, "iterations": 60, "walls": "none", "band": False}
        super().__init__(algorithms.pso, problem, usual | keywords | {"w": w, "controls": ["w"]})

        w_knob = replace(self.knobs[0], stops=W_STOPS, high=theory.W_MOST)
        hint = "both pulls together, shared equally"
        c_knob = Knob("c", "c1 + c2", hint, "slider", c, stops=C_STOPS, low=0, high=theory.C_MOST, step=0.1)
        self.knobs = [w_knob, c_knob]
        self.start = replace(self.start, values={"w": w, "c": c})

    def _checked_chart(self, chart: Any) -> Any:
        """The name of the second chart. The lone particle's two charts can be chosen too."""
        chart = chart or "lone"
        checks.choice("chart", chart, [*LONE_CHARTS, *mechanisms.CHARTS])
        return chart

    def keywords_at(self, state: State) -> dict[str, Any]:
        """The keywords that `run` needs, in which c1 and c2 each get half of c."""
        half = state.values["c"] / 2
        settings = {"w": state.values["w"], "c1": half, "c2": half}
        return super().keywords_at(replace(state, values=settings))

    def play(self, state: State) -> tuple[Scene, Terrain | None]:
        """The usual scene, with the map and the lone particle's charts added."""
        drawn, terrain = super().play(state)
        w = state.values["w"]
        c = state.values["c"]
        panel = drawn["panels"][-1]
        iterations = len(panel["best"]) - 1
        panel["charts"] = _lone_particle_charts(w, c, iterations, state.seed) | panel["charts"]
        drawn["extra"] = self._map(w, c)
        return drawn, terrain

    def _map(self, w: float, c: float) -> Scene:
        """What web/map.js draws: the chosen point, and the two borders as the largest c for each w."""
        along = np.linspace(0, 1, 51)
        return {
            "kind": "map",
            "title": f"w = {w:g}, c1 + c2 = {c:g}",
            "status": f"in theory, {theory.verdict(w, c)}",
            "point": [w, c],
            "most": [theory.W_MOST, theory.C_MOST],
            "steps": [knob.step for knob in self.knobs],
            "along": along,
            "mean": theory.mean_limit(np.minimum(along, 1 - 1e-9)),  # at w = 1 itself, the border drops to 0
            "variance": theory.variance_limit(along),
        }


def _lone_particle_charts(w: float, c: float, iterations: int, seed: int) -> dict[str, Any]:
    """Two charts of one particle whose bests stay at 0: its path beside the mean path, and its distance from 0."""
    path = theory.lone_paths(w, c, iterations, seed=seed)[:, 0]
    mean = theory.mean_path(w, c, iterations)
    # The mean can grow far faster than the path. On one axis with all of it, any path would look flat.
    is_too_far = np.abs(mean) > MEAN_ROOM * np.nanmax(np.abs(path))
    mean = np.where(np.logical_or.accumulate(is_too_far), np.nan, mean)
    return {
        "lone": {"label": "lone particle; its mean in orange", "log": False, "lines": {"x": path, "mean": mean}},
        "distance": {"label": "lone particle's distance", "log": True, "lines": {"": np.abs(path)}},
    }


class MapExplorer(Explorer):
    """The explorer of a `MapDemo`. Its still picture shows the map too."""

    def picture(self) -> "Picture":
        from pso_teach.display.sketches.stability import live_still

        return live_still(self._drawn, self._terrain)

    def __repr__(self) -> str:
        return f"A map of w against c1 + c2, with a swarm on {self.demo.problem.name} and a lone particle's path."


def explore_stability(problem: Problem | None = None, /, *, w: float = 0.7, c: float = 3, **keywords: Any) -> Explorer:
    """Show a map of w against c1 + c2, where you drag a point to choose the settings of plain PSO.

    problem   the Problem that the swarm searches; by default a 2-D bowl
    w         the inertia weight at the start, from 0 to 1.2
    c         c1 + c2 at the start, from 0 to 8; c1 and c2 each get half
    keywords  those of `explore`, except c1, c2 and controls; by default there are no walls.
              chart="distance" shows the lone particle's distance from its bests, on a logarithmic axis.

    Returns a widget, which appears when it is the last line of a cell. Beside the map, it shows the swarm
    and one particle whose pbest and gbest never move.

    >>> from pso_teach.display.stability import explore_stability
    >>> explorer = explore_stability(w=0.9, c=4, iterations=20)
    >>> explorer.picture().alt
    'in theory, only the mean settles'
    """
    if problem is None:
        problem = problems.sphere(bounds=(-5, 5)).shifted((1.7, -2.3)).named("Bowl")
    return MapExplorer(MapDemo(problem, w, c, keywords))
