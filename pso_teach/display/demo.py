"""An explorer without its widgets: from the positions of the controls to a scene."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from pso_teach import algorithms, problems
from pso_teach.algorithms.about import RECORDS, about
from pso_teach.display import mechanisms, picture, scene
from pso_teach.display.code_line import code_cell, code_for, code_line
from pso_teach.display.knobs import OFF, SHIFT_SHARE, Knob, knobs_for, knobs_of_family
from pso_teach.display.next_move import close_up
from pso_teach.display.terrain import Terrain, terrain_of, view_of
from pso_teach.engine.compiling import choose, interpreted
from pso_teach.engine.execute import execute
from pso_teach.engine.options import OPTIONS
from pso_teach.engine.plan import USUAL_ITERATIONS, Plan, split_keywords
from pso_teach.engine.result_warnings import bad_value_warnings
from pso_teach.engine.rival import Rival
from pso_teach.engine.settings import REQUIRED, Setting, settings_of, unwrap
from pso_teach.engine.whole_loop import is_whole_loop
from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array

# The keywords that are not for `run`.
KEYWORDS = (
    "controls",
    "against",
    "success",
    "chart",
    "picture",
    "to_scale",
    "select",
    "pause_at",
    "view",
    "runs",
    "band",
    "luck",
)
MOST_FRAME_BYTES = 2e8  # a browser cannot take much more
BYTES_PER_COORDINATE = 72  # what one frame records about one coordinate of one particle
LANDSCAPES = {  # the problems in the Landscape menu, by name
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

    values: dict[str, Any] = field(default_factory=dict)  # by each knob's key
    seed: int = 0
    twin: bool = False  # whether the twin view is on
    landscape: str | None = None  # None is the demo's own problem
    moves: int = 0  # how often the optimum has been moved


class Call(NamedTuple):
    """The arguments of one call of `run`."""

    algorithm: Any
    problem: Problem
    keywords: dict[str, Any]


class Baseline(NamedTuple):
    """The algorithm that a demo compares its own with. The twin view shows the two side by side."""

    label: str
    algorithm: Any
    fixed: dict[str, Any]  # the keywords that do not follow the sliders


class Demo:
    """The checked arguments of `explore`. `play` makes the scene for any `State` of the controls."""

    def __init__(self, algorithm: Any, problem: Any, keywords: dict[str, Any]) -> None:
        if isinstance(algorithm, Rival):
            raise TypeError("algorithm=Rival(...) has no swarm to show. Use `compare` for an outside optimiser.")
        demo_keywords, self.keywords = split_keywords(algorithm, keywords, KEYWORDS)
        self.algorithm, _ = unwrap(algorithm)
        if is_whole_loop(self.algorithm) and "evaluations" not in self.keywords:
            self.keywords.setdefault("iterations", USUAL_ITERATIONS)  # the frames' room must be known beforehand

        # `problem` may be a family: a function that builds a Problem. Some controls then set its arguments.
        controls: Any = demo_keywords.get("controls")
        self.family = problem
        self.family_knobs = knobs_of_family(problem, controls)
        if self.family_knobs:
            controls = {name: span for name, span in controls.items() if name not in self.family_knobs}
            first_arguments = {name: knob.value for name, knob in self.family_knobs.items()}
            problem = self.family(**first_arguments)
        self.problem = problem

        plan = Plan(self.algorithm, problem, self.keywords)
        for message in plan.warnings:
            checks.warn(message)
        self.label = plan.about.name
        self.settings = plan.tuning.settings
        self.knobs = [*self.family_knobs.values(), *knobs_for(plan, controls)]
        self.painter = picture.checked_painter(demo_keywords.get("picture"), demo_keywords.get("to_scale", False))
        self.landscapes = self._other_landscapes(plan)

        against = demo_keywords.get("against")
        self.baseline = _choose_baseline(against, plan)
        self.success = _checked_success(demo_keywords.get("success"))
        self.chart = self._checked_chart(demo_keywords.get("chart"))
        self.select = _checked_particle(demo_keywords.get("select"), plan)
        self.pause_at = _checked_iteration(demo_keywords.get("pause_at"), plan)
        self.view = _checked_view(demo_keywords.get("view"), problem)
        self.has_band = _wants_band(demo_keywords)
        self.runs = checks.whole("runs", demo_keywords.get("runs", 25), 1)
        checks.fits(self.runs * plan.memory, runs=self.runs)

        values = {knob.key: knob.value for knob in self.knobs}
        self.start = State(values, seed=plan.options.seed or 0, twin=against is not None)
        self._check_controls()

        # Most moves of a control change neither of these two, so the last of each is kept, with what it depends on.
        self._terrain: Terrain | None = None
        self._terrain_key: Any = None
        self._baseline_panel: scene.Scene = {}
        self._baseline_key: Any = None

    def _other_landscapes(self, plan: Plan) -> list[str]:
        """The names that the Landscape menu offers, besides the demo's own problem."""
        if self.problem.dims != 2:
            return []
        if self.family_knobs or plan.about.plane or self.painter:
            return []  # a family's sliders, a plane's axes and a picture would mean nothing on another problem
        return [name for name in LANDSCAPES if name != self.problem.name]

    def can_move_optimum(self, landscape: str | None) -> bool:
        """Whether Move optimum works on this landscape of the menu. None is the demo's own problem."""
        if self.painter:
            return False  # the moved problem's best point would give the picture of a poor one
        problem = LANDSCAPES[landscape] if landscape else self.problem
        return bool(problem.movable) and problem.optimum_x is not None

    def _checked_chart(self, chart: Any) -> Any:
        """The name of the second chart, if one is given. The algorithm or its baseline must have that chart."""
        if not chart:
            return chart
        owners = {}
        for algorithm, record in RECORDS.items():
            for name in record.charts:
                owners[name] = algorithm
        checks.choice("chart", chart, [*mechanisms.CHARTS, *owners])

        if chart in mechanisms.CHARTS or chart in about(self.algorithm).charts:
            return chart
        if self.baseline and chart in about(self.baseline.algorithm).charts:
            return chart
        if about(owners[chart]).lesson:
            raise ValueError(f"chart={chart!r} belongs to {name_of(owners[chart])}. Give 'spread' or 'w'.")
        raise ValueError(f"chart={chart!r} is not this function's. Run `describe` again after each edit to it.")

    def _check_controls(self) -> None:
        """Make sure that no control can reach a value that `run` refuses.

        This tries each control alone at each of its limits, and then all of them together at their first limit.
        """
        trials = []
        all_at_first_limit = {}
        for knob in self.knobs:
            limits = _limits(knob)
            trials += [{knob.key: limit} for limit in limits]
            all_at_first_limit[knob.key] = limits[0]
        trials.append(all_at_first_limit)

        for trial in trials:
            state = replace(self.start, values=self.start.values | trial)
            try:
                problem = self.problem_at(state)
                keywords = Demo.keywords_at(self, state)  # not a subclass's method: the subclass is not set up yet
                Plan(self.algorithm, problem, keywords)
            except (TypeError, ValueError) as error:
                error.add_note(f"A control can reach {trial}. Change `controls`.")
                raise

    def problem_at(self, state: State) -> Problem:
        """The problem that the controls choose, with its optimum where they put it."""
        problem = self._unmoved_problem(state)
        if state.moves and problem.optimum_x is not None:
            return _moved_at_random(problem, seed=state.moves)
        shift = self._shift_at(state, problem)
        if shift:
            return problem.shifted(shift)
        return problem

    def _unmoved_problem(self, state: State) -> Problem:
        """A copy of the chosen problem. Its `recipe` is the Python that builds it, which the Code button shows."""
        if self.family_knobs:
            arguments = {name: state.values[name] for name in self.family_knobs}
            problem = copy.copy(self.family(**arguments))
            written = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
            problem.recipe = f"{code_for(self.family)}({written})"
        elif state.landscape:
            problem = copy.copy(LANDSCAPES[state.landscape])
        else:
            problem = copy.copy(self.problem)
        if not problem.recipe:
            problem.recipe = code_for(self.problem)
        return problem

    def _shift_at(self, state: State, problem: Problem) -> float:
        """How far the shift slider moves the problem; 0 if there is no such slider."""
        if "shift" in self.settings or "shift" in self.family_knobs:
            return 0  # this slider is a setting of the algorithm, or an argument of the family
        shift = state.values.get("shift", 0)
        if shift and state.landscape and problem.optimum_x is not None:
            # The slider's range suits the demo's own box, and may be too long for this one.
            if not problem.movable:
                return 0
            room = float(np.min(problem.upper - problem.optimum_x))
            return min(shift, round(SHIFT_SHARE * room, 2))
        return shift

    def keywords_at(self, state: State) -> dict[str, Any]:
        """The keywords that `run` needs to repeat the picture."""
        keywords = dict(self.keywords)
        for key, value in state.values.items():
            name, _, end = key.partition(":")
            if end:  # one of the two sliders of a (start, end) schedule
                keywords[name] = (state.values[f"{name}:0"], state.values[f"{name}:1"])
            elif self._changes_problem(name):
                continue
            elif name == "vmax" and value == OFF and name not in self.settings:
                keywords[name] = None
            else:
                keywords[name] = value
        if state.landscape:
            for name in ("start", "x0"):
                if name not in self.settings:
                    keywords.pop(name, None)  # it belongs to the demo's own box
        if "seed" not in self.settings:
            keywords["seed"] = state.seed
        return keywords

    def _changes_problem(self, control: str) -> bool:
        """Whether this control changes the problem, and so is no keyword of `run`."""
        if control in self.family_knobs:
            return True
        return control == "shift" and control not in self.settings

    def calls(self, state: State) -> list[tuple[str, Call]]:
        """The label and `run`'s arguments for the baseline, if there is one, and then for the algorithm."""
        call = Call(self.algorithm, self.problem_at(state), self.keywords_at(state))
        if not self.baseline:
            return [(self.label, call)]
        return [self._baseline_call(self.baseline, call), (self.label, call)]

    def _baseline_call(self, baseline: Baseline, call: Call) -> tuple[str, Call]:
        """The baseline's label and call. It has the options of the algorithm's `call`, and the shared settings.

        Where it cannot take the algorithm's value, it keeps its own, and its label says so.
        """
        values = Plan(*call).tuning.values
        label = baseline.label
        shared = {}
        if _settings_mean_the_same(baseline.algorithm, self.algorithm):
            for name, setting in settings_of(baseline.algorithm).items():
                if name not in values or name in baseline.fixed:
                    continue
                if _accepts(setting, values[name]) or setting.default is REQUIRED:
                    shared[name] = values[name]
                else:
                    label += f", {name}={code_for(setting.default)}"
        if label == self.label:
            label += " (twin)"
        options = {}
        for name, value in call.keywords.items():
            if name in OPTIONS and name not in self.settings:
                options[name] = value
        return label, Call(baseline.algorithm, call.problem, shared | options | baseline.fixed)

    def plans(self, state: State, record: bool) -> list[tuple[str, Plan]]:
        """A label and a plan for each of `calls`. With `record`, the runs keep the frames for their picture."""
        plans = [(label, Plan(*call)) for label, call in self.calls(state)]
        for _, plan in plans:
            plan.options.record = record and self._keeps_frames(plan)
        return plans

    def _keeps_frames(self, plan: Plan) -> bool:
        """Whether a pictured run keeps its frames. If they are too large, and the picture needs them, it is refused."""
        sizes = {"particles": plan.options.particles, "dims": plan.problem.dims, "iterations": plan.length}
        size = BYTES_PER_COORDINATE * math.prod(sizes.values())
        if plan.problem.dims <= 2:  # the frames themselves go to the browser
            checks.fits(size, MOST_FRAME_BYTES, **sizes)
            return True
        if self.chart or self.painter or plan.about.plane:  # these are worked out from the frames
            checks.fits(size, **sizes)
            return True
        return size <= MOST_FRAME_BYTES  # they would only fill the menu of second charts

    def terrain(self, state: State, plan: Plan) -> Terrain | None:
        """The landscape under the swarm; None above two dimensions. It is sampled again only if it has changed."""
        problem = plan.problem
        if problem.dims > 2:
            return None
        walled = plan.options.walls != "none"
        if self.view is None or state.landscape:  # the given view belongs to the demo's own box
            view = view_of([problem.lower, problem.upper, *plan.schedule.start])
            walls_matter = False
        else:
            view = view_of(self.view)
            walls_matter = walled  # this view may reach beyond the walls

        key = (problem.recipe, view.tobytes(), walls_matter)
        if self._terrain is None or key != self._terrain_key or self._terrain.is_stale():
            engine = _ready_engine(plan)
            cost = engine.objective if engine.shipped_objective else None
            self._terrain = terrain_of(problem, view, walled=walled, cost=cost)
            self._terrain_key = key
        return self._terrain

    def play(self, state: State) -> tuple[scene.Scene, Terrain | None]:
        """Make the runs on view, and return their scene and its landscape. This never waits for the compiler."""
        plans = self.plans(state, record=True)
        label, plan = plans[-1]
        terrain = self.terrain(state, plan)

        colour = 1 if self.baseline else 0  # the first colour is the baseline's, also while it is hidden
        main_panel = self._run_panel(label, colour, plan, state, terrain)
        if self.baseline and state.twin:
            baseline_label, baseline_plan = plans[0]
            panels = [self._twin_panel(baseline_label, baseline_plan, state, terrain), main_panel]
            calls_on_view = self.calls(state)
        else:
            panels = [main_panel]
            calls_on_view = self.calls(state)[-1:]

        code = code_cell({name: code_line(*call) for name, call in calls_on_view})
        drawn = scene.scene(panels, plan.problem, terrain, code=code, chart=self.chart, select=self.select)
        drawn |= self._pause(drawn)
        drawn["pictures"] = []
        if self.painter:
            drawn["pictures"] = picture.panels(self.painter, [panel.pop("marks") for panel in panels])
        if "plane" in main_panel:
            drawn["extra"] = main_panel.pop("plane")
        if drawn["pictures"] or "extra" in drawn:
            drawn["note"] = ""  # with these to look at, nobody misses a landscape
        if not plan.options.record:
            drawn["note"] += " A run of this size has a second chart only if you ask, as in chart='spread'."
        drawn["note"] = f"{drawn['note']} {main_panel['warning']}".strip()
        return drawn, terrain

    def _pause(self, drawn: scene.Scene) -> scene.Scene:
        """The scene's entries for `pause_at`: the iteration, and any close-up of the selected particle there."""
        square = None
        if self.pause_at is not None and drawn["select"] is not None and drawn["dims"] == 2:
            square = close_up(drawn["panels"], self.pause_at, drawn["select"])
        return {"pause_at": self.pause_at, "close_up": square}

    def _twin_panel(self, label: str, plan: Plan, state: State, terrain: Terrain | None) -> scene.Scene:
        """The baseline's panel in the twin view. The last one serves again, if a new run would be the same."""
        key = (label, plan.problem.recipe, repr(plan.tuning.values), repr(plan.options), terrain)
        # A student's code or a callback may do something else with the same arguments.
        if key != self._baseline_key or not interpreted(plan).shipped or plan.options.callback or self.painter:
            self._baseline_panel = self._run_panel(label, colour=0, plan=plan, state=state, terrain=terrain)
            self._baseline_key = key
        return self._baseline_panel

    def _run_panel(self, label: str, colour: int, plan: Plan, state: State, terrain: Terrain | None) -> scene.Scene:
        """Make one run, and return its panel. The entry "warning" holds any warning about NaN or infinite values."""
        result = execute(plan, _ready_engine(plan), state.seed)
        panel = scene.panel(label, colour, plan, result, terrain)
        panel["warning"] = " ".join(bad_value_warnings([result]))
        if self.painter:
            family_values = {name: state.values[name] for name in self.family_knobs}
            panel["marks"] = picture.marks_of(self.painter, result, colour, family_values)
        return panel


