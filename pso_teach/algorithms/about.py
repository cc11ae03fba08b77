"""One record an algorithm: all that the display and the checks know about it. Its own file fills it in."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pso_teach.machinery.checks import name_of


class Refusal(ValueError):
    """`Refusal("c1={:g} is too small", c1)`. The text is filled in when it is shown, as compiled code cannot format."""

    def __str__(self) -> str:
        return self.args[0].format(*self.args[1:])


class Chart(NamedTuple):
    """A curve to draw under the convergence curve."""

    label: str
    log: bool
    lines: Callable[[Any], Any]  # frames → a value for each iteration, or a dict of such lines by name


class About(NamedTuple):
    name: str
    lesson: float = 0  # its place in the course: 7.2 is the second algorithm of lesson 7
    roles: tuple[str, ...] = ()  # what each value of `swarm.role` means
    fixed_roles: bool = False  # a particle has its role from the start
    sliders: Mapping[str, tuple[Any, ...]] = {}  # setting → label, hint, and for a number its low, high, step[, stops]
    charts: Mapping[str, Chart] = {}
    overlays: Callable[..., list[dict[str, Any]]] = lambda frames, problem, settings: []  # see display/mechanisms.py
    baseline: Any = None  # the twin, as `against` takes it; None is plain PSO, and () is no twin
    usual_weights: bool = True  # its w, c1 and c2 mean what plain PSO's do, so a twin can share them
    # needs(swarm, some settings by name) raises a Refusal. `run` asks before it starts, and the algorithm asks
    # at each call, so that a function which wraps it gets the same error.
    needs: Callable[..., None] | None = None
    plane: tuple[str, str, Callable[[Any], Any]] | None = None  # see display/plane.py


RECORDS: dict[Any, About] = {}


def describe(algorithm: Any, name: str, **fields: Any) -> None:
    """Tell the explorer about an algorithm: its `name` for legends, and any of these `fields`.

    roles   a name for each value of `swarm.role`, from 0 on
    charts  {"a name": f}, where f(frames) gives a number for each iteration; `explore(..., chart="a name")` shows it
    plane   ("across", "up", f) for a panel with those axes, where f(frames) gives {"a name": points}

    The course's own algorithms use the further fields of `pso_teach.algorithms.about.About`.

    >>> from pso_teach import algorithms, describe, explore, problems
    >>> def calm(swarm, rng):
    ...     algorithms.pso(swarm, rng, w=0.4)
    >>> describe(calm, "calm PSO", charts={"worst": lambda frames: frames.value.max(axis=1)})
    >>> explore(calm, problems.sphere(), chart="worst").demo.label
    'calm PSO'
    """
    if not callable(algorithm) or not isinstance(name, str):
        raise TypeError(f"algorithm={algorithm!r} and name={name!r} do not fit. Write describe(my_pso, 'My PSO', ...).")
    if unknown := fields.keys() - About._fields:
        raise TypeError(f"{min(unknown)}= is not known. Choose from: {', '.join(About._fields[1:])}.")
    roles, charts = fields.get("roles", ()), fields.get("charts", {})
    if not isinstance(roles, list | tuple) or len(roles) > 6 or not all(isinstance(role, str) for role in roles):
        raise TypeError(f"roles={roles!r} cannot be drawn. Give a list of up to six names.")
    if not isinstance(charts, Mapping) or not all(callable(c) or isinstance(c, Chart) for c in charts.values()):
        raise TypeError(f"charts={charts!r} cannot be drawn. Give {{'a name': a function of the frames}}.")
    if (plane := fields.get("plane")) is not None and not (
        isinstance(plane, tuple) and [*map(type, plane[:2]), *map(callable, plane[2:])] == [str, str, True]
    ):
        raise TypeError(f"plane={plane!r} cannot be drawn. Give ('across', 'up', a function of the frames).")
    fields["charts"] = {label: Chart(label, False, c) if callable(c) else c for label, c in charts.items()}
    RECORDS[algorithm] = About(name, **fields)


def about(algorithm: Any) -> About:
    """An algorithm's record. One that has none goes by its function's name."""
    return next((record for known, record in RECORDS.items() if known is algorithm), None) or About(name_of(algorithm))
