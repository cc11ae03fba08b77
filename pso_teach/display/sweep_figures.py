"""The figure of a sweep: a curve for one setting, or a heat map for two."""

import math
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm, Normalize

from pso_teach.display.figures import log_floor, use_log_scale_if_wide
from pso_teach.display.style import COLOURS, legend
from pso_teach.machinery import checks
from pso_teach.swarm import Array

MOST_UNEVEN = 20  # values are drawn to scale unless one gap between them is over this many times another
MOST_TICKS = 12  # on each side of a heat map
MOST_NUMBERED = 9  # a heat map with more rows or columns has no room for a number in each cell


def draw_rate_curve(ax: Any, values: list[Any], rates: Array, label: str) -> None:
    """Draw the percentage of successful runs at each of a setting's `values`."""
    _draw_curve(ax, values, rates)
    ax.set_ylabel(label)
    ax.set_ylim(-3, 103)


def draw_median_curve(ax: Any, values: list[Any], medians: Array, quartiles: Array, label: str) -> None:
    """Draw the median error at each of a setting's `values`, with a bar for the middle half of the runs.

    `quartiles` has three rows: the lower quartile, the median and the upper quartile.
    """
    floor = log_floor([medians])
    if floor and np.nanmax(medians) > 10 * floor:  # the axis will be logarithmic, and has no place for 0
        quartiles = np.maximum(quartiles, floor / 1.01)
        if 0 in medians:
            label += " (0 is drawn lowest)"
    low, middle, high = quartiles
    bars = ax.vlines(_places(values), low, high, color=COLOURS[0], alpha=0.3, linewidth=5)
    legend(ax.figure, [bars], ["the middle half of the runs"])
    _draw_curve(ax, values, middle)
    ax.set_ylabel(label)
    use_log_scale_if_wide(ax)


def _draw_curve(ax: Any, values: list[Any], heights: Array) -> None:
    """Draw a dot for each value. A line joins the dots if the values are numbers."""
    x = _places(values)
    dots = "o-" if _are_finite_numbers(values) else "o"
    ax.plot(x, heights, dots, color=COLOURS[0], linewidth=2)
    if not _can_be_to_scale(values):
        ax.set_xticks(x, [_label(value) for value in values], parse_math=False)


def _places(values: list[Any]) -> Any:
    """Where the values stand on the x axis: to scale if they can, or else at 0, 1, 2, …"""
    if _can_be_to_scale(values):
        return values
    return range(len(values))


def _are_finite_numbers(values: list[Any]) -> bool:
    """Whether the values are numbers, with a finite gap from each to the next."""
    if not all(checks.is_number(value) for value in values):
        return False
    return bool(np.isfinite(np.diff(values)).all())


def _can_be_to_scale(values: list[Any]) -> bool:
    """Whether the values are numbers that rise in fairly even steps."""
    if len(values) < 2 or not _are_finite_numbers(values):
        return False
    gaps = np.diff(values)
    return bool(0 < gaps.max() <= MOST_UNEVEN * gaps.min())


def draw_heat_map(ax: Any, axes: dict[str, list[Any]], numbers: Array, *, is_rate: bool, higher_is_better: bool) -> Any:
    """Draw a cell for each pair of values of two settings; darker is better. Returns the image, for a colour bar.

    `axes` has each setting's values, and `numbers` an axis for each setting. The first setting runs across.
    """
    (_, values_across), (name_up, values_up) = axes.items()
    numbers = numbers.T  # an image has its rows first
    scale = Normalize(0, 100) if is_rate else _scale_for_medians(numbers)
    shades = numbers
    if isinstance(scale, LogNorm):
        shades = np.maximum(numbers, numbers[numbers > 0].min())  # a log scale has no place for 0
    colours = "Blues" if higher_is_better else "Blues_r"
    image = ax.imshow(shades, cmap=colours, norm=scale, origin="lower", aspect="auto")

    ax.set_xticks(*_ticks(values_across), parse_math=False)
    ax.set_yticks(*_ticks(values_up), parse_math=False)
    ax.set_ylabel(name_up, parse_math=False)
    ax.grid(False)
    if max(numbers.shape) <= MOST_NUMBERED:
        for (row, column), number in np.ndenumerate(numbers):
            _write_number(ax, column, row, number, background=image.to_rgba(shades[row, column]))
    return image


def _scale_for_medians(medians: Array) -> Normalize:
    """A log scale if no median is negative, and they span a power of ten. Otherwise a linear one."""
    positive = medians[medians > 0]
    if len(positive) and np.nanmin(medians) >= 0 and positive.max() > 10 * positive.min():
        return LogNorm(positive.min(), positive.max())
    return Normalize()


def _ticks(values: list[Any]) -> tuple[range, list[str]]:
    """The places and labels of the ticks along one side of a heat map."""
    every = math.ceil(len(values) / MOST_TICKS)
    return range(0, len(values), every), [_label(value) for value in values[::every]]


def _write_number(ax: Any, column: int, row: int, number: float, background: Any) -> None:
    """Write a cell's number, in white if the cell is dark. A cell without runs gets a dash."""
    if math.isnan(number):
        text = "–"
        colour = "black"
    else:
        digits = 2 if number < 0.1 else 3
        text = f"{number:.{digits}g}"
        red, green, blue, _ = background
        colour = "white" if red + green + blue < 1.6 else "black"
    ax.text(column, row, text, ha="center", va="center", fontsize=9, color=colour)


def _label(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)
