"""An explorer's controls, as data: built from the algorithm's signature, with a range and a few words each."""

import inspect
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from pso_teach.algorithms.plain import SLIDERS
from pso_teach.engine.options import is_listed
from pso_teach.engine.plan import Plan
from pso_teach.engine.settings import Setting
from pso_teach.machinery import checks
from pso_teach.machinery.points import FAR
from pso_teach.machinery.topology import TOPOLOGIES
from pso_teach.machinery.walls import WALLS

OFF = "off"  # in place of None, which a selection widget takes for "nothing selected"
FINEST = 120  # steps; a slider is at least this many pixels long
OTHERS = ("particles", "iterations", "vmax", "start_speed", "walls", "topology", "shift")


@dataclass(frozen=True)
class Knob:
    """One control. A `list_slider` is a slider over `stops`; a `slider` uses its `stops` only where runs are precomputed."""

    key: str  # a keyword of `run`, with ":0" or ":1" for the ends of a schedule
    label: str
    hint: str
    kind: Literal["slider", "list_slider", "choice", "switch"]
    value: Any
    stops: list[Any] = field(default_factory=list)
    low: float = 0
    high: float = 1
    step: float = 1

    def shown(self, value: Any) -> Any:
        """The value as the browser's slider holds it, to the last bit.

        The browser sends back any other, and that late echo would undo a newer move on the stability map.
        """
        if self.kind != "slider":
            return value
        steps, span = round((value - self.low) / self.step), self.high - self.low
        if isinstance(self.value, int):
            return min(self.high, self.low + steps * self.step)
        percent = steps * (self.step * 100 / span)  # noUiSlider counts in percent of its length
        return self.high if percent >= 100 else percent * span / 100 + self.low

    def meant(self, shown: Any) -> Any:
        """At the place where it started, a slider means its exact value: 0.7298, not 0.73."""
        if self.kind != "slider":
            return shown
        return self.value if abs(shown - self.shown(self.value)) < self.step / 1e6 else round(shown, 12)

    def positions(self) -> list[Any]:
        """Every value that a mouse can be sure to reach."""
        if self.kind != "slider":
            return self.stops
        steps = round((self.high - self.low) / self.step)
        inner = [self.meant(self.low + k * self.step) for k in range(steps)] if steps <= FINEST else []
        return sorted({self.low, self.value, self.high, *inner})

    def for_a_page(self, stops: list[Any]) -> dict[str, Any]:
        """The control as web/controls.js takes it."""
        slider = self.kind in ("slider", "list_slider")
        return {"key": self.key, "label": self.label, "hint": self.hint, "stops": stops, "slider": slider}

    def few_stops(self, count: int) -> list[Any]:
        """About `count` values to precompute, the present one among them."""
        if self.kind != "slider":
            return self.stops
        stops = self.stops
        if not stops:
            even = np.linspace(self.low, self.high, count)
            inner = [round(round(x / self.step) * self.step, 10) for x in even[1:-1]]
            stops = [self.low, *(x for x in inner if abs(x - self.value) > (even[1] - even[0]) / 3), self.high]
        return sorted({type(self.value)(x) for x in (*stops, self.value)})


def knobs_for(plan: Plan, controls: Any) -> list[Knob]:
    """`controls` lists names. As a dict, it gives each None, a (low, high[, step]) tuple, or a list of stops."""
    settings = plan.tuning.settings
    if isinstance(controls, str):
        controls = [controls]
    if not isinstance(controls, Iterable | None):
        raise TypeError(f"controls={checks.brief(controls)} names nothing. Give a list of names, as in ['w', 'c1'].")
    ranges = controls if isinstance(controls, Mapping) else dict.fromkeys(settings if controls is None else controls)
    knobs = []
    for name, span in ranges.items():
        checks.choice("controls", name, dict.fromkeys([*settings, *OTHERS]))
        made = _for_setting(plan, settings[name]) if name in settings else [_for_option(plan, name)]
        if not made and controls is not None:
            raise ValueError(f"controls holds {name!r}, which is not a number or a pair here. Leave it out.")
        knobs += [_spanning(knob, span, settings.get(name)) for knob in made]
    return knobs


def knobs_of_family(family: Any, controls: Any) -> dict[str, Knob]:
    """If `family` is a function that builds a Problem: a slider for each of its arguments that `controls` lists."""
    if not inspect.isfunction(family) or not isinstance(controls, Mapping):
        return {}
    knobs = {}
    for name, argument in inspect.signature(family).parameters.items():
        if name in controls:
            if not isinstance(stops := controls[name], list) or len(stops) < 2:
                raise ValueError(f"controls[{name!r}]={checks.brief(stops)} builds the problem. Give a list of values.")
            first = stops[0] if argument.default is argument.empty else argument.default
            value, *stops = (checks.number(f"controls[{name!r}]", stop, -FAR, FAR) for stop in (first, *stops))
            knobs[name] = Knob(name, name, "changes the problem itself", "list_slider", value, sorted({value, *stops}))
    return knobs


def _for_setting(plan: Plan, setting: Setting) -> list[Knob]:
    name, value = setting.name, plan.tuning.values[setting.name]
    label, hint, *span = {**SLIDERS, **plan.about.sliders}.get(name, (re.sub("^sigma(_|$)", "σ ", name).strip(), ""))
    hint = setting.words or hint
    if setting.choices:
        return [Knob(name, label, hint, "choice", value, list(setting.choices))]
    if isinstance(value, bool):
        return [Knob(name, label, hint, "switch", value, [False, True])]
    paired = isinstance(value, tuple) and name in plan.tuning.numbers
    ends: tuple[Any, ...] = value if paired else (value,)
    if not all(checks.is_number(end) and math.isfinite(end) for end in ends):
        return []
    whole = plan.tuning.numbers.get(name) in ("int", "round") and (setting.strict or not span)
    low, high, step, *stops = span if span and not whole else _guess(setting, ends, whole)
    cast = int if whole else float
    low, high = max(min(low, *ends), setting.low), min(max(high, *ends), setting.high)
    one = Knob(name, label, hint, "slider", cast(ends[0]), list(*stops), cast(low), cast(high), cast(step))
    if not paired:
        return [one]
    return [
        replace(one, key=f"{name}:0", label=f"{label} start"),
        replace(
            one, key=f"{name}:1", label=f"{label} end", value=cast(ends[1]), hint="its value in the last iteration"
        ),
    ]


