"""A problem's box, read from the arguments of `Problem`. Its corners are two rows: the lower and the upper one."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pso_teach.machinery import checks
from pso_teach.swarm import Array

BYTES_PER_COORDINATE = 64  # a rough size of a problem's own arrays


def read_corners(bounds: Any, lower: Any, upper: Any, dims: int | None) -> Array:
    """The corners of the box, which is given either as `bounds`, or as `lower` and `upper`."""
    if bounds is not None and lower is None and upper is None:
        return _from_bounds(bounds, dims)
    if bounds is None and lower is not None and upper is not None:
        return _from_lower_and_upper(lower, upper, dims)
    raise TypeError(
        f"bounds={checks.brief(bounds)}, lower={checks.brief(lower)} and upper={checks.brief(upper)} are not one "
        "box. Give either bounds=[(low, high), ...], or both lower=[...] and upper=[...]."
    )


def _from_lower_and_upper(lower: Any, upper: Any, dims: int | None) -> Array:
    """Each of the two is one number for all coordinates, or a number for each."""
    wanted = "a number for each coordinate"
    lower_shape = checks.floats("lower", lower, wanted).shape
    upper_shape = checks.floats("upper", upper, wanted).shape
    longer_shape = max(lower_shape, upper_shape)  # a single number has the shape ()
    if dims is None and longer_shape != ():
        dims = longer_shape[0]
    if not dims:
        raise ValueError(f"lower={checks.brief(lower)} does not say how many coordinates there are. Give dims too.")
    checks.fits(BYTES_PER_COORDINATE * dims, dims=dims)

    low = checks.point("lower", lower, dims)
    high = checks.point("upper", upper, dims)
    if np.any(low > high):
        raise ValueError(f"lower={checks.brief(lower)} is above upper={checks.brief(upper)}. Swap those numbers.")
    return np.array([low, high])


def _from_bounds(bounds: Any, dims: int | None) -> Array:
    try:
        corners = checks.box("bounds", bounds, dims)
    except ValueError as error:
        error.add_note("If you have the box as two corners, write Problem(f, lower=[...], upper=[...]).")
        raise
    is_2d = corners.shape == (2, 2)
    if is_2d and not _is_clearly_pairs(bounds):
        _warn_if_it_may_be_corners(bounds, corners)
    return corners


def _is_clearly_pairs(bounds: Any) -> bool:
    """Whether the form of `bounds` shows that it holds a (low, high) pair for each coordinate."""
    if hasattr(bounds, "lb"):  # scipy's and ioh's bounds
        return True
    return isinstance(bounds, list) and all(isinstance(pair, tuple) for pair in bounds)


def _warn_if_it_may_be_corners(bounds: Any, corners: Array) -> None:
    """In 2-D, [[a, b], [c, d]] is read as two ranges. But the caller may mean the corners (a, b) and (c, d)."""
    (a, b), (c, d) = corners.T
    is_a_box_as_corners = a < c and b < d
    readings_differ = b != c
    if is_a_box_as_corners and readings_differ:
        checks.warn(
            f"bounds={checks.brief(bounds)} is read as x[0] from {a:g} to {b:g}, and x[1] from {c:g} to {d:g}. If you "
            f"mean two corners, write lower=[{a:g}, {b:g}], upper=[{c:g}, {d:g}]. If not, write a list of tuples."
        )


def read_integrality(integrality: Any, dims: int) -> NDArray[np.bool_]:
    """For each coordinate, whether it must be a whole number."""
    flags = np.array(integrality, dtype=object)
    has_right_shape = flags.shape in ((), (dims,))
    if not has_right_shape or any(flag not in (False, True) for flag in flags.flat):
        raise ValueError(
            f"integrality={checks.brief(integrality)} does not fit dims={dims}. "
            "Give True or False for each coordinate, or one for all."
        )
    return np.broadcast_to(flags, dims).astype(bool)


def whole_corners(lower: Array, upper: Array, whole: NDArray[np.bool_]) -> tuple[Array, Array]:
    """The corners, moved in to the nearest whole numbers in each coordinate where `whole` is true."""
    low = np.where(whole, np.ceil(lower), lower) + 0.0  # the sum turns -0 into 0
    high = np.where(whole, np.floor(upper), upper)
    is_empty = low > high
    if is_empty.any():
        d = int(np.argmax(is_empty))  # the first such coordinate
        raise ValueError(
            f"integrality makes x[{d}] whole, but there is no whole number from {lower[d]:g} to "
            f"{upper[d]:g}. Widen its bounds."
        )
    return low, high


def read_names(names: Any, dims: int) -> tuple[str, ...]:
    """A name for each coordinate. They are in order, so a set will not do."""
    is_list = isinstance(names, Iterable) and not isinstance(names, str | set | frozenset)
    listed = list(names) if is_list else []
    if not is_list or not all(isinstance(name, str) and name.strip() for name in listed):
        raise TypeError(f"names={checks.brief(names)} is no list of names. Give one such as names=['width', 'height'].")
    if len(listed) != dims:
        raise ValueError(f"names={checks.brief(names)} does not fit dims={dims}. Give one name for each coordinate.")
    if len(set(listed)) < dims:
        raise ValueError(f"names={checks.brief(names)} has a name twice. Give each coordinate its own.")
    return tuple(str(name) for name in listed)
