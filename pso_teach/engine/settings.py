"""An algorithm's settings: read from its signature, checked, and laid out for the search loop."""

import dis
import functools
import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args, get_origin

import numpy as np

from pso_teach.algorithms.about import about
from pso_teach.engine.whole_loop import ARGUMENTS, BY_POSITION, SET_BY_THE_RUN, is_whole_loop
from pso_teach.machinery import checks
from pso_teach.machinery.bookkeeping import setting_now
from pso_teach.machinery.checks import name_of
from pso_teach.machinery.points import FAR, Array
from pso_teach.problems.problem import Problem

Algorithm = Callable[..., Any]
REQUIRED = inspect.Parameter.empty
LARGEST_WHOLE = 2**53  # a float holds every whole number below this


@dataclass(frozen=True)
class Setting:
    """One parameter of an algorithm, after `swarm` and `rng`."""

    name: str
    default: Any
    kind: type | None  # float, int or bool, if the annotation or the default says so
    declared: bool  # the kind comes from an annotation, and is not guessed
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[Any, ...] = ()
    words: str = ""  # a hint for its slider
    warning: str = ""

    def check(self, value: Any) -> Any:
        """The value in a standard form: a number, a (start, end) tuple, a function of progress, or anything else."""
        if value is REQUIRED:
            raise TypeError(
                f"The setting {self.name} has no default. Give it a value, as in {self.name}=1.0. "
                f"Or is your function a whole loop? That must take {ARGUMENTS}."
            )
        if self.choices:
            return checks.choice(self.name, value, self.choices)
        if self.kind is bool:
            return checks.flag(self.name, value)
        if checks.is_number(value):
            return self.number(value)
        if self.kind is None or (value is None and not self.declared) or callable(value):
            return value
        if isinstance(value, tuple | list | np.ndarray) and np.array(value, object).shape == (2,):
            return self.number(value[0]), self.number(value[1])
        raise TypeError(
            f"{self.name}={checks.brief(value)} cannot be used. "
            "Give a number, a (start, end) pair, or a function of progress."
        )

    def number(self, value: Any) -> float:
        """Check one number. A whole number stays an int, unless the setting is a float."""
        checked = checks.number(self.name, value, self.low, self.high)
        if self.kind is int and self.declared:
            return checks.whole(self.name, value, -LARGEST_WHOLE)
        if self.kind is not float and isinstance(value, int | np.integer):
            return int(value)
        return checked


def unwrap(algorithm: Any) -> tuple[Algorithm, dict[str, Any]]:
    """The function under any `partial`s, and the keywords that they fix."""
    fixed: dict[str, Any] = {}
    while isinstance(algorithm, functools.partial):
        if algorithm.args:
            raise TypeError(f"algorithm={algorithm} fixes arguments by position. Name them, as in partial(f, w=0.5).")
        fixed = algorithm.keywords | fixed
        algorithm = algorithm.func
    if isinstance(algorithm, Problem):
        raise TypeError(f"algorithm={algorithm} is a problem. Pass the algorithm first, before the problem.")
    if not callable(algorithm):
        raise TypeError(f"algorithm={checks.brief(algorithm)} is not a function. Give one, such as algorithms.pso.")
    return algorithm, fixed


