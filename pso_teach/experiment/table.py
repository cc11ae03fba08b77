"""Tables that read well in a notebook."""

import re
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from pso_teach.experiment.digits import MAX_ROWS, VALUES, digits_for, readable

LONGEST_NUMBER = 24  # in characters; a longer cell holds prose

# The opening tag of an HTML cell whose text has at most 16 characters. Group 1 is all that is inside the < >.
SHORT_CELL = re.compile(r"<(t[dh]\b[^>]*)>(?=[^<]{1,16}<)")
# The start of any HTML cell. Group 1 is td or th, and group 2 is its style, if it has one.
ANY_CELL = re.compile(r'<(t[dh])\b(?: style="([^"]*)")?')


def _rows_of_each_problem(table: pd.DataFrame) -> list[Any]:
    """The row numbers, in a group for each problem. If the index has no level "problem", its labels make the groups."""
    if table.index.names == ["algorithm"]:  # one problem's rows, taken out of a contest's table
        return [np.arange(len(table))]
    problems = table.index.get_level_values("problem") if "problem" in table.index.names else table.index
    group_of_each_row, _ = pd.factorize(problems)
    return list(table.groupby(group_of_each_row).indices.values())


def _escape_for_latex(text: Any) -> Any:
    """Text that LaTeX prints as it was typed. Anything other than text stays as it is."""
    from pylatexenc.latexencode import unicode_to_latex

    if not isinstance(text, str):
        return text
    text = unicode_to_latex(text, unknown_char_warning=False)
    if text.startswith(("[", "*")):  # the line break before it would take these for its options
        return "{}" + text
    return text


def _without_maths(markup: str) -> str:
    """HTML in which a dollar stays a dollar. JupyterLab would take a pair of them for maths."""
    return markup.replace("$", "<span>$</span>")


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
        """pandas builds the result of an operation with this, so that it is a Table too."""
        return Table

    def _cells(self) -> pd.DataFrame:
        """The table with every cell as text. The objective's values on one problem all get the same digits."""
        table = pd.DataFrame(self)
        cells = table.map(readable)
        columns = [k for k, name in enumerate(table) if name in VALUES and table.dtypes.iloc[k] == np.float64]
        if not columns:
            return cells
        for rows in _rows_of_each_problem(table):
            values = table.iloc[rows, columns]
            digits = digits_for(dict(values.fillna(0).items()))
            cells.iloc[rows, columns] = values.map(readable, digits=digits).to_numpy()
        return cells

    def to_latex(self, buf: Any = None, **options: Any) -> Any:
        r"""LaTeX for the table as it is shown, with every name escaped. It needs the LaTeX package booktabs.

        `buf` and the `options` are those of pandas. With `float_format` or `formatters`, the numbers are yours to set.

        >>> from pso_teach import Table
        >>> print(Table({"error": [2e-9]}, index=["my_pso"]).to_latex().splitlines()[4])
        my\_pso & 2e-09 \\
        """
        wants_escaping = options.pop("escape", None) is not False
        columns = options.pop("columns", None)

        def escaped(text: Any) -> Any:
            return _escape_for_latex(text) if wants_escaping else text

        has_own_format = any(name in options for name in ("float_format", "formatters", "na_rep"))
        table = pd.DataFrame(self) if has_own_format else self._cells()
        if columns is not None:
            table = table[list(columns)]

        table = table.map(escaped)
        table = table.rename(index=escaped, columns=escaped)
        table = table.rename_axis(index=[escaped(name) for name in table.index.names])
        if isinstance(options.get("formatters"), dict):  # they are found by the names of the columns
            options["formatters"] = {escaped(name): write for name, write in options["formatters"].items()}

        index_columns = table.index.nlevels if options.get("index", True) else 0
        alignment = "l" * index_columns + "r" * len(table.columns)
        defaults = {"escape": False, "multirow": False, "column_format": alignment}
        return table.to_latex(buf, **(defaults | options))

    def folded(self, title: str) -> "Folded":
        """The table behind a line of text, which the reader clicks to open it. As plain text it is always open.

        >>> from pso_teach import Table
        >>> Table({"error": [1 / 3]}, index=["PSO"]).folded("All the errors")
        All the errors
             error
        PSO  0.333
        """
        return Folded(str(title), self)

    def _repr_html_(self) -> str:
        cells = self._cells()
        if cells.columns.names == [None]:  # pandas would spend a row on the index's name
            cells = cells.rename_axis(index=[None] * cells.index.nlevels, columns=cells.index.name)
        with pd.option_context("display.max_colwidth", None):
            markup = cells.to_html(border=0, max_rows=MAX_ROWS)
        markup = SHORT_CELL.sub(r'<\1 style="white-space:nowrap">', markup)  # or 2e-05 might break at its hyphen
        has_prose = any(len(text) > LONGEST_NUMBER for text in cells.to_numpy().flat)
        if has_prose:
            markup = ANY_CELL.sub(r'<\1 style="text-align:left;\2"', markup)
        return _without_maths(markup)

    def __repr__(self) -> str:
        return self._cells().to_string(max_rows=MAX_ROWS)


@dataclass(frozen=True, eq=False)
class Folded:
    """What `Table.folded` returns. It opens with no script and no kernel."""

    title: str
    table: Table

    def _repr_html_(self) -> str:
        title = _without_maths(escape(self.title))
        return f"<details><summary>{title}</summary>{self.table._repr_html_()}</details>"

    def __repr__(self) -> str:
        return f"{self.title}\n{self.table!r}"
