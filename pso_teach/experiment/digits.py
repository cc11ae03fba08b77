"""How a table writes its numbers."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

VALUES = ("mean", "median", "baseline median", "best", "worst")  # the columns that hold the objective's values
USUAL_DIGITS = 3
MAX_DIGITS = 12  # values that differ only after these count as equal
MAX_ROWS = 80  # a longer table is shown without its middle


def readable(value: Any, digits: int = 3) -> str:
    """A `value` as text: a float gets so many significant `digits`, whatever its size.

    >>> from pso_teach.experiment.statistics import readable
    >>> readable(0.000123456)
    '0.000123'
    """
    if not isinstance(value, float | np.floating):
        return str(value)
    value = float(value)
    if math.isnan(value):
        return "–"
    needs_more_digits = abs(value) >= 10**digits - 0.5
    if needs_more_digits and abs(value) < 1e6:  # 12,345 reads better than 1.23e+04
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def digits_for(columns: Mapping[str, Iterable[float]]) -> int:
    """Three digits, unless medians that differ would then look the same, as they do near an optimum of 100."""
    medians = [value for name, column in columns.items() if "median" in name for value in column]
    compared = medians if len(medians) > 1 else [value for column in columns.values() for value in column]
    values = {float(f"{value:.{MAX_DIGITS}g}") for value in compared}
    if len({readable(value) for value in values}) == len(values):
        return USUAL_DIGITS
    digits = USUAL_DIGITS + 1
    while len({f"{value:.{digits}g}" for value in values}) < len(values) and digits < MAX_DIGITS:
        digits += 1
    return digits + 1  # one more, to show the size of the difference