def settings_of(algorithm: Algorithm) -> dict[str, Setting]:
    """The algorithm's parameters after `swarm` and `rng`, by name. Of a whole loop, those that a run does not set."""
    try:
        signature = inspect.signature(algorithm, eval_str=True)
    except NameError:  # an annotation that only a type checker can follow
        signature = inspect.signature(algorithm)
    named = [p for p in signature.parameters.values() if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    if is_whole_loop(algorithm):
        return {p.name: _setting_from(p, algorithm) for p in named[BY_POSITION:] if p.name not in SET_BY_THE_RUN}
    if len(named) < 2 or named[1].kind is named[1].KEYWORD_ONLY:
        raise TypeError(
            f"algorithm={name_of(algorithm)} does not take (swarm, rng). "
            f"Write it as {name_of(algorithm)}(swarm, rng, setting=default, ...)."
        )
    return {p.name: _setting_from(p, algorithm) for p in named[2:]}


def _setting_from(parameter: inspect.Parameter, algorithm: Algorithm) -> Setting:
    """Read a parameter's kind and range from its annotation. Failing that, guess the kind from its default."""
    name, default, annotation = parameter.name, parameter.default, parameter.annotation
    if get_origin(annotation) is Literal:
        return Setting(name, default, kind=None, declared=True, choices=get_args(annotation))

    high = FAR if about(algorithm).lesson else math.inf
    low = -high
    words = ""
    if get_origin(annotation) is Annotated:
        annotation, *extras = get_args(annotation)
        words = " ".join(extra for extra in extras if isinstance(extra, str))
        limits = [extra for extra in extras if checks.is_number(extra)]
        if len(limits) == 2:
            low = max(low, limits[0])
            high = min(high, limits[1])
    if annotation == float | tuple[float, float]:  # a schedule, as a type checker wants it written
        annotation = float
    if annotation in (float, int, bool) and default is not None:
        return Setting(name, default, kind=annotation, declared=True, low=low, high=high, words=words)

    kind: type | None = None
    warning = ""
    if isinstance(default, bool):
        kind = bool
    elif checks.is_number(default):
        kind = int if isinstance(default, int | np.integer) else float
    elif annotation is inspect.Parameter.empty and _is_pair(default) and not _takes_apart(algorithm, name):
        if name in ("w", "c1", "c2"):
            kind = float
        else:  # any other pair may be meant as a range, or as a point in 2-D
            fix = f"Write `{name}: float = {default}` for a schedule, or `{name}: tuple = {default}` to keep it."
            warning = f"{name}={default} reaches {name_of(algorithm)} as a tuple. {fix}"
    return Setting(name, default, kind=kind, declared=False, low=low, high=high, warning=warning)


def _takes_apart(algorithm: Algorithm, name: str) -> bool:
    """Whether the function indexes or unpacks this argument, and so cannot want a number. It reads the bytecode."""
    code = getattr(inspect.unwrap(algorithm), "__code__", None) or type(algorithm).__call__
    steps = "; ".join(f"{step.opname} {step.argrepr}" for step in dis.get_instructions(code))
    indexed = r"(; LOAD_\w+ [^;,]*|, \w+); BINARY_(SUBSCR|OP \[\])"  # w[0]
    unpacked = r"; (UNPACK|GET_ITER|LIST_EXTEND|(PUSH_NULL ; )?CALL_FUNCTION_EX)"  # a, b = w; for a in w; f(*w)
    return bool(re.search(rf" {name}({indexed}|{unpacked})", steps))


class Tuning:
    """An algorithm with a value for each setting.

    Numbers travel in an array, so that a new value needs no new compilation.
    """

    def __init__(self, algorithm: Algorithm, given: dict[str, Any]) -> None:
        self.algorithm = algorithm
        self.settings = settings_of(algorithm)
        self.warnings = [setting.warning for setting in self.settings.values() if setting.warning]
        self.values: dict[str, Any] = {}
        self.numbers: dict[str, str] = {}  # each setting in the array → the function that converts it back
        for name, setting in self.settings.items():
            value = given.get(name, setting.default)
            is_schedule = callable(value) or _is_pair(value)
            if is_schedule and setting.default is REQUIRED and not setting.declared:
                setting = Setting(name, REQUIRED, kind=float, declared=False)
                self.settings[name] = setting
            self.values[name] = setting.check(value)
            conversion = _conversion(setting, self.values[name])
            if conversion:
                self.numbers[name] = conversion

        self.has_function_settings = any(callable(self.values[name]) for name in self.numbers)
        self.slope = np.zeros(len(self.numbers))  # what each number gains from the start of the run to its end
        for k, name in enumerate(self.numbers):
            if isinstance(self.values[name], tuple):
                start, end = self.values[name]
                self.slope[k] = end - start

    def row(self, progress: float) -> Array:
        """The array of numbers at this progress. A (start, end) pair gives its start, since `slope` adds the rest."""
        row = np.empty(len(self.numbers))
        for k, name in enumerate(self.numbers):
            row[k] = self.at(name, progress if callable(self.values[name]) else 0.0)
        return row

    def at(self, name: str, progress: float) -> Any:
        """One setting's value at this progress."""
        value, setting = self.values[name], self.settings[name]
        if setting.kind and callable(value):
            return checks.number(f"{name}({progress:g})", value(progress), setting.low, setting.high)
        if setting.kind and isinstance(value, tuple):
            start, end = value
            return start + (end - start) * progress
        return value

    def is_random(self) -> bool:
        """Whether a setting is a function that gives two values for one progress."""
        pairs = [(name, progress) for name in self.numbers for progress in (0.25, 0.5, 0.75, 1)]
        return any(self.at(name, progress) != self.at(name, progress) for name, progress in pairs)

    def move(self) -> Callable[..., Any]:
        """Make `move(swarm)`, which calls the algorithm with its generator and its settings.

        Compiled code has no **keywords, so the call is written out as text, such as:
        algorithm(swarm, swarm.machinery.rng, w=float(setting_now(swarm.machinery, 0)), model=fixed_model)
        """
        names = {"algorithm": self.algorithm, "setting_now": setting_now, "__name__": __name__}
        arguments = []
        for name, value in self.values.items():
            if name in self.numbers:
                k = list(self.numbers).index(name)
                arguments.append(f"{name}={self.numbers[name]}(setting_now(swarm.machinery, {k}))")
            else:
                names[f"fixed_{name}"] = value
                arguments.append(f"{name}=fixed_{name}")
        exec(_move_code(", ".join(arguments)), names)
        return names["move"]  # type: ignore[return-value]


def _conversion(setting: Setting, value: Any) -> str | None:
    """The name of the function that turns a float back into this setting's value. None if no float can hold it."""
    if isinstance(value, bool):
        return "bool"
    if isinstance(value, float):
        return "float"
    if isinstance(value, int) and abs(value) < LARGEST_WHOLE:
        return "int"
    if setting.kind and (callable(value) or isinstance(value, tuple)):
        return "round" if setting.kind is int and setting.declared else "float"
    return None


def _is_pair(value: Any) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and all(map(checks.is_number, value))


@functools.lru_cache(maxsize=256)
def _move_code(arguments: str) -> Any:
    return compile(f"def move(swarm): return algorithm(swarm, swarm.machinery.rng, {arguments})", "<settings>", "exec")
