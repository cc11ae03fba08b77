"""An explorer's controls, as data: built from the algorithm's signature, with a range and a few words each."""

import inspect
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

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
FINEST = 120  # the most steps that a mouse can all reach: a slider is at least this many pixels long
OPTION_CONTROLS = ("particles", "iterations", "vmax", "start_speed", "walls", "topology", "shift")  # not settings
VMAX_SHARES = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)  # the Vmax slider's stops, as shares of the box's width
SHIFT_SHARE = 0.8  # the shift slider moves the optimum at most this share of its way to the wall
NO_LIMIT = 1e9  # a setting's limit of this size or more is no use as the end of a slider
MOST_LIST_STEPS = 1000  # when (low, high, step) is turned into a list of stops
MOST_STOPS = 10_000  # of a `range`, which may be too long to list


@dataclass(frozen=True)
class Knob:
    """One control. Its `kind` is one of these:

    slider       moves from `low` to `high` by `step`; its `stops` are for precomputed runs, and with
                 three or more of them `knobs_for` makes it a list_slider
    list_slider  a slider that moves over `stops`
    choice       a menu of `stops`
    switch       a checkbox
    """

    key: (
        str  # a keyword of `run` or an argument of the problem's function, with ":0" or ":1" for the ends of a schedule
    )
    label: str
    hint: str
    kind: Literal["slider", "list_slider", "choice", "switch"]
    value: Any  # where it starts
    stops: list[Any] = field(default_factory=list)
    low: float = 0
    high: float = 1
    step: float = 1

    def to_slider(self, value: Any) -> Any:
        """The value rounded exactly as the slider in the browser (the library noUiSlider) would round it.

        If the browser gets any other number, it corrects it and sends it back. That message comes late, and would
        undo a newer move on the stability map.
        """
        if self.kind != "slider":
            return value
        steps = round((value - self.low) / self.step)
        if isinstance(self.value, int):
            return min(self.high, self.low + steps * self.step)
        length = self.high - self.low
        percent = steps * (self.step * 100 / length)  # noUiSlider counts in percent of its length
        if percent >= 100:
            return self.high
        return percent * length / 100 + self.low

    def from_slider(self, shown: Any) -> Any:
        """The value that the slider's position stands for. Where it started, that is exact: 0.7298, not 0.73."""
        if self.kind != "slider":
            return shown
        distance_from_start = abs(shown - self.to_slider(self.value))
        if distance_from_start < self.step / 1e6:
            return self.value
        return round(shown, 12)

    @property
    def decimals(self) -> int:
        """How many decimals the numbers at a slider's steps and ends can have."""
        written = [np.format_float_positional(float(f"{x:.12g}"), trim="-") for x in (self.low, self.high, self.step)]
        return max(len(text.partition(".")[2]) for text in written)

    def positions(self) -> list[Any]:
        """Every value that a mouse can be sure to reach."""
        if self.kind != "slider":
            return self.stops
        reachable = [self.low, self.value, self.high]
        steps = round((self.high - self.low) / self.step)
        if steps <= FINEST:
            reachable += [self.from_slider(self.low + k * self.step) for k in range(steps)]
        return sorted(set(reachable))

    def for_a_page(self, stops: list[Any]) -> dict[str, Any]:
        """The control as web/controls.js takes it."""
        slider = self.kind in ("slider", "list_slider")
        return {"key": self.key, "label": self.label, "hint": self.hint, "stops": stops, "slider": slider}

    def few_stops(self, count: int) -> list[Any]:
        """About `count` values to precompute, the present one among them."""
        if self.kind != "slider":
            return self.stops
        stops = self.stops or self._even_stops(count)
        number_type = type(self.value)
        return sorted({number_type(stop) for stop in (*stops, self.value)})

    def _even_stops(self, count: int) -> list[Any]:
        """`count` evenly spaced positions, without an inner one that is very near the present value."""
        even = np.linspace(self.low, self.high, count)
        too_near = (even[1] - even[0]) / 3
        inner = []
        for x in even[1:-1]:
            on_a_step = round(round(x / self.step) * self.step, 10)
            if abs(on_a_step - self.value) > too_near:
                inner.append(on_a_step)
        return [self.low, *inner, self.high]


class SliderRange(NamedTuple):
    """The numbers of a slider, in the order in which an algorithm's record lists them."""

    low: float
    high: float
    step: float
    stops: Iterable[float] = ()


