"""Our results beside the numbers that a paper published."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from pso_teach.display import style
from pso_teach.display.figures import RAISED
from pso_teach.display.style import COLOURS, GREY, Picture, canvas
from pso_teach.experiment.table import readable

PUBLISHED = "published"
SHAPES = "os^vPX"  # so that no reader needs the colours
ROW_HEIGHT = 0.88  # the marks of one row share this much of the distance between two rows


def side_by_side(table: pd.DataFrame, measure: str, *, log: bool = False, numbers: bool = True) -> Picture:
    """Draw a table of results, with a mark for each of its numbers.

    table    a column for each source of numbers; the one called "published" is the paper's, and the others are ours.
             If its index has two levels, each name in the first level gets a panel.
    measure  what the numbers are, for the axis
    log      whether the axis is logarithmic. A number that is 0 or less then stands on a dotted line at the left.
    numbers  whether each number is written beside its mark

    Returns a matplotlib figure. Its alt text gives every number.

    >>> from pso_teach import Table
    >>> from pso_teach.display.sketches.replication import side_by_side
    >>> side_by_side(Table({"published": [61.0], "literal": [58.7]}, index=["PSO"]), "success, %").alt
    'success, %. PSO: published 61, ours (literal) 58.7.'
    """
    panels = _panels_of(table)
    size = (9, 3) if len(panels) == 2 else (9, 4.2)
    picture, axes = canvas(_in_words(table, measure), panels, size=size)
    for ax, rows in zip(axes, panels.values(), strict=True):
        marks = _draw_panel(ax, rows, log, numbers)
        if ax.get_subplotspec().is_last_row():  # type: ignore[union-attr]
            ax.set_xlabel(measure, parse_math=False)
    style.legend(picture, marks, [_label(source) for source in table.columns])
    return picture


def _panels_of(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows of each panel, by its title."""
    if table.index.nlevels == 1:
        return {"": table}
    return {str(title): rows.droplevel(0) for title, rows in table.groupby(level=0, sort=False)}


def _label(source: Any) -> str:
    """A column's name in the legend, which says whose numbers these are."""
    if source in (PUBLISHED, "ours"):
        return source
    return f"ours ({source})"


def _in_words(table: pd.DataFrame, measure: str) -> str:
    """The whole table as sentences, for a reader who cannot see the picture."""
    sentences = [measure]
    for name, row in table.iterrows():
        names = name if isinstance(name, tuple) else [name]
        values = [f"{_label(source)} {readable(value)}" for source, value in row.dropna().items()]
        sentences.append(f"{', '.join(map(str, names))}: {', '.join(values)}")
    return ". ".join(sentences) + "."


def _looks(sources: pd.Index) -> list[dict[str, Any]]:
    """The shape and colour of each column's marks. The published numbers look the same in every picture."""
    ours = [source for source in sources if source != PUBLISHED]
    looks: list[dict[str, Any]] = []
    for source in sources:
        if source == PUBLISHED:
            looks.append({"marker": "D", "color": "black", "markerfacecolor": "white", "markeredgewidth": 1.6})
        else:
            k = ours.index(source) % len(SHAPES)
            looks.append({"marker": SHAPES[k], "color": COLOURS[k]})
    return looks


def _draw_panel(ax: Axes, rows: pd.DataFrame, log: bool, numbers: bool) -> list[Any]:
    """Draw the marks of one panel, and return a sample of each column's for the legend."""
    values = rows.to_numpy(dtype=float)
    places = _set_axis(ax, values, log, room_at_right=0.3 if numbers else 0.03)
    row_count, source_count = values.shape
    marks = []
    for k, look in enumerate(_looks(rows.columns)):
        offset = ROW_HEIGHT * ((k + 0.5) / source_count - 0.5)
        heights = np.arange(row_count) + offset
        marks += ax.plot(places[:, k], heights, linestyle="", markersize=6.5, **look)
        for value, place, height in zip(values[:, k], places[:, k], heights, strict=True):
            if numbers and not np.isnan(value):
                ax.annotate(readable(value), (place, height), xytext=(7, 0), textcoords="offset points", va="center")

    between_rows = np.arange(1, row_count) - 0.5
    ax.hlines(between_rows, *ax.get_xlim(), color=GREY, linewidth=0.6)
    ax.set_yticks(range(row_count), [str(name) for name in rows.index], parse_math=False)
    ax.set_ylim(row_count - 0.5, -0.5)
    ax.grid(False, axis="y")
    return marks


def _set_axis(ax: Axes, values: np.ndarray, log: bool, room_at_right: float) -> np.ndarray:
    """Set the axis of the values, and return the place of each one on it."""
    positive = values[values > 0]
    if not log or positive.size == 0:
        low = min(0, np.nanmin(values))
        span = (np.nanmax(values) - low) or 1
        ax.set_xlim(low, low + span * (1 + room_at_right))
        return values

    low = np.floor(np.log10(positive.min()))  # as powers of ten
    high = max(low + 1, np.log10(positive.max()))
    powers = MaxNLocator(nbins=5, integer=True, steps=[1, 2, 5, 10]).tick_values(low, high)
    ticks = {10**power: "10" + str(int(power)).translate(RAISED) for power in powers if power >= low}
    places = values.copy()
    if (values <= 0).any():  # a logarithmic axis has no place for these
        low -= 0.25 * (high - low)
        places[values <= 0] = 10**low
        ticks[10**low] = "≤ 0"
        ax.axvline(10**low, color=GREY, linestyle=":")
    span = high - low
    ax.set_xscale("log")
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_xlim(10 ** (low - 0.05 * span), 10 ** (high + room_at_right * span))
    return places
