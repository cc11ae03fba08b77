"""One record an algorithm: all that the display and the checks know about it. Its own file fills it in."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class Refusal(ValueError):
    """`Refusal("c1={:g} is too small", c1)`. The text is filled in when it is shown, as compiled code cannot format."""

    def __str__(self) -> str:
        return self.args[0].format(*self.args[1:])


class Chart(NamedTuple):
    """A curve to draw under the convergence curve."""

    label: str
    log: bool
    lines: Callable[[Any], Mapping[str, Any]]  # frames → each line's name and values; a lone line is named ""


class About(NamedTuple):
    name: str
    lesson: float = 0  # its place in the course: 7.2 is the second algorithm of lesson 7
    roles: tuple[str, ...] = ()  # what each value of `swarm.role` means
    fixed_roles: bool = False  # a particle has its role from the start
    sliders: Mapping[str, tuple[Any, ...]] = {}  # setting → label, hint, and for a number its low, high and step
    charts: Mapping[str, Chart] = {}
    overlays: Callable[..., list[dict[str, Any]]] = lambda frames, problem, settings: []  # see display/mechanisms.py
    baseline: Any = None  # the twin, as `against` takes it; None is plain PSO, and () is no twin
    usual_weights: bool = True  # its w, c1 and c2 mean what plain PSO's do, so a twin can share them
    # needs(swarm, some settings by name) raises a Refusal. `run` asks before it starts, and the algorithm asks
    # at each call, so that a function which wraps it gets the same error.
    needs: Callable[..., None] | None = None


RECORDS: dict[Any, About] = {}


def describe(algorithm: Any, name: str, **fields: Any) -> None:
    RECORDS[algorithm] = About(name, **fields)


def about(algorithm: Any) -> About:
    """An algorithm's record. One that has none goes by its function's name."""
    return next((record for known, record in RECORDS.items() if known is algorithm), None) or About(name_of(algorithm))


def name_of(function: Any) -> str:
    return getattr(function, "__name__", type(function).__name__)
