"""An explorer without its widgets: from the positions of the controls to a scene."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pso_teach import algorithms, problems
from pso_teach.algorithms.about import RECORDS, about
from pso_teach.display import mechanisms, scene
from pso_teach.display.code_line import code_cell, code_for, code_line
from pso_teach.display.knobs import OFF, knobs_for, knobs_of_family
from pso_teach.display.terrain import Terrain, view_of
from pso_teach.engine.batch import bad_value_warnings
from pso_teach.engine.compiling import choose, interpreted
from pso_teach.engine.mistakes import execute
from pso_teach.engine.options import OPTIONS
from pso_teach.engine.plan import Plan, split
from pso_teach.engine.rival import Rival
from pso_teach.engine.settings import settings_of, unwrap
from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.problems.problem import Problem

Call = tuple[Any, Problem, dict[str, Any]]
KEYWORDS = ("controls", "against", "success", "chart", "select", "view", "runs", "band", "luck")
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
    def __init__(self, algorithm: Any, problem: Any, keywords: dict[str, Any]) -> None:
        if isinstance(algorithm, Rival):
            raise TypeError("algorithm=Rival(...) has no swarm to show. Use `compare` for an outside optimiser.")
        own, self.keywords = split(algorithm, keywords, KEYWORDS)
        self.family = problem
        controls: Any = own.get("controls")
        self.building = knobs_of_family(problem, controls)  # the controls that change the problem itself
        if self.building:
            controls = {name: span for name, span in controls.items() if name not in self.building}
            problem = self.family(**{name: knob.value for name, knob in self.building.items()})
        self.algorithm, self.problem = unwrap(algorithm)[0], problem
        plan = Plan(self.algorithm, problem, self.keywords)
        self.settings = plan.tuning.settings
        for message in plan.warnings:
            checks.warn(message)
        self.knobs = [*self.building.values(), *knobs_for(plan, controls)]
        # A family's sliders and a plane's axes would mean nothing on other ground.
        swappable = problem.dims == 2 and not self.building and not plan.about.plane
        self.landscapes = [name for name in LANDSCAPES if swappable and name != problem.name]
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
        self.runs = checks.whole("runs", own.get("runs", 25), 1)
        checks.fits(self.runs * plan.memory, runs=self.runs)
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
            if not about(owners[chart]).lesson:
                raise ValueError(f"chart={chart!r} is not this function's. Run `describe` again after each edit to it.")
            raise ValueError(f"chart={chart!r} belongs to {name_of(owners[chart])}. Give 'spread' or 'w'.")
        return chart

    def problem_at(self, state: State) -> Problem:
        problem = copy.copy(LANDSCAPES[state.landscape] if state.landscape else self.problem)
        if given := {name: state.values[name] for name in self.building}:
            problem = copy.copy(self.family(**given))
            problem.recipe = f"{code_for(self.family)}({', '.join(f'{k}={v!r}' for k, v in given.items())})"
        problem.recipe = problem.recipe or code_for(self.problem)
        if state.moves and problem.optimum_x is not None:
            share = np.random.default_rng(state.moves).uniform(0.15, 0.85, problem.dims)
            step = problem.lower + share * (problem.upper - problem.lower) - problem.optimum_x
            return problem.shifted(problem.as_seen(np.array([float(f"{x:.3g}") for x in step])).tolist())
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
            elif name not in self.building and (name != "shift" or name in self.settings):
                keywords[name] = None if (name, value) == ("vmax", OFF) else value
        for name in {"start", "x0"} - self.settings.keys() if state.landscape else ():
            keywords.pop(name, None)  # it belongs to the demo's own box
        return keywords | ({} if "seed" in self.settings else {"seed": state.seed})

    def calls(self, state: State) -> list[tuple[str, Call]]:
        """The label and `run`'s arguments for the baseline, if there is one, and then for the algorithm."""
        problem, keywords = self.problem_at(state), self.keywords_at(state)
        calls = [(self.label, (self.algorithm, problem, keywords))]
        if self.baseline:
            label, function, fixed = self.baseline
            alike = function is self.algorithm or all(about(f).usual_weights for f in (function, self.algorithm))
            values = Plan(self.algorithm, problem, keywords).tuning.values
            shared = {k: v for k, v in values.items() if alike and k in settings_of(function)}
            options = {k: v for k, v in keywords.items() if k in OPTIONS and k not in self.settings}
            calls.insert(0, (label + " (twin)" * (label == self.label), (function, problem, shared | options | fixed)))
        return calls

    def plans(self, state: State, record: bool) -> list[tuple[str, Plan]]:
        plans = [(label, Plan(*call)) for label, call in self.calls(state)]
        for _, plan in plans:
            plan.options.record = record
            sizes = {"particles": plan.options.particles, "dims": plan.problem.dims, "iterations": plan.length}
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
        known, terrain = self._terrain
        if key != known or (terrain and terrain.is_stale()):
            engine = choose(plan, wait=False, work=math.inf)[0]
            self._terrain = key, Terrain(problem, view, walled, engine.objective if engine.shipped_objective else None)
        return self._terrain[1]

    def play(self, state: State) -> tuple[scene.Scene, Terrain | None]:
        """Run, with whatever is compiled already. This never waits for the compiler."""
        *others, (label, plan) = self.plans(state, record=True)
        terrain = self.terrain(state, plan)

        def panel(label: str, colour: int, plan: Plan) -> scene.Scene:
            result = execute(plan, choose(plan, wait=False, work=math.inf)[0], state.seed)
            return scene.panel(label, colour, plan, result, terrain) | {"odd": " ".join(bad_value_warnings([result]))}

        panels = [panel(label, len(others), plan)]
        if others and state.twin:
            twin = others[0][1]
            key = twin.problem.recipe, repr(twin.tuning.values), repr(twin.options), terrain
            if key != self._twin[0] or not interpreted(twin).shipped or twin.options.callback:
                self._twin = key, panel(others[0][0], 0, twin)
            panels.insert(0, self._twin[1])
        code = code_cell({label: code_line(*call) for label, call in self.calls(state)[-len(panels) :]})
        drawn = scene.scene(panels, plan.problem, terrain, code=code, chart=self.chart, select=self.select)
        if "plane" in panels[-1]:
            drawn |= {"extra": panels[-1].pop("plane"), "note": ""}
        drawn["note"] = f"{drawn['note']} {panels[-1]['odd']}".strip()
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
