"""`explore`: sliders, a flying swarm and its convergence curve."""

import html
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from pso_teach.display import background, scene, web
from pso_teach.display.band import band
from pso_teach.display.code_line import code_line
from pso_teach.display.demo import LANDSCAPES, Demo, State
from pso_teach.display.knobs import Knob
from pso_teach.display.still import still
from pso_teach.display.style import GREY, Picture
from pso_teach.engine.compiling import choose, interpreted
from pso_teach.engine.mistakes import short_tracebacks
from pso_teach.engine.one_run import Report
from pso_teach.machinery.checks import explain, is_number
from pso_teach.problems.problem import Problem

CAPTION = "A still picture. For the sliders, run the set-up cell at the top, and then this cell."
TOO_SLOW_FOR_A_BAND = 3.0  # seconds for one picture


class Player(anywidget.AnyWidget):
    _esm = web.script() + web.asset("widget.js")
    _css = web.asset("player.css")
    scene = traitlets.Dict().tag(sync=True)
    ground = traitlets.Dict().tag(sync=True)
    band = traitlets.Dict().tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)


class Explorer(widgets.VBox):
    """`controls` holds the widgets by setting, and `code` the call that repeats the picture."""

    def __init__(self, demo: Demo) -> None:
        self.demo, self.state = demo, demo.start
        self._drawn, self._terrain = demo.play(self.state)  # before any widget, so that bad input raises plainly
        self._seen, self._quiet, self._slow, self._count = False, False, False, 0
        self.player = Player(scene=scene.pack(self._drawn | {"id": 0}), ground=scene.pack(scene.ground(self._terrain)))
        self.player.band = {"text": "Many seeds will follow…" * demo.has_band, "coming": demo.has_band, "id": 0}
        self.player.on_msg(self._hear)
        self.controls = {knob.key: _control(knob) for knob in demo.knobs}
        cells = [_cell(self.controls[knob.key], knob.hint) for knob in demo.knobs]
        bar = self._toolbar()
        for control in (*self.controls.values(), self.twin, self.landscape):
            control.observe(lambda _: self._redraw(), "value")
        super().__init__([widgets.Box(cells).add_class("pso-knobs"), self.player, bar])
        self.add_class("pso-explorer")
        if all(interpreted(plan).shipped for _, plan in demo.plans(self.state, record=False)):
            for widget in (*self.controls.values(), *bar.children, self.player):
                follow_the_browser(widget)  # a student's code may hang, and the stop button cannot reach a subshell

    @property
    def code(self) -> str:
        return code_line(*self.demo.calls(self.state)[-1][1])

    def _toolbar(self) -> widgets.Box:
        demo = self.demo
        others = [(name, name) for name in demo.landscapes]
        self.landscape = widgets.Dropdown(options=[(demo.problem.name, ""), *others], description="Landscape")
        self.twin = widgets.Checkbox(self.state.twin, indent=False, description="Twin view")
        self.new_seed = widgets.Button(description="New seed", tooltip="The same settings with other random numbers")
        self.move_optimum = widgets.Button(description="Move optimum", tooltip="Put the optimum somewhere else")
        self.reset = widgets.Button(description="Reset", tooltip="Put every control back")
        self.new_seed.on_click(lambda _: self._redraw(seed=self.state.seed + 1))
        self.move_optimum.on_click(lambda _: self._redraw(moves=self.state.moves + 1))
        self.reset.on_click(lambda _: self.move_to(demo.start))
        self._offer_move()
        tools = [self.new_seed, self.move_optimum, self.reset, self.landscape, *[self.twin] * bool(demo.baseline)]
        return widgets.Box(tools).add_class("pso-tools")

    def _offer_move(self) -> None:
        problem = LANDSCAPES.get(self.state.landscape or "", self.demo.problem)
        self.move_optimum.disabled = not problem.movable or problem.optimum_x is None

    def move_to(self, state: State) -> None:
        """Move several controls, and draw once."""
        self._quiet = True
        try:
            for knob in self.demo.knobs:
                self.controls[knob.key].value = knob.shown(state.values[knob.key])
            self.twin.value, self.landscape.value = state.twin, state.landscape or ""
        finally:
            self._quiet = False
        self._redraw(seed=state.seed, moves=state.moves)

    def _hear(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        if "set" in message:  # a drag on the stability map
            self.move_to(replace(self.state, values=self.state.values | message["set"]))
        elif "seed" in message:
            self._redraw(seed=message["seed"])
        elif not self._seen:  # an explorer that nobody looks at starts no background work
            self._seen = True
            self._ask_for_band()

    def _redraw(self, **changes: Any) -> None:
        """ipywidgets sends a slider's next value only when this has returned, so a drag queues nothing."""
        if self._quiet:
            return
        values = {knob.key: knob.meant(self.controls[knob.key].value) for knob in self.demo.knobs}
        landscape = self.landscape.value or None
        if landscape != self.state.landscape or values.get("shift") != self.state.values.get("shift"):
            changes = {"moves": 0} | changes
        self.state = replace(self.state, values=values, twin=self.twin.value, landscape=landscape, **changes)
        self._offer_move()
        self._count += 1
        with background.right_of_way(), self.player.hold_sync():
            began = time.perf_counter()
            try:
                self._drawn, terrain = self.demo.play(self.state)
            except Exception as error:
                self.player.error = explain(error)
                return
            self._slow = terrain is self._terrain and time.perf_counter() - began > TOO_SLOW_FOR_A_BAND
            if terrain is not self._terrain:
                self._terrain, self.player.ground = terrain, scene.pack(scene.ground(terrain))
            self.player.scene, self.player.error = scene.pack(self._drawn | {"id": self._count}), ""
        self._ask_for_band()

    def _ask_for_band(self) -> None:
        demo, state, count = self.demo, self.state, self._count

        def job(report: Report) -> None:
            found = band_or_reason(demo, state, self._slow, report)
            if count == self._count:
                self.player.band = scene.pack(found | {"id": count})

        if self._seen:
            background.submit(id(self), job)

    def picture(self) -> Picture:
        """The present run as a matplotlib figure."""
        return still(self._drawn, self._terrain)

    def close(self) -> None:
        """Close the parts too, which ipywidgets would keep for ever."""
        parts = list(self._trait_values.get("children", ()))
        for part in parts:
            parts += [*getattr(part, "children", ()), *filter(None, (getattr(part, k, 0) for k in ("layout", "style")))]
            part.close()
        background.forget(id(self))
        super().close()

    def __repr__(self) -> str:
        return f"{self.demo.label} on {self.demo.problem.name}: the swarm, and its best value by iteration."

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        picture = self.picture()
        picture.suptitle(CAPTION, color=GREY, fontsize=9, x=0.01, horizontalalignment="left")
        picture.alt = repr(self)
        data, metadata = picture._repr_mimebundle_()
        return super()._repr_mimebundle_() | data, metadata | {"pso_teach": "explorer"}


def follow_the_browser(widget: widgets.Widget) -> None:
    """Take messages on the subshell that JupyterLab chose.

    ipykernel 7.4 would send them to the shell that made the widget, where they wait for Run All to end.
    It has no public switch for this. Other kernels ignore the attribute.
    """
    widget.comm._reply_subshell_for = lambda data, chosen: chosen


def band_or_reason(demo: Demo, state: State, slow: bool, report: Report) -> scene.Scene:
    try:
        engines = [choose(plan, work=math.inf)[0] for _, plan in demo.plans(state, record=False)]  # compiles
        if demo.has_band and (engines[-1].shipped_objective or not slow):
            return band(demo, state, report)
        return {"text": "The objective is too slow to try many seeds." * demo.has_band}
    except Exception as error:
        return {"text": f"Another seed failed. {explain(error)}"}


class ListSlider(widgets.SelectionSlider):
    """A slider that stops at listed values. A program may set any number, which then joins the list."""

    options: Any
    min = property(lambda self: self.options[0][1])
    max = property(lambda self: self.options[-1][1])

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "value" and is_number(value) and value not in (stops := [stop for _, stop in self.options]):
            stops.insert(sum(is_number(stop) and stop < value for stop in stops), value)
            self.options = _options(stops)
        super().__setattr__(name, value)


def _options(stops: list[Any]) -> list[tuple[str, Any]]:
    return [(f"{stop:.4g}" if isinstance(stop, float) else str(stop), stop) for stop in stops]


def _control(knob: Knob) -> Any:
    common = {"description": knob.label, "value": knob.shown(knob.value), "tooltip": knob.hint or None}
    if knob.kind == "switch":
        return widgets.Checkbox(indent=False, **common)
    if knob.kind != "slider":
        return (widgets.Dropdown if knob.kind == "choice" else ListSlider)(options=_options(knob.stops), **common)
    if isinstance(knob.value, int):
        return widgets.IntSlider(min=knob.low, max=knob.high, step=knob.step, **common)
    digits = max(0, -math.floor(math.log10(knob.step)))
    return widgets.FloatSlider(min=knob.low, max=knob.high, step=knob.step, readout_format=f".{digits}f", **common)


def _cell(control: Any, hint: str) -> widgets.VBox:
    return widgets.VBox([control, widgets.HTML(html.escape(hint)).add_class("pso-hint")]).add_class("pso-knob")


@short_tracebacks
def explore(algorithm: Any, problem: Problem | Callable[..., Problem], **keywords: Any) -> Explorer:
    """Watch an algorithm on a problem, with a control for each setting.

    The keywords are those of `run` (the seed defaults to 0), and:

    controls=None   names of settings, or of particles, iterations, vmax, start_speed, walls, topology and shift.
                    As a dict it gives each a range, or its stops: {"w": (0, 1), "c1": [0, 0.5, 1, 4], "c2": None}
    against=None    an algorithm, a partial or {"a name": either} to show beside it, from the same start
    success=None    the value that counts as a success among the seeds; by default, an error of 0.001
    chart=None      a second curve: spread, w, or one that the algorithm describes, such as sigma or rho
    select=None     the particle whose arrows show at first
    view=None       the part of the plane to draw, given like bounds
    runs=25         how many seeds the band and the success rate sum up
    band=True       False leaves them out

    `problem` may be a function that builds a Problem. List values for its arguments in `controls`.

    As the last line of a cell, it shows the explorer. Its `code` is the call that repeats the picture.

    >>> from pso_teach import algorithms, explore, problems
    >>> explore(algorithms.pso, problems.sphere(), controls=["w"], w=0.5).code
    'run(algorithms.pso, problems.sphere(), w=0.5, seed=0)'
    """
    return Explorer(Demo(algorithm, problem, keywords))