def _choose_baseline(against: Any, plan: Plan) -> Baseline | None:
    """The baseline that `against` gives; or else the one in the algorithm's record, which by default is plain PSO."""
    if against is not None:
        return _read_baseline(against)
    if plan.about.baseline is None:
        return _read_baseline(algorithms.pso)
    if plan.about.baseline:
        return _read_baseline(plan.about.baseline)
    return None


def _read_baseline(against: Any) -> Baseline:
    """`against` is an algorithm, a partial, or a dict from one label to either."""
    label = None
    if isinstance(against, Mapping) and len(against) == 1:
        label, against = next(iter(against.items()))
    if not callable(against):
        raise TypeError(f"against={checks.brief(against)} is no algorithm. Give one, or {{'a name': algorithm}}.")
    algorithm, fixed = unwrap(against)
    if not label:
        written = [f"{name}={code_for(value)}" for name, value in fixed.items()]
        label = ", ".join([about(algorithm).name, *written])
    return Baseline(label, algorithm, fixed)


def _checked_success(success: Any) -> float | None:
    if success is None:
        return None
    return checks.number("success", success)


def _checked_particle(select: Any, plan: Plan) -> int | None:
    """The number of the particle whose arrows show, if one is given."""
    if select is None:
        return None
    particle = checks.whole("select", select, 0)
    checks.number("select", particle, 0, plan.options.particles - 1)
    return particle


