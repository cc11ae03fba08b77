"""What a reader's code prints and shows, in order, as the page draws it."""

import io
import sys
from collections.abc import Callable
from typing import Any

from pso_teach.publish.site.in_page.absent import Refused
from pso_teach.publish.site.in_page.stand_ins import Explorer, Playground
from pso_teach.publish.site.in_page.table import Table

MOST_PRINTED = 20_000  # characters, of all the text together
MOST_SHOWN = 50  # results


class Results(io.TextIOBase):
    """A stream for `print`. Each entry of `shown` has one key: text, html, refusal or demo.

    `keep(explorer)` gives the entry by which the page can ask for an explorer's runs.
    """

    def __init__(self, keep: Callable[[Explorer], Any]) -> None:
        self.shown: list[dict[str, Any]] = []
        self._keep = keep
        self._room = MOST_PRINTED

    def write(self, text: str) -> int:
        part = text[: self._room]
        if len(text) >= self._room > 0:
            part += "\n… (the rest is not shown)"
        self._room = max(0, self._room - len(text))
        if part and self.shown and "text" in self.shown[-1]:
            self.shown[-1]["text"] += part
        elif part:
            self.shown.append({"text": part})
        return len(text)

    def refuse(self, reason: str) -> None:
        if {"refusal": reason} not in self.shown:
            self.shown.append({"refusal": reason})

    def display(self, *values: Any) -> None:
        """Show each value as a notebook shows the value of a cell's last line."""
        for value in values:
            try:
                self._show(value)
            except Refused as refusal:
                self.refuse(str(refusal))

    def _show(self, value: Any) -> None:
        sweeps = sys.modules.get("pso_teach.display.sweeps")
        if sweeps and isinstance(value, sweeps.Sweep):
            self.write(f"{value.measure}, by {' and '.join(value.axes)}\n")
            value = _table_of(value)
        if len(self.shown) >= MOST_SHOWN:
            self.refuse(f"Only the first {MOST_SHOWN} results are shown.")
        elif isinstance(value, Explorer):
            self.shown.append({"demo": self._keep(value)})
        elif isinstance(value, Playground):
            self.refuse("The playground is on the page of lesson 0.")
        elif hasattr(type(value), "_repr_html_"):
            self.shown.append({"html": value._repr_html_()})
        else:
            self.write(f"{value!r}\n")


def _table_of(sweep: Any) -> Table:
    """The numbers of a sweep's curve or heat map."""
    numbers = sweep.medians if sweep.success is None else sweep.rates
    labels = [[f"{name} = {value}" for value in values] for name, values in sweep.axes.items()]
    columns = labels[1] if len(labels) == 2 else [sweep.measure]
    rows = numbers.reshape(len(labels[0]), len(columns)).tolist()
    return Table([dict(zip(columns, row, strict=True)) for row in rows], index=labels[0])
