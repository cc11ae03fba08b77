"""The record of each algorithm: all that the display and the checks know about it. Its own file fills it in."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from pso_teach.machinery.checks import brief, choice, name_of

MAX_ROLES = 6  # the player has a colour for each
PBEST_MEANINGS = ("personal best", "population", "unused")


class Refusal(ValueError):
    """The error of an algorithm that cannot work with its input: `Refusal("c1={:g} is too small", c1)`.

    The values are put into the text only when it is shown, because compiled code cannot format text.
    """

    def __str__(self) -> str:
        text, *values = self.args
        return text.format(*values)


class Chart(NamedTuple):
    """A curve to draw under the convergence curve."""

    label: str
    log: bool  # draw it on a logarithmic axis
    lines: Callable[[Any], Any]  # frames → a value for each iteration, or a dict of such lines by name


class About(NamedTuple):
    """One algorithm's record. `describe` makes it."""

    name: str
    lesson: float = 0  # its place in the course: 7.2 is the second algorithm of lesson 7
    roles: tuple[str, ...] = ()  # what each value of `swarm.role` means
    fixed_roles: bool = False  # a particle has its role from the start
    sliders: Mapping[str, tuple[Any, ...]] = {}  # setting → label, hint, and for a number its low, high, step[, stops]
    charts: Mapping[str, Chart] = {}
    overlays: Callable[..., list[dict[str, Any]]] = lambda frames, problem, settings: []  # see display/mechanisms.py
    baseline: Any = None  # the other swarm of the twin view, as `against` takes it; None is plain PSO, and () is none
    usual_weights: bool = True  # its w, c1 and c2 mean what plain PSO's do, so the twin view can share them
    # needs(swarm, some settings by name) raises a Refusal. `run` asks before it starts, and the algorithm asks
    # at each call, so that a function which wraps it gets the same error.
    needs: Callable[..., None] | None = None
    plane: tuple[str, str, Callable[[Any], Any]] | None = None  # see display/plane.py
    flies: bool = True  # False if new individuals replace the old, so that no path joins one frame to the next
    pbest: str = "personal best"  # what `swarm.pbest` is to it; a "population" is drawn in place of `swarm.x`
    overlays_in_1d: bool = False  # its overlays also suit a 1-D problem, where each is drawn in its `row`
    fewest: int = 3  # where the slider for `particles` begins


RECORDS: dict[Any, About] = {}


def describe(algorithm: Any, name: str, **fields: Any) -> None:
    """Tell the explorer about an algorithm: its `name` for legends, and any of these `fields`.

    roles   a name for each value of `swarm.role`, from 0 on
    charts  {"a name": f}, where f(frames) gives a number for each iteration; `explore(..., chart="a name")` shows it
    plane   ("across", "up", f) for a panel with those axes, where f(frames) gives {"a name": points}

    `algorithm` is a function. A `partial` has the description of its function, and cannot have another.
    The course's own algorithms use the further fields of `pso_teach.algorithms.about.About`.

    >>> from pso_teach import algorithms, describe, explore, problems
    >>> def calm(swarm, rng):
    ...     algorithms.pso(swarm, rng, w=0.4)
    >>> describe(calm, "calm PSO", charts={"worst": lambda frames: frames.value.max(axis=1)})
    >>> explore(calm, problems.sphere(), chart="worst").demo.label
    'calm PSO'
    """
    if not callable(algorithm) or not isinstance(name, str):
        raise TypeError(f"algorithm={algorithm!r} and name={name!r} do not fit. Write describe(mine, 'My PSO', ...).")
    _check_can_be_described(algorithm)
    _check_fields(fields)
    charts = {}
    for label, chart in fields.get("charts", {}).items():
        charts[label] = Chart(label, log=False, lines=chart) if callable(chart) else chart
    fields["charts"] = charts
    RECORDS[algorithm] = About(name, **fields)


def about(algorithm: Any) -> About:
    """An algorithm's record. One that has none goes by its function's name."""
    if _has_hash(algorithm) and algorithm in RECORDS:
        return RECORDS[algorithm]
    return About(name_of(algorithm))


def _has_hash(algorithm: Any) -> bool:
    try:
        hash(algorithm)
    except TypeError:
        return False
    return True


def _check_can_be_described(algorithm: Any) -> None:
    """Refuse an algorithm whose record would never be found."""
    advice = "Call it in a function of your own, def mine(swarm, rng), and describe that."
    if isinstance(algorithm, partial):  # a run takes it apart, and looks up the function inside
        raise TypeError(f"algorithm is a partial of {name_of(algorithm.func)}, and shares its description. {advice}")
    if not _has_hash(algorithm):
        raise TypeError(f"algorithm={brief(algorithm)} has no hash, so it cannot be looked up. {advice}")


def _check_fields(fields: dict[str, Any]) -> None:
    """Refuse a field that is unknown, or that the explorer could not draw."""
    unknown = fields.keys() - About._fields
    if unknown:
        choices = [field for field in About._fields if field != "name"]
        raise TypeError(f"{min(unknown)}= is not known. Choose from: {', '.join(choices)}.")

    roles = fields.get("roles", ())
    if not _are_roles(roles):
        raise TypeError(f"roles={roles!r} cannot be drawn. Give a list of up to six names.")

    charts = fields.get("charts", {})
    if not _are_charts(charts):
        raise TypeError(f"charts={charts!r} cannot be drawn. Give {{'a name': a function of the frames}}.")

    plane = fields.get("plane")
    if plane is not None and not _is_plane(plane):
        raise TypeError(f"plane={plane!r} cannot be drawn. Give ('across', 'up', a function of the frames).")

    choice("pbest", fields.get("pbest", PBEST_MEANINGS[0]), PBEST_MEANINGS)


def _are_roles(roles: Any) -> bool:
    if not isinstance(roles, list | tuple) or len(roles) > MAX_ROLES:
        return False
    return all(isinstance(role, str) for role in roles)


def _are_charts(charts: Any) -> bool:
    if not isinstance(charts, Mapping):
        return False
    return all(callable(chart) or isinstance(chart, Chart) for chart in charts.values())


def _is_plane(plane: Any) -> bool:
    if not isinstance(plane, tuple) or len(plane) != 3:
        return False
    across, up, points = plane
    return type(across) is str and type(up) is str and callable(points)