def _checked_iteration(pause_at: Any, plan: Plan) -> int | None:
    """The iteration at which the player opens paused, if one is given."""
    if pause_at is None:
        return None
    iteration = checks.whole("pause_at", pause_at, 0)
    checks.number("pause_at", iteration, 0, plan.length)
    return iteration


def _checked_view(view: Any, problem: Problem) -> Array | None:
    if view is None:
        return None
    return checks.box("view", view, problem.dims)


def _wants_band(demo_keywords: dict[str, Any]) -> bool:
    """False if `band` or `luck` is False. The two mean the same, and released lessons write `luck`."""
    return all(checks.flag(name, demo_keywords.get(name, True)) for name in ("band", "luck"))


def _limits(knob: Knob) -> list[Any]:
    """The two ends of a slider, or every stop of any other control."""
    if knob.kind == "slider":
        return [knob.low, knob.high]
    return knob.stops


def _moved_at_random(problem: Problem, seed: int) -> Problem:
    """The problem with its optimum at a random place, which is not close to a wall."""
    share = np.random.default_rng(seed).uniform(0.15, 0.85, problem.dims)
    new_optimum = problem.lower + share * (problem.upper - problem.lower)
    step = new_optimum - problem.optimum_x
    short_step = np.array([float(f"{x:.3g}") for x in step])  # three digits keep the code on view short
    return problem.shifted(problem.as_seen(short_step).tolist())


def _settings_mean_the_same(first: Any, second: Any) -> bool:
    """Whether one slider can drive the settings of one name in both algorithms."""
    if first is second:
        return True
    return about(first).usual_weights and about(second).usual_weights


def _accepts(setting: Setting, value: Any) -> bool:
    try:
        setting.check(value)
    except (TypeError, ValueError):
        return False
    return True


def _ready_engine(plan: Plan) -> Any:
    """The compiled engine if it is ready, and plain Python if it is not."""
    engine, _ = choose(plan, wait=False)
    return engine
