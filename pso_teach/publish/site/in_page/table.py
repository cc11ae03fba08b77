"""`Table` where there is no pandas. It shows the course's summaries, and refuses the rest of what a DataFrame does."""

from collections.abc import Mapping
from html import escape
from typing import Any

from pso_teach.experiment.digits import MAX_ROWS, VALUES, digits_for, readable
from pso_teach.publish.site.in_page.absent import Refused, needs

__all__ = ["MAX_ROWS", "Table", "readable"]  # all that the package takes from the real module
Row = dict[Any, Any]


class Table:
    """`data` is a list of rows, or a dict of columns. `labels` has, for each row, the words that stand before it."""

    def __init__(self, data: Any, index: Any = None, **others: Any) -> None:
        if others:
            raise Refused(needs("pandas"))
        if isinstance(data, Mapping):
            index, data = _rows_of(data, index)
        self.rows = [_as_row(row) for row in data]
        self.labels: list[Row] = [{"": label} for label in (range(len(self.rows)) if index is None else index)]

    def set_index(self, names: Any) -> "Table":
        names = [names] if isinstance(names, str) else names
        table = self._with_columns([name for name in self._columns() if name not in names])
        table.labels = [{name: row[name] for name in names} for row in self.rows]
        return table

    def __getitem__(self, names: Any) -> "Table":
        if not isinstance(names, str | list):
            raise Refused(needs("pandas"))
        names = [names] if isinstance(names, str) else names
        for name in names:
            if name not in self._columns():
                raise KeyError(name)
        return self._with_columns(names)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise Refused(needs("pandas"))

    def _refuse(self, *_: Any) -> Any:
        raise Refused(needs("pandas"))

    __iter__ = __setitem__ = __eq__ = __lt__ = __gt__ = __le__ = __ge__ = __float__ = _refuse  # type: ignore[assignment]

    def __len__(self) -> int:
        return len(self.rows)

    def _columns(self) -> list[Any]:
        return list(dict.fromkeys(name for row in self.rows for name in row))

    def _with_columns(self, names: list[Any]) -> "Table":
        table = type(self)([{name: row[name] for name in names if name in row} for row in self.rows])
        table.labels = self.labels
        return table

    def _written(self, k: int, name: Any) -> str:
        """One cell as text. The objective's values on one problem all get the same digits."""
        value = self.rows[k].get(name, float("nan"))
        if name not in VALUES or not isinstance(value, float):
            return readable(value)
        problem = self.labels[k].get("problem", k)
        group = [row for j, row in enumerate(self.rows) if self.labels[j].get("problem", j) == problem]
        values = {column: [row.get(column, 0) for row in group] for column in self._columns() if column in VALUES}
        return readable(value, digits_for(values))

    def _lines(self) -> list[list[str]]:
        """The headings, and then each row, as text."""
        columns = self._columns()
        lines = [[str(name) for name in (*(self.labels[0] if self.rows else ()), *columns)]]
        for k, labels in enumerate(self.labels):
            lines.append([*map(str, labels.values()), *(self._written(k, name) for name in columns)])
        return lines

    def _repr_html_(self) -> str:
        headings, *lines = self._lines()
        head = "".join(f"<th>{escape(text)}</th>" for text in headings)
        body = ""
        for labels, line in zip(self.labels, lines, strict=True):
            body += "<tr>" + "".join(f"<th>{escape(text)}</th>" for text in line[: len(labels)])
            body += "".join(f"<td>{escape(text)}</td>" for text in line[len(labels) :]) + "</tr>"
        return f'<table class="dataframe"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'

    def __repr__(self) -> str:
        lines = self._lines()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def _as_row(row: Any) -> Row:
    if isinstance(row, Mapping):
        return dict(row)
    if hasattr(row, "_asdict"):
        return row._asdict()
    return dict(enumerate(row))


def _rows_of(columns: Mapping[Any, Any], index: Any) -> tuple[list[Any], list[Row]]:
    """The labels and the rows of some columns. A column is a list, or a dict by the rows' labels."""
    by_label: dict[Any, Row] = {}
    for name, column in columns.items():
        for label, value in column.items() if isinstance(column, Mapping) else enumerate(column):
            by_label.setdefault(label, {})[name] = value
    return list(by_label if index is None else index), list(by_label.values())
