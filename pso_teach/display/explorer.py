"""`explore`: sliders, a flying swarm and its convergence curve."""

import html
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from pso_teach.display import background, scene, web
from pso_teach.display.code_line import code_line
from pso_teach.display.demo import Demo, State
from pso_teach.display.knobs import Knob
from pso_teach.display.serving import Server
from pso_teach.display.still import still
from pso_teach.display.style import GREY, Picture
from pso_teach.engine.compiling import interpreted
from pso_teach.engine.one_run import Report
from pso_teach.engine.tracebacks import explain, short_tracebacks
from pso_teach.machinery.checks import is_number
from pso_teach.problems.problem import Problem

CAPTION = "A still picture. For the sliders, run the set-up cell at the top, and then this cell."


class Player(anywidget.AnyWidget):
    """The widget that draws a scene. web/widget.js is its half in the browser."""

    _esm = web.widget_script("widget.js")
    _css = web.asset("player.css")
    scene = traitlets.Dict().tag(sync=True)
    ground = traitlets.Dict().tag(sync=True)
    band = traitlets.Dict().tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)
    starts: Any = traitlets.List().tag(sync=True)  # for each knob, what `_true_start` gives


class Explorer(widgets.VBox):
    """A demo in a notebook: its controls, a player, and a row of buttons.

    `controls` holds the widgets by setting, and `code` the call that repeats the picture.
    """

    def __init__(self, demo: Demo) -> None:
        self.demo = demo
        self.state = demo.start
        self._server = Server(demo)
        self._drawn, self._terrain = self._server.play(self.state)  # first, so that bad input leaves no widget
        self._run_number = 0  # a band carries it, so that the player shows none beside the wrong run
        self._seen = False
        self._moving_several = False

        self.player = Player(
            scene=scene.pack(self._drawn | {"id": 0}),
            ground=scene.pack(scene.ground(self._terrain)),
            band={"text": "Many seeds will follow…" if demo.has_band else "", "coming": demo.has_band, "id": 0},
            starts=[_true_start(knob) for knob in demo.knobs],
        )
        self.player.on_msg(self._hear)
        self.controls = {knob.key: _control(knob) for knob in demo.knobs}
        knobs = widgets.Box([_with_hint(self.controls[knob.key], knob.hint) for knob in demo.knobs])
        knobs.add_class("pso-knobs")
        toolbar = self._toolbar()
        for control in (*self.controls.values(), self.twin, self.landscape):
            control.observe(lambda _: self._redraw(), "value")
        super().__init__([knobs, self.player, toolbar])
        self.add_class("pso-explorer")

        # Only for shipped code: a student's may hang, and the stop button cannot reach a subshell.
        plans = demo.plans(self.state, record=False)
        if all(interpreted(plan).shipped for _, plan in plans) and not demo.painter:
            for widget in (*self.controls.values(), *toolbar.children, self.player):
                follow_the_browser(widget)

    @property
    def code(self) -> str:
        _, call = self.demo.calls(self.state)[-1]
        return code_line(*call)

    def _toolbar(self) -> widgets.Box:
        """The buttons and the menu under the player."""
        demo = self.demo
        others = [(name, name) for name in demo.landscapes]
        self.landscape = widgets.Dropdown(options=[(demo.problem.name, ""), *others], description="Landscape")
        self.twin = widgets.Checkbox(self.state.twin, indent=False, description="Twin view")
        self.new_seed = widgets.Button(description="New seed", tooltip="The same settings with other random numbers")
        self.move_optimum = widgets.Button(description="Move optimum", tooltip="Put the optimum somewhere else")
        self.reset = widgets.Button(description="Reset", tooltip="Put every control back")
        self.new_seed.on_click(lambda _: self._redraw(seed=self.state.seed + 1))
        self.move_optimum.on_click(lambda _: self._redraw(moves=self.state.moves + 1))
        self.reset.on_click(lambda _: self._start_again())
        self._enable_move_optimum()
        tools = [self.new_seed, self.move_optimum, self.reset]
        if demo.landscapes:
            tools.append(self.landscape)
        if demo.baseline:
            tools.append(self.twin)
        return widgets.Box(tools).add_class("pso-tools")

    def _enable_move_optimum(self) -> None:
        self.move_optimum.disabled = not self.demo.can_move_optimum(self.state.landscape)

    def move_to(self, state: State) -> None:
        """Move several controls, and draw once."""
        self._moving_several = True
        try:
            for knob in self.demo.knobs:
                self.controls[knob.key].value = knob.to_slider(state.values[knob.key])
            self.twin.value = state.twin
            self.landscape.value = state.landscape or ""
        finally:
            self._moving_several = False
        self._redraw(seed=state.seed, moves=state.moves)

    def _start_again(self) -> None:
        """Put the controls back, and also what the reader has chosen on the player, which only the browser knows."""
        self.move_to(self.demo.start)
        self.player.send({"reset": True})

    def _hear(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        """Take a message from the player in the browser."""
        if "set" in message:  # a drag on the stability map
            self.move_to(replace(self.state, values=self.state.values | message["set"]))
        elif "seed" in message:
            self._redraw(seed=message["seed"])
        elif not self._seen:  # an explorer that nobody looks at starts no background work
            self._seen = True
            self._ask_for_band()

    def _redraw(self, **changes: Any) -> None:
        """Read the controls, apply the `changes` to the state, and show the new run.

        ipywidgets sends a slider's next value only when this has returned, so a drag queues nothing.
        """
        if self._moving_several:
            return
        self.state = replace(self._state_of_controls(), **changes)
        self._enable_move_optimum()
        self._run_number += 1
        with self.player.hold_sync():
            try:
                self._drawn, terrain = self._server.play(self.state)
            except Exception as error:
                self.player.error = explain(error)
                return
            if terrain is not self._terrain:
                self._terrain = terrain
                self.player.ground = scene.pack(scene.ground(terrain))
            self.player.scene = scene.pack(self._drawn | {"id": self._run_number})
            self.player.error = ""
        self._ask_for_band()

    def _state_of_controls(self) -> State:
        """Where the controls stand now. Another landscape or shift puts a moved optimum back."""
        values = {knob.key: knob.from_slider(self.controls[knob.key].value) for knob in self.demo.knobs}
        landscape = self.landscape.value or None
        moves = self.state.moves
        if landscape != self.state.landscape or values.get("shift") != self.state.values.get("shift"):
            moves = 0
        return replace(self.state, values=values, twin=self.twin.value, landscape=landscape, moves=moves)

    def _ask_for_band(self) -> None:
        state, run_number = self.state, self._run_number

        def show_band(report: Report) -> None:
            band = self._server.band(state, report)
            if run_number == self._run_number:
                self.player.band = scene.pack(band | {"id": run_number})

        if self._seen:
            background.submit(id(self), show_band)

    def picture(self) -> Picture:
        """The present run as a matplotlib figure."""
        return still(self._drawn, self._terrain)

    def close(self) -> None:
        """Close the parts too, which ipywidgets would keep for ever."""
        parts = list(self._trait_values.get("children", ()))
        for part in parts:
            parts += getattr(part, "children", ())
            for name in "layout", "style":  # these are widgets too
                if getattr(part, name, None):
                    parts.append(getattr(part, name))
            part.close()
        background.forget(id(self))
        super().close()

    def __repr__(self) -> str:
        shown = "the swarm"
        if self.demo.painter:
            names = [mark["name"] for mark in self._drawn["pictures"][-1]["marks"]]
            shown = f"a picture of its best point ({'; '.join(names)})"
        return f"{self.demo.label} on {self.demo.problem.name}: {shown}, and its best value by iteration."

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


class ListSlider(widgets.SelectionSlider):
    """A slider that stops at listed values. A program may set any number, which then joins the list."""

    options: Any
    min = property(lambda self: self.options[0][1])
    max = property(lambda self: self.options[-1][1])

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "value" and is_number(value):
            stops = [stop for _, stop in self.options]
            if value not in stops:
                lower = [stop for stop in stops if is_number(stop) and stop < value]
                stops.insert(len(lower), value)
                self.options = _options(stops)
        super().__setattr__(name, value)


def _options(stops: list[Any]) -> list[tuple[str, Any]]:
    return [(_number_text(stop) if isinstance(stop, float) else str(stop), stop) for stop in stops]


def _number_text(number: float) -> str:
    """A number with all its digits. If it has more than six, dots say so."""
    text = f"{number:.6g}"
    is_exact = f"{number:.12g}" == text or float(text) == number
    return text if is_exact else f"{text}…"


def _true_start(knob: Knob) -> dict[str, Any] | None:
    """If a slider starts between two steps: the step that stands for its start, and the text to show there."""
    step = knob.to_slider(knob.value)
    if knob.kind != "slider" or round(step, 12) == knob.value:
        return None
    return {"step": round(step, knob.decimals), "text": _number_text(knob.value)}


def _control(knob: Knob) -> Any:
    """The widget for one knob."""
    common = {"description": knob.label, "value": knob.to_slider(knob.value), "tooltip": knob.hint or None}
    if knob.kind == "switch":
        return widgets.Checkbox(indent=False, **common)
    if knob.kind == "choice":
        return widgets.Dropdown(options=_options(knob.stops), **common)
    if knob.kind == "list_slider":
        return ListSlider(options=_options(knob.stops), **common)
    if isinstance(knob.value, int):
        return widgets.IntSlider(min=knob.low, max=knob.high, step=knob.step, **common)
    readout = f".{knob.decimals}f"
    return widgets.FloatSlider(min=knob.low, max=knob.high, step=knob.step, readout_format=readout, **common)


def _with_hint(control: Any, hint: str) -> widgets.VBox:
    words = widgets.HTML(html.escape(hint)).add_class("pso-hint")
    return widgets.VBox([control, words]).add_class("pso-knob")


@short_tracebacks
def explore(algorithm: Any, problem: Problem | Callable[..., Problem], **keywords: Any) -> Explorer:
    """Watch an algorithm on a problem, with a control for each setting.

    The keywords are those of `run` (the seed defaults to 0), and:

    controls=None   names of settings, or of particles, iterations, vmax, start_speed, walls, topology and shift.
                    As a dict it gives each a range, or its stops: {"w": (0, 1), "c1": [0, 0.5, 1, 4], "c2": None}
    against=None    an algorithm, a partial or {"a name": either} to show beside it, from the same start
    success=None    the value that counts as a success among the seeds; by default, an error of 0.001
    chart=None      a second curve: spread, w, or one that the algorithm describes, such as sigma or rho
    picture=None    a function that draws the best point so far, such as lambda x: {"tour": points}; see below
    to_scale=False  True gives the picture one scale across and up, as a map or a shape needs
    select=None     the particle whose arrows show at first
    pause_at=None   the iteration at which it opens, paused, and close to a selected particle whose move is small
    view=None       the part of the plane to draw, given like bounds
    runs=25         how many seeds the band and the success rate sum up
    band=True       False leaves them out

    `problem` may be a function that builds a Problem. List values for its arguments in `controls`.

    A `picture` returns a dict from a name to a mark. A mark is rows of two numbers, for a line; {"dots": such rows}; or
    {"region": grid, "over": [(left, right), (low, high)]}, which shades where grid[row, column] > 0. The first line
    stands out, so make it the answer. To name the axes, give picture=("across", "up", the function).

    As the last line of a cell, it shows the explorer. Its `code` is the call that repeats the picture.

    >>> from pso_teach import algorithms, explore, problems
    >>> explore(algorithms.pso, problems.sphere(), controls=["w"], w=0.5).code
    'run(algorithms.pso, problems.sphere(), w=0.5, seed=0)'
    """
    return Explorer(Demo(algorithm, problem, keywords))
