"""Checks of arguments, which every part uses. Each returns the value in a standard form, or raises an error.

An error names the argument, the value and the fix.
"""

import difflib
import math
import numbers
import reprlib
import secrets
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from pso_teach.machinery.points import FAR, Array

MEMORY_LIMIT = 2e9  # bytes


def brief(value: Any) -> str:
    """A value as a message shows it: cut short, and without numpy's own wording."""
    if hasattr(value, "iloc"):  # a piece of a table's text would say nothing
        return "a table" if np.ndim(value) == 2 else "a row or a column of a table"
    return reprlib.repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)


def name_of(function: Any) -> str:
    return getattr(function, "__name__", type(function).__name__)


def is_ours(file: str) -> bool:
    return Path(__file__).resolve().parents[1] in Path(file).resolve().parents


def warn(message: str, kind: type[Warning] = UserWarning) -> None:
    """A warning that points at the caller's own line, however deep in the package it arose."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and is_ours(frame.f_code.co_filename):
        frame = frame.f_back
        level += 1
    warnings.warn(message, kind, stacklevel=level)


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """A single number from `low` to `high`, as a float."""
    if not is_number(value):
        raise TypeError(f"{name}={brief(value)} is not a number. Give a single number.")
    if value != value:  # only NaN differs from itself
        raise ValueError(f"{name}=nan is not a number (NaN). Give a finite number.")
    if not low <= value <= high:
        wanted = f"of {low:g} or more" if value < low and high >= FAR else f"from {low:g} to {high:g}"
        raise ValueError(f"{name}={brief(value)} is out of range. Give a number {wanted}.")
    return float(value)


def whole(name: str, value: Any, low: int) -> int:
    """A count. 1e4 is as good as 10_000."""
    if not is_number(value) or not (isinstance(value, numbers.Integral) or float(value).is_integer()):
        raise TypeError(f"{name}={brief(value)} is not a whole number. Give a whole number of {low} or more.")
    if value < low:
        raise ValueError(f"{name}={brief(value)} is too small. Give a whole number of {low} or more.")
    return int(value)


def seed(value: Any) -> int:
    """The seed that was given, or a fresh one."""
    return secrets.randbits(32) if value is None else whole("seed", value, 0)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name}={brief(value)} is not a switch. Give True or False.")
    return bool(value)


def suggest(word: Any, known: Iterable[Any]) -> str:
    """Advice after a wrong word: the nearest known one, and then all of them."""
    names = {str(name).lower(): name for name in known}
    nearest = difflib.get_close_matches(str(word).lower(), names, n=1, cutoff=0.5)
    guess = f"Did you mean {names[nearest[0]]!r}? " if nearest else ""
    return f"{guess}Choose from: {', '.join(map(str, names.values()))}."


def choice(name: str, value: Any, known: Iterable[Any]) -> Any:
    """One of the `known` values."""
    known = list(known)
    if isinstance(value, np.ndarray) or value not in known:
        raise ValueError(f"{name}={brief(value)} is not known. {suggest(value, known)}")
    return value


def fits(size: float, limit: float = MEMORY_LIMIT, /, **sizes: Any) -> None:
    """Refuse, before anything is allocated, work that needs `size` bytes."""
    if size > limit:
        asked = ", ".join(f"{name}={value}" for name, value in sizes.items())
        raise ValueError(
            f"{asked} would need about {size / 1e9:,.2f} GB of memory, and the limit is {limit / 1e9:g} GB. "
            "Ask for less."
        )


def floats(name: str, value: Any, wanted: str) -> Array:
    """A fresh array of finite floats."""
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise TypeError(f"{name}={brief(value)} is not made of real numbers. Give {wanted}.") from None
    array = array.astype(float)
    if not np.all(np.abs(array) <= FAR):
        raise ValueError(f"{name}={brief(value)} holds NaN, infinity or more than {FAR:g}. Give finite numbers.")
    return array


def point(name: str, value: Any, dims: int) -> Array:
    """One number for all coordinates, or one for each."""
    wanted = f"one number, or {dims} of them"
    array = floats(name, value, wanted)
    if array.shape not in ((), (dims,)):
        raise ValueError(f"{name}={brief(value)} does not fit dims={dims}. Give {wanted}.")
    return np.broadcast_to(array, dims).copy()


def box(name: str, bounds: Any, dims: int | None) -> Array:
    """The low and the high corner, as two rows."""
    wanted = f"a (low, high) pair for each coordinate, or one pair and dims, as in {name}=(-5, 5), dims=2"
    if dims is not None:
        wanted = f"a (low, high) pair for each coordinate, or one pair for all, as in {name}=(-5, 5)"
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # scipy's and ioh's bounds
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        if len(bounds) == 1 and dims:
            bounds = bounds[0]
    pairs = floats(name, bounds, wanted)
    if dims is not None:
        fits(64 * dims, dims=dims)
        if pairs.shape == (2,):
            pairs = np.tile(pairs, (dims, 1))
    if pairs.shape == (2,):
        raise ValueError(f"{name}={brief(bounds)} does not say how many coordinates there are. Give {wanted}.")
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise ValueError(f"{name}={brief(bounds)} does not describe a box. Give {wanted}.")
    if dims is not None and len(pairs) != dims:
        raise ValueError(f"{name}={brief(bounds)} has {len(pairs)} pairs, but dims={dims}. Give {wanted}.")
    reversed_pairs = pairs[pairs[:, 0] > pairs[:, 1]]
    if len(reversed_pairs) > 0:
        low, high = reversed_pairs[0]
        raise ValueError(f"{name} holds the reversed pair ({low:g}, {high:g}). Write it as (low, high).")
    return pairs.T.copy()
