"""Serving a demo: answering a reader who moves its controls.

JupyterLab's explorer, a live deck and the site each keep one `Server` for a demo. They differ only in how a question
reaches it, and how the answer travels back to the player.
"""

import base64
import itertools
import math
import time
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from pso_teach.display import background, scene
from pso_teach.display.band import band, band_of, by_swarm, each_run
from pso_teach.display.demo import Demo, State
from pso_teach.display.knobs import Knob
from pso_teach.display.scene import Scene
from pso_teach.display.terrain import Terrain
from pso_teach.engine.compiling import choose
from pso_teach.engine.one_run import Report
from pso_teach.engine.result import Result
from pso_teach.engine.tracebacks import explain
from pso_teach.machinery.checks import is_number

BETWEEN = 10  # steps from one of a slider's listed values, its stops, to the next
MOST_STEPS = 1000  # of one slider
TOO_SLOW_FOR_A_BAND = 3.0  # seconds for one picture


class Server:
    """Gives the picture for a state of the controls at once. Later it gives the band: other seeds' range of curves."""

    def __init__(self, demo: Demo) -> None:
        self.demo = demo
        self._has_played = False
        self._terrain: Terrain | None = None  # of the last picture
        self._is_slow = False
        # The band that `band_slice` is working on.
        self._band_state: State | None = None
        self._runs_to_come: Iterator[tuple[str, Result]] = iter(())
        self._runs_done: list[tuple[str, Result]] = []

    def play(self, state: State) -> tuple[Scene, Terrain | None]:
        """Make the run for this state. Background work waits meanwhile."""
        with background.right_of_way():
            began = time.perf_counter()
            drawn, terrain = self.demo.play(state)
            seconds = time.perf_counter() - began
        had_no_setup = self._has_played and terrain is self._terrain  # sampling a landscape takes time too
        self._is_slow = had_no_setup and seconds > TOO_SLOW_FOR_A_BAND
        self._has_played = True
        self._terrain = terrain
        return drawn, terrain

    def band(self, state: State, report: Report) -> Scene:
        """The band, or a text that says why there is none. It is slow, so call it in a `background` job.

        Either way it compiles the code, for the next picture.
        """
        try:
            for _, plan in self.demo.plans(state, record=False):
                engine, _ = choose(plan)
            if not self.demo.has_band:
                return {"text": ""}
            if self._is_slow and not engine.shipped_objective:
                return {"text": "The objective is too slow to try many seeds."}
            return band(self.demo, state, report)
        except Exception as error:  # it is the reader's own code or value, so it goes on the screen
            return {"text": f"Another seed failed. {explain(error)}"}

    def band_slice(self, state: State, seconds: float) -> Scene | None:
        """Work on the band for about so long, where there are no threads. Gives None until the band is done."""
        if state != self._band_state:
            self._runs_to_come = each_run(self.demo, state)
            self._runs_done = []
        self._band_state = None  # so that after an error, or the end, the next call starts afresh
        deadline = time.monotonic() + seconds
        for run in self._runs_to_come:
            self._runs_done.append(run)
            if time.monotonic() > deadline:
                self._band_state = state
                return None
        return band_of(self.demo, state, by_swarm(self._runs_done))

    # A page without widgets speaks JSON, to web/remote.js.

    def offer(self, start: State) -> dict[str, Any]:
        """The controls for the page to make, and where they start."""
        demo = self.demo
        landscapes = []
        for key in None, *demo.landscapes:
            landscapes.append({"key": key, "name": key or demo.problem.name, "movable": demo.can_move_optimum(key)})
        return {
            "controls": [knob.for_a_page(stops_of(knob)) for knob in demo.knobs],
            "start": asdict(start),
            "has_band": demo.has_band,
            "has_twin": bool(demo.baseline),
            "landscapes": landscapes,
        }

    def read_state(self, sent: dict[str, Any]) -> State:
        """The state that a page has sent. JSON writes 1.0 as 1, so the floats are made floats again."""
        values = dict(sent["values"])
        for knob in self.demo.knobs:
            if _takes_floats(knob) and is_number(values.get(knob.key)):
                values[knob.key] = float(values[knob.key])
        return replace(State(**sent), values=values)

    def picture(self, state: State) -> dict[str, Any]:
        """What `play` gives, for a page."""
        drawn, terrain = self.play(state)
        return as_json({"scene": drawn, "ground": scene.ground(terrain)})


def as_json(value: Any) -> Any:
    """A scene or a band, with its arrays as base64 text."""
    return scene.pack(value, lambda data: base64.b64encode(data).decode())


def stops_of(knob: Knob) -> list[Any]:
    """Where a page's slider can stand: at every step of its range, or at its listed stops and between them."""
    if knob.kind == "slider":
        width = knob.high - knob.low
        count = min(MOST_STEPS, math.floor(width / knob.step + 1e-9))
        step = max(knob.step, width / (MOST_STEPS + 1))
        numbers = [knob.low, knob.value, knob.high]
        numbers += [knob.low + k * step for k in range(count + 1)]
    elif knob.kind == "list_slider":
        listed = [stop for stop in knob.stops if is_number(stop)]
        numbers = list(listed)
        for low, high in itertools.pairwise(listed):
            numbers += _round_numbers_between(low, high)
    else:
        return knob.stops

    given = {knob.value, *knob.stops}
    takes_floats = _takes_floats(knob)
    tidy = set()
    for number in numbers:
        if number in given:
            tidy.add(number)
        elif takes_floats:
            tidy.add(float(f"{number:.12g}"))  # 0.3, not 0.30000000000000004
        else:
            tidy.add(round(number))
    words = [stop for stop in knob.stops if not is_number(stop)]  # such as "off"
    return sorted(tidy) + words


def _takes_floats(knob: Knob) -> bool:
    return any(isinstance(value, float) for value in (knob.value, *knob.stops))


def _round_numbers_between(low: float, high: float) -> list[float]:
    """About BETWEEN numbers, in steps of 1, 2 or 5 times a power of ten."""
    rough_step = (high - low) / BETWEEN
    power = 10.0 ** math.floor(math.log10(rough_step))
    step = power * max(k for k in (1, 2, 5, 10) if k * power <= rough_step * 1.3)
    multiples = [k * step for k in range(math.floor(low / step), math.ceil(high / step))]
    return [number for number in multiples if low < number < high]
