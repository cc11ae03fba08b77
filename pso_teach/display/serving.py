"""A demo for web/remote.js: what the page may wish for, and the picture that answers a wish, as JSON takes them."""

import base64
import itertools
import math
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from pso_teach.display import scene
from pso_teach.display.demo import LANDSCAPES, Demo, State
from pso_teach.display.knobs import Knob
from pso_teach.machinery.checks import is_number

BETWEEN = 10  # steps from one listed stop to the next


def offer(demo: Demo, start: State) -> dict[str, Any]:
    """The controls, and where they start."""
    return {
        "controls": [knob.for_a_page(stops_of(knob)) for knob in demo.knobs],
        "start": asdict(start),
        "has_band": demo.has_band,
        "has_twin": bool(demo.baseline),
        "landscapes": [
            {"key": key, "name": problem.name, "movable": bool(problem.movable and problem.optimum_x is not None)}
            for key, problem in [(None, demo.problem), *((name, LANDSCAPES[name]) for name in demo.landscapes)]
        ],
    }


def state_of(demo: Demo, wish: dict[str, Any]) -> State:
    real = [k.key for k in demo.knobs if any(isinstance(x, float) for x in (k.value, *k.stops))]  # JSON has 1 for 1.0
    values = {k: float(v) if k in real and is_number(v) else v for k, v in wish["values"].items()}
    return replace(State(**wish), values=values)


def picture(demo: Demo, state: State) -> dict[str, Any]:
    drawn, terrain = demo.play(state)
    return packed({"scene": drawn, "ground": scene.ground(terrain)})


def stops_of(knob: Knob) -> list[Any]:
    """Where a live slider can stand: at every step of its range, or at its listed stops and between them."""
    if knob.kind == "slider":
        count = min(1000, math.floor((knob.high - knob.low) / knob.step + 1e-9))
        step = max(knob.step, (knob.high - knob.low) / 1001)
        numbers = [knob.low, knob.value, knob.high, *(knob.low + k * step for k in range(count + 1))]
    elif knob.kind == "list_slider":
        numbers = list(filter(is_number, knob.stops))
        numbers += [x for pair in itertools.pairwise(numbers) for x in _between(*pair)]
    else:
        return knob.stops
    whole = not any(isinstance(x, float) for x in (knob.value, *knob.stops))
    exact = {knob.value, *knob.stops}
    found = {x if x in exact else round(x) if whole else float(f"{x:.12g}") for x in numbers}
    return [*sorted(found), *(stop for stop in knob.stops if not is_number(stop))]


def _between(low: float, high: float) -> list[float]:
    """Round numbers, about BETWEEN of them."""
    rough = (high - low) / BETWEEN
    power = 10.0 ** math.floor(math.log10(rough))
    step = power * max(k for k in (1, 2, 5, 10) if k * power <= rough * 1.3)
    return [x for x in (np.arange(math.floor(low / step), math.ceil(high / step)) * step).tolist() if low < x < high]


def packed(value: Any) -> Any:
    return scene.pack(value, lambda data: base64.b64encode(data).decode())
