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
from pso_teach.machinery import checks
from pso_teach.machinery.bookkeeping import setting_now
from pso_teach.machinery.checks import name_of
from pso_teach.machinery.points import FAR, Array
from pso_teach.problems.problem import Problem

Algorithm = Callable[..., Any]
REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class Setting:
    """One parameter of an algorithm, after `swarm` and `rng`."""

    name: str
    default: Any
    kind: type | None  # float, int or bool, if the annotation or the default says so
    strict: bool  # the kind was annotated, not guessed
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[Any, ...] = ()
    words: str = ""  # a hint for its slider
    warning: str = ""

    def check(self, value: Any) -> Any:
        """The value in a standard form: a number, a (start, end) tuple, a function of progress, or anything else."""
        if value is REQUIRED:
            raise TypeError(f"The setting {self.name} has no default. Give it a value, as in {self.name}=1.0.")
        if self.choices:
            return checks.choice(self.name, value, self.choices)
        if self.kind is bool:
            return checks.flag(self.name, value)
        if checks.is_number(value):
            return self.number(value)
        if self.kind is None or (value is None and not self.strict) or callable(value):
            return value
        if isinstance(value, tuple | list | np.ndarray) and np.ndim(np.array(value, object)) == 1 and len(value) == 2:
            return self.number(value[0]), self.number(value[1])
        raise TypeError(
            f"{self.name}={checks.brief(value)} cannot be used. "
            "Give a number, a (start, end) pair, or a function of progress."
        )

    def number(self, value: Any) -> float:
        checked = checks.number(self.name, value, self.low, self.high)
        if self.kind is int and self.strict:
            return checks.whole(self.name, value, -(2**53))
        return int(value) if self.kind is not float and isinstance(value, int | np.integer) else checked


def unwrap(algorithm: Any) -> tuple[Algorithm, dict[str, Any]]:
    """The function under any `partial`s, and the keywords that they fix."""
    fixed: dict[str, Any] = {}
    while isinstance(algorithm, functools.partial):
        if algorithm.args:
            raise TypeError(f"algorithm={algorithm} fixes arguments by position. Name them, as in partial(f, w=0.5).")
        algorithm, fixed = algorithm.func, algorithm.keywords | fixed
    if isinstance(algorithm, Problem):
        raise TypeError(f"algorithm={algorithm} is a problem. Pass the algorithm first, before the problem.")
    if not callable(algorithm):
        raise TypeError(f"algorithm={checks.brief(algorithm)} is not a function. Give one, such as algorithms.pso.")
    return algorithm, fixed


