"""An explorer without its widgets: from the positions of the controls to a scene."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pso_teach import algorithms, checks, problems
from pso_teach.about import RECORDS, about, name_of
from pso_teach.display import mechanisms, scene
from pso_teach.display.code_line import code_for, code_line
from pso_teach.display.knobs import OFF, knobs_for
from pso_teach.display.terrain import Terrain, view_of
from pso_teach.experiment.compiling import choose, interpreted
from pso_teach.experiment.mistakes import execute
from pso_teach.experiment.plan import OPTIONS, Plan, split
from pso_teach.experiment.rival import Rival
from pso_teach.experiment.settings import settings_of, unwrap
from pso_teach.problems.problem import Problem

KEYWORDS = ("controls", "against", "success", "chart", "select", "view", "band", "luck")
LARGEST = 2e8  # bytes of frames; a browser cannot take much more
LANDSCAPES = {
    problem.name: problem
    for problem in (
        problems.sphere(bounds=(-5, 5)).shifted((1.7, -2.3)),
        problems.rastrigin().shifted((1.7, -2.3)),
        problems.rosenbrock(bounds=(-3, 3)),
        problems.ackley(bounds=(-5, 5)).shifted((1.7, -2.3)),
        problems.griewank(bounds=(-15, 15)).shifted((5, -7)),
        problems.schwefel_2_26(),
    )
}


@dataclass(frozen=True)
class State:
    """Where every control stands."""

    values: dict[str, Any] = field(default_factory=dict)  # by knob
    seed: int = 0
    twin: bool = False
    landscape: str | None = None  # None is the demo's own problem
    moves: int = 0  # how often the optimum has been moved


class Demo:
    def __init__(self, algorithm: Any, problem: Problem, keywords: dict[str, Any]) -> None:
        if isinstance(algorithm, Rival):
            raise TypeError("algorithm=Rival(...) has no swarm to show. Use `compare` for an outside optimiser.")
        own, self.keywords = split(algorithm, keywords, KEYWORDS)
        self.algorithm, self.problem = unwrap(algorithm)[0], problem
        plan = Plan(self.algorithm, problem, self.keywords)
        self.settings = plan.tuning.settings
        self.knobs = knobs_for(plan, own.get("controls"))
        self.label = plan.about.name
        usual = algorithms.pso if plan.about.baseline is None else plan.about.baseline
        self.baseline = _baseline(own["against"]) if own.get("against") is not None else usual and _baseline(usual)
        self.success = None if own.get("success") is None else checks.number("success", own["success"])
        self.chart = own.get("chart") and self._known_chart(own["chart"])
        self.select = own.get("select")
        if self.select is not None:
            self.select = checks.whole("select", self.select, 0)
            checks.number("select", self.select, 0, plan.options.particles - 1)
        self.view = None if own.get("view") is None else checks.box("view", own["view"], problem.dims)
        self.has_band = all(checks.flag(name, own.get(name, True)) for name in ("band", "luck"))  # its released name
        values = {knob.key: knob.value for knob in self.knobs}
        self.start = State(values, plan.options.seed or 0, own.get("against") is not None)
        self._check_reach()
        self._terrain: tuple[Any, Terrain | None] = None, None
        self._twin: tuple[Any, scene.Scene] = None, {}

    def _check_reach(self) -> None:
        """No control may reach a value that `run` refuses."""
        ends = {knob.key: [knob.low, knob.high] if knob.kind == "slider" else knob.stops for knob in self.knobs}
        trials = [{key: end} for key in ends for end in ends[key]] + [{key: ends[key][0] for key in ends}]
        for trial in trials:
            state = replace(self.start, values=self.start.values | trial)
            try:
                Plan(self.algorithm, self.problem_at(state), Demo.keywords_at(self, state))  # a subclass is not set up
            except (TypeError, ValueError) as error:
                error.add_note(f"A control can reach {trial}. Change `controls`.")
                raise

    def _known_chart(self, chart: Any) -> str:
        owners = {name: function for function, record in RECORDS.items() for name in record.charts}
        checks.choice("chart", chart, [*mechanisms.CHARTS, *owners])
        if not any(chart in {**mechanisms.CHARTS, **about(f).charts} for f in (self.algorithm, *self.baseline[1:2])):
            raise ValueError(f"chart={chart!r} belongs to {name_of(owners[chart])}. Give 'spread' or 'w'.")
        return chart

    def problem_at(self, state: State) -> Problem:
        problem = copy.copy(LANDSCAPES[state.landscape] if state.landscape else self.problem)
        problem.recipe = problem.recipe or code_for(self.problem)
        if state.moves and problem.optimum_x is not None:
            share = np.random.default_rng(state.moves).uniform(0.15, 0.85, problem.dims)
            step = problem.lower + share * (problem.upper - problem.lower) - problem.optimum_x
            return problem.shifted([float(f"{x:.3g}") for x in step])
        shift = None if "shift" in self.settings else state.values.get("shift")
        if shift and state.landscape and problem.optimum_x is not None:  # the slider's range suits the demo's own box
            shift = problem.movable and min(shift, round(0.8 * float(np.min(problem.upper - problem.optimum_x)), 2))
        return problem.shifted(shift) if shift else problem

    def keywords_at(self, state: State) -> dict[str, Any]:
        """What `run` needs to repeat the picture."""
        keywords = dict(self.keywords)
        for key, value in state.values.items():
            name, _, end = key.partition(":")
            if end:
                keywords[name] = state.values[f"{name}:0"], state.values[f"{name}:1"]
            elif name != "shift" or name in self.settings:
                keywords[name] = None if (name, value) == ("vmax", OFF) else value
        if state.landscape and "start" not in self.settings:
            keywords.pop("start", None)  # it belongs to the demo's own box
        return keywords | ({} if "seed" in self.settings else {"seed": state.seed})

    def plans(self, state: State, record: bool) -> list[tuple[str, Plan]]:
        """The baseline, if there is one, and then the algorithm."""
        problem, keywords = self.problem_at(state), self.keywords_at(state)
        plans = [(self.label, Plan(self.algorithm, problem, keywords))]
        if self.baseline:
            label, function, fixed = self.baseline
            alike = function is self.algorithm or all(about(f).usual_weights for f in (function, self.algorithm))
            shared = {k: v for k, v in plans[0][1].tuning.values.items() if alike and k in settings_of(function)}
            options = {k: v for k, v in keywords.items() if k in OPTIONS and k not in self.settings}
            plans.insert(0, (label, Plan(function, problem, options | shared | fixed)))
        for _, plan in plans:
            plan.options.record = record
            sizes = {"particles": plan.options.particles, "dims": problem.dims, "iterations": plan.length}
            checks.fits(record * 72 * math.prod(sizes.values()), LARGEST, **sizes)
        return plans

    def terrain(self, state: State, plan: Plan) -> Terrain | None:
        problem = plan.problem
        if problem.dims != 2:
            return None
        walled = plan.options.walls != "none"
        chosen = None if state.landscape else self.view
        view = view_of([problem.lower, problem.upper, *plan.schedule.start] if chosen is None else chosen)
        key = problem.recipe, view.tobytes(), walled and chosen is not None
        if key != self._terrain[0]:
            engine = choose(plan, wait=False, work=math.inf)[0]
            self._terrain = key, Terrain(problem, view, walled, engine.objective if engine.exact else None)
        return self._terrain[1]

    def play(self, state: State) -> tuple[scene.Scene, Terrain | None]:
        """Run, with whatever is compiled already. This never waits for the compiler."""
        *others, (label, plan) = self.plans(state, record=True)
        terrain = self.terrain(state, plan)

        def panel(label: str, colour: int, plan: Plan) -> scene.Scene:
            result = execute(plan, choose(plan, wait=False, work=math.inf)[0], state.seed)
            return scene.panel(label, colour, plan, result, terrain) | {"nans": result.nans}

        panels = [panel(label, len(others), plan)]
        if others and state.twin:
            twin = others[0][1]
            key = twin.problem.recipe, repr(twin.tuning.values), repr(twin.options), terrain
            if key != self._twin[0] or not interpreted(twin).exact:
                self._twin = key, panel(others[0][0], 0, twin)
            panels.insert(0, self._twin[1])
        code = code_line(self.algorithm, plan.problem, self.keywords_at(state))
        drawn = scene.scene(panels, plan.problem, terrain, code=code, chart=self.chart, select=self.select)
        if nans := panels[-1]["nans"]:
            drawn["note"] += f" The objective returned NaN at {nans} points; none of them became a best."
        return drawn, terrain


def _baseline(against: Any) -> tuple[Any, ...]:
    """The twin's label, its algorithm, and what it does not take over from the sliders; or nothing."""
    label = None
    if isinstance(against, Mapping) and len(against) == 1:
        ((label, against),) = against.items()
    if not callable(against):
        raise TypeError(f"against={checks.brief(against)} is no algorithm. Give one, or {{'a name': algorithm}}.")
    function, fixed = unwrap(against)
    usual = ", ".join([about(function).name, *(f"{k}={code_for(v)}" for k, v in fixed.items())])
    return label or usual, function, fixed