def knobs_for(plan: Plan, controls: Any) -> list[Knob]:
    """The knobs that `controls` asks for; by default, those of every setting that a control can show.

    `controls` lists names. As a dict, it gives each name a span: None, a (low, high[, step]) tuple, or a list of stops.
    """
    settings = plan.tuning.settings
    known_names = dict.fromkeys([*settings, *OPTION_CONTROLS])
    knobs = []
    for name, span in _spans_by_name(controls, settings).items():
        checks.choice("controls", name, known_names)
        if name in settings:
            usual_knobs = _knobs_for_setting(plan, settings[name])
        else:
            usual_knobs = [_knob_for_option(plan, name)]
        if not usual_knobs and controls is not None:
            raise ValueError(f"controls holds {name!r}, which is not a number or a pair here. Leave it out.")
        for usual_knob in usual_knobs:
            knob = _with_span(usual_knob, span, settings.get(name))
            can_move = knob.kind != "slider" or knob.low < knob.high
            if can_move:
                knobs.append(knob)
            elif controls is not None:
                raise ValueError(f"{_where(knob)} cannot move from {knob.low:g}. Give it a wider range, or drop it.")
    return knobs


def _spans_by_name(controls: Any, settings: Iterable[str]) -> Mapping[str, Any]:
    """Any form of `controls` as a dict. A name that comes without a span gets None."""
    if controls is None:
        return dict.fromkeys(settings)
    if isinstance(controls, str):
        return {controls: None}
    if isinstance(controls, Mapping):
        return controls
    if isinstance(controls, Iterable):
        return dict.fromkeys(controls)
    raise TypeError(f"controls={checks.brief(controls)} names nothing. Give a list of names, as in ['w', 'c1'].")


def knobs_of_family(family: Any, controls: Any) -> dict[str, Knob]:
    """If `family` is a function that builds a Problem: a slider for each of its arguments that `controls` lists."""
    if not inspect.isfunction(family) or not isinstance(controls, Mapping):
        return {}
    knobs = {}
    for name, argument in inspect.signature(family).parameters.items():
        if name in controls:
            knobs[name] = _knob_for_argument(argument, controls[name])
    return knobs


def _knob_for_argument(argument: inspect.Parameter, stops: Any) -> Knob:
    """A slider for one argument of a family. It starts at the argument's default, or else at the first stop."""
    name = argument.name
    where = f"controls[{name!r}]"
    if not isinstance(stops, list) or len(stops) < 2:
        raise ValueError(f"{where}={checks.brief(stops)} builds the problem. Give a list of values.")
    first = stops[0] if argument.default is argument.empty else argument.default
    value = checks.number(where, first, -FAR, FAR)
    numbers = [checks.number(where, stop, -FAR, FAR) for stop in stops]
    if argument.annotation is not float and all(isinstance(given, int | np.integer) for given in (first, *stops)):
        value = int(value)  # it may be a count, such as of cities
        numbers = [int(number) for number in numbers]
    return Knob(name, name, "changes the problem itself", "list_slider", value, stops=sorted({value, *numbers}))


# The usual knob of each setting and option.


def _knobs_for_setting(plan: Plan, setting: Setting) -> list[Knob]:
    """One knob; or two for a (start, end) schedule; or none for a value that no control can show."""
    name = setting.name
    value = plan.tuning.values[name]
    label, hint, *described_range = _slider_description(plan, name)
    hint = setting.words or hint
    if setting.choices:
        return [Knob(name, label, hint, "choice", value, stops=list(setting.choices))]
    if isinstance(value, bool):
        return [Knob(name, label, hint, "switch", value, stops=[False, True])]

    is_schedule = isinstance(value, tuple) and name in plan.tuning.numbers
    values: tuple[Any, ...] = value if is_schedule else (value,)
    if not all(checks.is_number(x) and math.isfinite(x) for x in values):
        return []

    whole = plan.tuning.numbers.get(name) in ("int", "round")  # how the algorithm gets it
    if described_range and not setting.declared:
        whole = False  # the 2 in c1=2 stands for 2.0, unless c1 is declared an int
    if described_range and not whole:
        usual = SliderRange(*described_range)
    else:
        usual = _guess_range(setting, values, whole=whole)

    # The slider must reach the present values, and must stay within what the setting allows.
    number_type = int if whole else float
    low = number_type(max(min(usual.low, *values), setting.low))
    high = number_type(min(max(usual.high, *values), setting.high))
    step = number_type(usual.step)
    first = number_type(values[0])
    slider = Knob(name, label, hint, "slider", first, stops=list(usual.stops), low=low, high=high, step=step)
    if not is_schedule:
        return [slider]
    last = number_type(values[1])
    return [
        replace(slider, key=f"{name}:0", label=f"{label} start"),
        replace(slider, key=f"{name}:1", label=f"{label} end", value=last, hint="its value in the last iteration"),
    ]


