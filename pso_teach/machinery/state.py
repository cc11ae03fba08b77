"""An algorithm's own state: a NamedTuple class, whose defaults give each array's shape and first value."""

from typing import Any, NamedTuple

import numpy as np


class Kept(NamedTuple):
    shape: tuple[int | str, ...]
    start: float


def kept(*shape: int | str, start: float = 0.0) -> Any:
    """Declare one array of an algorithm's state, for `own_state`.

    `shape` holds whole numbers, "particles" and "dims"; with none, the array holds one number.
    `start` is the value that fills it when the run begins.

    >>> from typing import NamedTuple
    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import Array, kept, own_state
    >>> class Steps(NamedTuple):
    ...     size: Array = kept("particles", "dims", start=0.5)
    >>> own_state(toy_swarm([[1], [2]]), Steps).size.tolist()
    [[0.5], [0.5]]
    """
    return Kept(shape or (1,), start)


def is_state(kind: Any) -> bool:
    """Whether `kind` is a NamedTuple class whose fields all default to `kept(...)`."""
    if not isinstance(kind, type):
        return False
    fields = getattr(kind, "_fields", ())
    defaults = getattr(kind, "_field_defaults", {})
    return bool(fields) and all(isinstance(defaults.get(name), Kept) for name in fields)


def new_state(kind: Any, particles: int, dims: int, *frames: int) -> Any:
    """The state as a run begins. With `frames`, each array holds that many copies."""
    if not is_state(kind):
        raise TypeError(f"kind={kind!r} is no state. Give a NamedTuple class whose fields all default to kept(...).")
    sizes = {"particles": particles, "dims": dims}
    arrays = []
    for shape, start in kind():
        lengths = [sizes.get(size, size) for size in shape]
        arrays.append(np.full([*frames, *lengths], float(start)))
    return kind._make(arrays)
