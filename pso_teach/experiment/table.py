"""Tables that read well in a notebook."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd


def readable(value: Any) -> str:
    """A value as text: a float gets three significant digits, whatever its size.

    >>> from pso_teach.experiment.statistics import readable
    >>> readable(0.000123456)
    '0.000123'
    """
    if not isinstance(value, float | np.floating):
        return str(value)
    value = float(value)
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if 999.5 <= abs(value) < 1e6 else f"{value:.3g}"


class Table(pd.DataFrame):
    """A DataFrame that shows three significant digits, and every name as typed, with no global pandas option.

    It takes the arguments of `pandas.DataFrame`.

    >>> from pso_teach import Table
    >>> Table({"error": [1 / 3]}, index=["PSO"])
         error
    PSO  0.333
    """

    @property
    def _constructor(self) -> type["Table"]:
        return Table

    def _repr_html_(self) -> str:
        cells = pd.DataFrame(self).map(readable)
        if cells.columns.names == [None]:  # pandas would spend a row on the index's name
            cells = cells.rename_axis(index=[None] * cells.index.nlevels, columns=cells.index.name)
        with pd.option_context("display.max_colwidth", None):
            table = cells.to_html(border=0, max_rows=80)
        table = re.sub(r"<(t[dh]\b[^>]*)>(?=[^<]{1,16}<)", r'<\1 style="white-space:nowrap">', table)  # as in 2e-05
        if any(len(text) > 24 for text in cells.to_numpy().flat):  # prose, not numbers
            table = re.sub(r'<(t[dh])\b(?: style="([^"]*)")?', r'<\1 style="text-align:left;\2"', table)
        return table.replace("$", "<span>$</span>")  # JupyterLab would take a pair of them for maths

    def __repr__(self) -> str:
        return pd.DataFrame(self).map(readable).to_string(max_rows=80)