def _slider_description(plan: Plan, name: str) -> tuple[Any, ...]:
    """A setting's label and hint, and then the numbers of a `SliderRange` if the algorithm's record has them."""
    described = {**SLIDERS, **plan.about.sliders}
    if name in described:
        return described[name]
    label = re.sub("^sigma(_|$)", "σ ", name).strip()
    return label, ""


def _guess_range(setting: Setting, values: tuple[float, ...], *, whole: bool) -> SliderRange:
    """A range for a setting that we know nothing about: its annotated limits, or up to three times its value."""
    size = max(abs(value) for value in values) or 1
    three_times = 3 * size if whole else float(f"{3 * size:.12g}")  # 0.3, not 0.30000000000000004

    if abs(setting.low) < NO_LIMIT:
        low = setting.low
    elif min(values) < 0:
        low = -three_times
    elif whole and min(values) > 0:
        low = 1  # it may be a count, which cannot be 0
    else:
        low = 0

    if abs(setting.high) < NO_LIMIT:
        high = setting.high
    elif whole:
        high = max(three_times, 5)
    else:
        high = three_times

    step = 1 if whole else _round_step(low, high)
    return SliderRange(low, high, step)


def _round_step(low: float, high: float) -> float:
    """The power of ten that cuts the range into between 50 and 500 steps."""
    length = (high - low) or 1
    return 10.0 ** math.floor(math.log10(length / 50))


def _knob_for_option(plan: Plan, name: str) -> Knob:
    """The knob for one of `OPTION_CONTROLS`."""
    options = plan.options
    if name in ("vmax", "topology") and is_listed(getattr(options, name)):
        raise ValueError(
            f"controls holds {name!r}, but {name} is given as a list, which no control can show. Drop one."
        )
    if name == "walls":
        return Knob(name, name, "what happens at the edge of the box", "choice", options.walls, stops=list(WALLS))
    if name == "topology":
        return Knob(name, name, "who tells whom about a best", "choice", options.topology, stops=list(TOPOLOGIES))
    if name == "particles":
        n = options.particles
        fewest = max(plan.about.fewest, len(plan.schedule.guesses))  # each first guess needs a particle
        hint = "the size of the swarm" if plan.about.flies else "the size of the population"
        return Knob(name, name, hint, "slider", n, low=min(fewest, n), high=max(100, n))
    if name == "iterations":
        n = plan.length
        return Knob(name, name, "the length of the run", "slider", n, low=min(10, n), high=max(300, n))
    if name == "vmax":
        return _vmax_knob(plan)
    if name == "start_speed":
        return _start_speed_knob(plan)
    return _shift_knob(plan)


def _box_width(plan: Plan) -> float:
    """The longest side of the problem's box; 1 if the box is a single point."""
    return float(np.max(plan.problem.upper - plan.problem.lower)) or 1.0


def _vmax_knob(plan: Plan) -> Knob:
    width = _box_width(plan)
    limits = {float(f"{width * share:.1g}") for share in VMAX_SHARES}  # rounded to one digit
    vmax: Any = plan.options.vmax
    if vmax in (None, math.inf):
        vmax = OFF
    else:
        limits.add(vmax)
    return Knob("vmax", "Vmax", "the speed limit in each coordinate", "list_slider", vmax, stops=[*sorted(limits), OFF])


def _start_speed_knob(plan: Plan) -> Knob:
    width = _box_width(plan)
    speed = plan.options.start_speed
    step = _round_step(0, width)
    hint = "the largest first velocity"
    return Knob("start_speed", "start speed", hint, "slider", speed, low=0.0, high=max(width, speed), step=step)


def _shift_knob(plan: Plan) -> Knob:
    problem = plan.problem
    if problem.optimum_x is None:
        room = _box_width(plan) / 2
    else:
        room = float(np.min(problem.upper - problem.optimum_x))
    step = _round_step(0, room)
    whole_steps = (SHIFT_SHARE * room) // step
    high = round(whole_steps * step, 10)
    hint = "moves the optimum by this much in each coordinate"
    return Knob("shift", "shift", hint, "slider", 0.0, low=0.0, high=high, step=step)


# Fitting a knob to the span that `controls` gives it. `setting` is None for the knob of an option.