def _guess(setting: Setting, ends: tuple[float, ...], whole: bool) -> tuple[float, float, float]:
    """A range for a setting that we know nothing about: its annotated limits, or up to three times its value."""
    size = max(map(abs, ends)) or 1
    low = setting.low if abs(setting.low) < 1e9 else -3 * size if min(ends) < 0 else int(whole and min(ends) > 0)
    high = setting.high if abs(setting.high) < 1e9 else max(3 * size, 5) if whole else 3 * size
    return low, high, 1 if whole else _step(low, high)


def _step(low: float, high: float) -> float:
    return 10.0 ** math.floor(math.log10((high - low or 1) / 50))


def _for_option(plan: Plan, name: str) -> Knob:
    options, problem = plan.options, plan.problem
    width = float(np.max(problem.upper - problem.lower)) or 1.0
    if name in ("vmax", "topology") and is_listed(getattr(options, name)):
        raise ValueError(
            f"controls holds {name!r}, but {name} is given as a list, which no control can show. Drop one."
        )
    if name in ("walls", "topology"):
        hint = "what happens at the edge of the box" if name == "walls" else "who tells whom about a best"
        return Knob(name, name, hint, "choice", getattr(options, name), list(WALLS if name == "walls" else TOPOLOGIES))
    if name == "vmax":
        limit = OFF if options.vmax in (None, math.inf) else options.vmax
        limits = {float(f"{width * share:.1g}") for share in (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)}
        stops = sorted(limits if isinstance(limit, str) or limit is None else limits | {limit})
        return Knob(name, "Vmax", "the speed limit in each coordinate", "list_slider", limit, [*stops, OFF])
    if name == "particles":
        n, fewest = options.particles, max(3, len(plan.schedule.guesses))
        return Knob(name, name, "the size of the swarm", "slider", n, [], min(fewest, n), max(100, n))
    if name == "iterations":
        n = plan.length
        return Knob(name, name, "the length of the run", "slider", n, [], min(10, n), max(300, n))
    if name == "start_speed":
        hint, speed = "the largest first velocity", options.start_speed
        return Knob(name, "start speed", hint, "slider", speed, [], 0.0, max(width, speed), _step(0, width))
    pivot = problem.optimum_x
    room = float(np.min(problem.upper - pivot)) if pivot is not None else width / 2
    step = _step(0, room)
    hint = "moves the optimum by this much in each coordinate"
    return Knob(name, name, hint, "slider", 0.0, [], 0.0, round(0.8 * room // step * step, 10), step)


def _spanning(knob: Knob, span: Any, setting: Setting | None) -> Knob:
    if span is None:
        return _spanning(knob, knob.stops, setting) if knob.kind == "slider" and knob.stops else knob
    name = f"controls[{knob.key.partition(':')[0]!r}]"
    span = np.asarray(span).tolist() if isinstance(span, range | np.ndarray) else span
    ranged = isinstance(span, tuple) and knob.kind in ("slider", "list_slider")
    if not isinstance(span, tuple | list) or len(span) < 2 or (ranged and len(span) > 3):
        raise ValueError(f"{name}={checks.brief(span)} is not a range. Give (low, high), or a list of values.")
    stops: Any = span[:2] if ranged else [OFF if x is None and knob.kind == "list_slider" else x for x in span]
    if knob.kind in ("choice", "switch"):
        return replace(knob, stops=list(stops) if knob.value in stops else [knob.value, *stops])
    for stop in stops:
        if knob.kind == "slider" or ranged or stop != OFF:
            checks.number(name, stop, *((setting.low, setting.high) if setting else ()))
            checks.number(name, stop, -FAR, FAR)
    if ranged and len(span) == 3:
        checks.number(f"{name}'s step", span[2], abs(span[1] - span[0]) / 1e9 or 1e-9, FAR)
    if knob.kind == "list_slider":
        if ranged:
            count = round(abs(span[1] - span[0]) / span[2]) if len(span) == 3 else 10
            stops = [float(f"{x:.12g}") for x in np.linspace(span[0], span[1], min(max(count, 1), 1000) + 1)]
        return replace(knob, stops=sorted({*stops, knob.value}, key=lambda stop: math.inf if stop == OFF else stop))
    # Nobody wants a slider of two positions. So the 1 in step=1 stands for 1.0 there, unless it is declared an int.
    fraction = ranged and setting and not setting.strict and len(span) == 2 and abs(span[1] - span[0]) == 1
    if (all(isinstance(x, int) for x in (knob.value, *span)) and not fraction) or (
        isinstance(knob.value, int) and setting is None
    ):
        value, step = knob.value, 1.0
    else:
        value, step = float(knob.value), min(knob.step, _step(min(stops), max(stops)) * 10)
    if not ranged and len(stops) > 2:  # evenly spaced, so that a mouse can reach each
        return replace(knob, kind="list_slider", value=value, stops=sorted({value, *map(type(value), stops)}))
    step = span[2] if ranged and len(span) == 3 else step
    low, high = min(*stops, value), max(*stops, value)
    return replace(knob, value=value, low=low, high=high, step=step, stops=[] if ranged else span)