def settings_of(algorithm: Algorithm) -> dict[str, Setting]:
    try:
        signature = inspect.signature(algorithm, eval_str=True)
    except NameError:  # an annotation that only a type checker can follow
        signature = inspect.signature(algorithm)
    named = [p for p in signature.parameters.values() if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    if len(named) < 2 or named[1].kind is named[1].KEYWORD_ONLY:
        raise TypeError(
            f"algorithm={name_of(algorithm)} does not take (swarm, rng). "
            f"Write it as {name_of(algorithm)}(swarm, rng, setting=default, ...)."
        )
    return {p.name: _read(p, algorithm) for p in named[2:]}


def _read(parameter: inspect.Parameter, algorithm: Algorithm) -> Setting:
    largest = FAR if about(algorithm).lesson else math.inf
    name, default, hint = parameter.name, parameter.default, parameter.annotation
    low, high, words = -largest, largest, ""
    if get_origin(hint) is Literal:
        return Setting(name, default, None, True, choices=get_args(hint))
    if get_origin(hint) is Annotated:
        hint, *limits = get_args(hint)
        words = " ".join(item for item in limits if isinstance(item, str))
        if len(limits := list(filter(checks.is_number, limits))) == 2:
            low, high = max(low, limits[0]), min(high, limits[1])
    if hint == float | tuple[float, float]:  # a schedule, as a type checker wants it written
        hint = float
    if hint in (float, int, bool) and default is not None:
        return Setting(name, default, hint, True, low, high, words=words)
    kind: type | None = None
    if isinstance(default, bool):
        kind = bool
    elif checks.is_number(default):
        kind = int if isinstance(default, int | np.integer) else float
    elif hint is REQUIRED and _is_pair(default) and not _takes_apart(algorithm, name):
        kind = float if name in ("w", "c1", "c2") else None  # any other may be meant as a range, or a point in 2-D
        if kind is None:
            fix = f"Write `{name}: float = {default}` for a schedule, or `{name}: tuple = {default}` to keep it."
            warning = f"{name}={default} reaches {name_of(algorithm)} as a tuple. {fix}"
            return Setting(name, default, None, False, low, high, warning=warning)
    return Setting(name, default, kind, False, low, high)


def _takes_apart(algorithm: Algorithm, name: str) -> bool:
    """Whether the function indexes or unpacks this argument, and so cannot want a number."""
    code = getattr(inspect.unwrap(algorithm), "__code__", None) or type(algorithm).__call__
    steps = "; ".join(f"{step.opname} {step.argrepr}" for step in dis.get_instructions(code))
    index = r"(; LOAD_\w+ [^;,]*|, \w+); BINARY_(SUBSCR|OP \[\])"
    return bool(re.search(rf" {name}({index}|; (UNPACK|GET_ITER|LIST_EXTEND|(PUSH_NULL ; )?CALL_FUNCTION_EX))", steps))


class Tuning:
    """An algorithm with a value for each setting.

    Numbers travel in an array, so that a new value needs no new compilation.
    """

    def __init__(self, algorithm: Algorithm, given: dict[str, Any]) -> None:
        self.algorithm, self.settings = algorithm, settings_of(algorithm)
        self.warnings = [setting.warning for setting in self.settings.values() if setting.warning]
        self.values: dict[str, Any] = {}
        self.numbers: dict[str, str] = {}  # name → the type that the algorithm receives
        for name, setting in self.settings.items():
            value = given.get(name, setting.default)
            if setting.default is REQUIRED and not setting.strict and (callable(value) or _is_pair(value)):
                setting = self.settings[name] = Setting(name, REQUIRED, float, False)
            value = self.values[name] = setting.check(value)
            if isinstance(value, bool):
                self.numbers[name] = "bool"
            elif isinstance(value, float) or (isinstance(value, int) and abs(value) < 2**53):
                self.numbers[name] = "float" if isinstance(value, float) else "int"
            elif setting.kind and (callable(value) or isinstance(value, tuple)):
                self.numbers[name] = "round" if setting.kind is int and setting.strict else "float"
        values = [self.values[name] for name in self.numbers]
        self.slope = np.array([v[1] - v[0] if isinstance(v, tuple) else 0.0 for v in values], dtype=float)
        self.follows_functions = any(map(callable, values))

    def row(self, progress: float) -> Array:
        """The numbers at this progress, less what `slope` adds."""
        return np.array([self.at(name, progress * callable(self.values[name])) for name in self.numbers], dtype=float)

    def at(self, name: str, progress: float) -> Any:
        """One setting's value at this progress."""
        value, setting = self.values[name], self.settings[name]
        if setting.kind and callable(value):
            return checks.number(f"{name}({progress:g})", value(progress), setting.low, setting.high)
        return value[0] + (value[1] - value[0]) * progress if setting.kind and isinstance(value, tuple) else value

    def move(self) -> Callable[..., Any]:
        """`move(swarm)`, which calls the algorithm. It is written out, since compiled code has no **keywords."""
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


def _is_pair(value: Any) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and all(map(checks.is_number, value))


@functools.lru_cache(maxsize=256)
def _move_code(arguments: str) -> Any:
    return compile(f"def move(swarm): return algorithm(swarm, swarm.machinery.rng, {arguments})", "<settings>", "exec")