def _with_span(knob: Knob, span: Any, setting: Setting | None) -> Knob:
    """The knob with its span: a (low, high[, step]) tuple, a list of stops, or None for the usual one."""
    if span is None:
        if knob.kind != "slider" or not knob.stops:
            return knob
        span = knob.stops  # the algorithm's record lists them
    if isinstance(span, range) and span[MOST_STOPS:]:  # a slice, since `len` fails on a huge range
        raise ValueError(f"{_where(knob)}={checks.brief(span)} has over {MOST_STOPS:,} values. Give (low, high).")
    if isinstance(span, range | np.ndarray):
        span = np.asarray(span).tolist()

    is_range = isinstance(span, tuple) and knob.kind in ("slider", "list_slider")
    if not isinstance(span, tuple | list) or len(span) < 2 or (is_range and len(span) > 3):
        raise ValueError(f"{_where(knob)}={checks.brief(span)} is not a range. Give (low, high), or a list of values.")

    if knob.kind in ("choice", "switch"):
        return _with_choices(knob, list(span))
    if is_range:
        return _with_range(knob, tuple(span), setting)
    return _with_stops(knob, list(span), setting)


def _with_choices(knob: Knob, choices: list[Any]) -> Knob:
    """A menu or a checkbox with these choices, and with its present value."""
    if knob.value not in choices:
        choices = [knob.value, *choices]
    return replace(knob, stops=choices)


def _with_range(knob: Knob, span: tuple[Any, ...], setting: Setting | None) -> Knob:
    """A slider over (low, high) or (low, high, step), made longer if its present value lies outside."""
    first, last = span[:2]
    _check_stop(knob, first, setting)
    _check_stop(knob, last, setting)
    length = abs(last - first)
    given_step = None
    if len(span) == 3:
        given_step = span[2]
        smallest_step = (length / 1e9) or 1e-9
        checks.number(f"{_where(knob)}'s step", given_step, smallest_step, FAR)

    if knob.kind == "list_slider":
        steps = 10 if given_step is None else round(length / given_step)
        steps = min(max(steps, 1), MOST_LIST_STEPS)
        stops = [float(f"{x:.12g}") for x in np.linspace(first, last, steps + 1)]
        return _with_sorted_stops(knob, stops)

    whole = _takes_whole_numbers(knob, span, setting)
    if setting and not setting.declared and given_step is None and length == 1:
        whole = False  # (0, 1) has only two whole numbers, so use fractions, unless the setting is declared an int
    slider = _slider_between(knob, [first, last], whole=whole)
    if given_step is None:
        return replace(slider, stops=[])
    return replace(slider, stops=[], step=given_step)


def _with_stops(knob: Knob, stops: list[Any], setting: Setting | None) -> Knob:
    """A slider that stops at these values, and at its present one. Just two values are the ends of a plain slider."""
    if knob.kind == "list_slider":
        stops = [OFF if stop is None else stop for stop in stops]
        for stop in stops:
            if stop != OFF:
                _check_stop(knob, stop, setting)
        return _with_sorted_stops(knob, stops)

    for stop in stops:
        _check_stop(knob, stop, setting)
    whole = _takes_whole_numbers(knob, stops, setting)
    if len(stops) == 2:
        return replace(_slider_between(knob, stops, whole=whole), stops=stops)

    # A list slider spaces its stops evenly, so that a mouse can reach each.
    number_type = int if whole else float
    value = number_type(knob.value)
    stops = [number_type(stop) for stop in stops]
    return replace(knob, kind="list_slider", value=value, stops=sorted({value, *stops}))


def _with_sorted_stops(knob: Knob, stops: list[Any]) -> Knob:
    """A list slider with these stops and its present value, in rising order. OFF comes last."""
    in_order = sorted({*stops, knob.value}, key=lambda stop: math.inf if stop == OFF else stop)
    return replace(knob, stops=in_order)


def _slider_between(knob: Knob, ends: list[Any], *, whole: bool) -> Knob:
    """A plain slider that reaches both ends, and its present value."""
    if whole:
        value = knob.value
        step = 1.0
    else:
        value = float(knob.value)
        step = min(knob.step, _round_step(min(ends), max(ends)) * 10)
    return replace(knob, value=value, low=min(*ends, value), high=max(*ends, value), step=step)


def _takes_whole_numbers(knob: Knob, span: Iterable[Any], setting: Setting | None) -> bool:
    """Whether a slider stays whole with this span. A whole option, such as `particles`, always does."""
    if not isinstance(knob.value, int):
        return False
    return setting is None or all(isinstance(x, int) for x in span)


def _check_stop(knob: Knob, stop: Any, setting: Setting | None) -> None:
    """Refuse a stop that is no number, or that the setting does not allow."""
    if setting:
        checks.number(_where(knob), stop, setting.low, setting.high)
    checks.number(_where(knob), stop, -FAR, FAR)


def _where(knob: Knob) -> str:
    """How an error message names the knob's span: controls['w']."""
    name, _, _ = knob.key.partition(":")
    return f"controls[{name!r}]"
