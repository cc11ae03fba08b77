"""`show_source`: the code that runs, as it stands in its file."""

import html
import inspect
import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from pso_teach import machinery, swarm
from pso_teach.engine.compiling.snapshot import names_in
from pso_teach.engine.settings import unwrap
from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.machinery.state import is_state
from pso_teach.problems.problem import Problem

OPEN_LINES = 45  # helpers beyond this many lines start folded
LONG_DOCSTRING = re.compile(
    r'(?<=:\n)( +""".+)'  # its first line, which follows the colon of a `def` or a `class`
    r'\n\n(?:(?!""")[\s\S])*'  # more text, in the same docstring
    r'>>>[\s\S]*?"""'  # an example, and the rest up to the closing quotes
)
# Helpers from these parts of the package are shown only if `helpers` names them.
TOOLS = ("pso_teach.engine", "pso_teach.experiment", "pso_teach.display", "pso_teach.course")
# Helpers from these are never shown, except for `steer` and `fly`, which are the two equations.
INNER_PARTS = (swarm.__name__, machinery.__name__)
NEW_LINE_STYLE = "background-color:rgba(230,159,0,0.2)"
NEW = "+ "  # in the margin of a line that the other algorithm lacks


class Row(NamedTuple):
    """One line of a listing."""

    margin: str  # NEW or two spaces; empty if nothing is compared
    line: str


@dataclass(repr=False)
class Listing:
    """Source code that shows as plain text in a terminal, and in colour in a notebook."""

    text: str
    parts: list[Any]  # the functions and classes that it shows
    rows: list[list[Row]]  # of each part, as the screen has them
    note: str  # under the first part, as HTML
    may_fold: bool

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        blocks: list[str] = []
        lines_so_far = 0
        for part, rows in zip(self.parts, self.rows, strict=True):
            lines_so_far += len(rows)
            block = _as_html(rows)
            if blocks and lines_so_far > OPEN_LINES and self.may_fold:
                block = f"<details><summary><code>{html.escape(part.__name__)}</code></summary>{block}</details>"
            blocks.append(block)
        blocks.insert(1, self.note)
        return f'<div class="pso-source">{"".join(blocks)}</div>'


def show_source(function: Any, *, against: Any = None, helpers: bool | Iterable[str] = True) -> Listing:
    """Show the code of `function`, with the helpers that matter. It may be an algorithm, a helper or a problem.

    `against` marks the lines that another algorithm lacks, and leaves out the helpers that the two share.
    `helpers` may be False, or the names to show. On screen, a docstring with an example is cut to its first line:
    `help` shows the rest.

    >>> from pso_teach import algorithms, show_source
    >>> listing = show_source(algorithms.firefly_pso, against=algorithms.pso)
    >>> "def firefly_step" in listing.text, "def steer" in listing.text
    (True, False)
    """
    main, *shown_helpers = listed(function, against=against, helpers=helpers)
    other = None if against is None else _function(against)
    other_code = set()
    if other:
        other_code = {_code_of(line) for line in _source(other).splitlines()}

    def rows_of(part: Any, source: str) -> list[Row]:
        if other and part is main:
            return _compared_rows(source, other_code)
        margin = "  " if other else ""
        return [Row(margin, line) for line in source.splitlines()]

    parts = [main, *shown_helpers]
    text = "\n\n".join(_as_text(rows_of(part, _source(part))) for part in parts)
    rows = [rows_of(part, without_help(part)) for part in parts]
    note = ""
    if other:
        note = f"<p><small>+ marks what differs from <code>{html.escape(name_of(other))}</code>.</small></p>"
    return Listing(text, parts, rows, note, may_fold=helpers is True)


def listed(function: Any, *, against: Any = None, helpers: bool | Iterable[str] = True) -> list[Any]:
    """The functions and classes that `show_source` shows for the same arguments."""
    main = _function(function)
    shared = []
    if against is not None:
        other = _function(against)
        shared = [other, *_helpers(other)]
    left_out = TOOLS if helpers is True else ()
    available = {helper.__name__: helper for helper in _helpers(main, left_out)}

    if helpers is False:
        chosen = []
    elif helpers is True:
        chosen = [helper for helper in available.values() if helper not in shared]
    else:
        names = [helpers] if isinstance(helpers, str) else helpers
        chosen = [available[checks.choice("helpers", name, available)] for name in names]
    return [main, *chosen]


def without_help(function: Any) -> str:
    """Its source, with a docstring that has an example cut to its first line."""
    return LONG_DOCSTRING.sub(r'\1"""', _source(function))


def _function(thing: Any) -> Any:
    """The function or class whose source stands for a problem, a partial, or any other callable."""
    if isinstance(thing, Problem):
        function = thing.function
    else:
        function, _ = unwrap(thing)
    if inspect.isroutine(function) or inspect.isclass(function):
        return function
    return type(function)  # an object with `__call__`


def _source(function: Any) -> str:
    try:
        return textwrap.dedent(inspect.getsource(function)).rstrip()
    except (OSError, TypeError):
        raise ValueError(
            f"function={name_of(function)} has no source that Python can find. Define it in a cell or a file."
        ) from None


def _helpers(function: Any, left_out: tuple[str, ...] = ()) -> list[Any]:
    """The state classes and functions that `function` uses, and those that they use in turn, nearest first."""
    found = [function]
    for caller in found:  # the list grows during the loop
        if not isinstance(caller, FunctionType):
            continue
        for used in _used_by(caller):
            if _is_worth_showing(used, function, left_out) and used not in found:
                found.append(used)
    return found[1:]


def _used_by(function: FunctionType) -> list[Any]:
    """The values of the globals that the function reads, and then of each `module.name` in it."""
    variables = function.__globals__
    global_names, attributes, *_ = names_in(function.__code__)
    used = [variables[name] for name in global_names if name in variables]
    for owner_name, attribute in attributes:
        owner = variables.get(owner_name)
        if isinstance(owner, ModuleType):
            used.append(getattr(owner, attribute, None))
    return used


def _is_worth_showing(helper: Any, main: Any, left_out: tuple[str, ...]) -> bool:
    """Whether a listing of `main` shows this helper. It never shows other libraries, nor the modules `left_out`."""
    if not _has_source(helper) or not helper.__module__:
        return False
    module = helper.__module__
    if module.startswith(INNER_PARTS) and helper not in (swarm.steer, swarm.fly):
        return False
    if module == main.__module__:
        return True
    return module.startswith("pso_teach.") and not module.startswith(left_out)


def _has_source(thing: Any) -> bool:
    """Whether it is a function, or a state's class. Python cannot find the source of a class from a notebook's cell."""
    if isinstance(thing, FunctionType):
        return True
    return is_state(thing) and thing.__module__ != "__main__"


def _code_of(line: str) -> str:
    """The line without its indentation, and without a comment at its end."""
    code, _, _ = line.partition("  #")
    return code.strip()


def _compared_rows(source: str, other_code: set[str]) -> list[Row]:
    """Each line, marked as new if its code is not in `other_code`. A `def`, docstring or comment is never new."""
    rows = []
    in_docstring = False
    for line in source.splitlines():
        code = _code_of(line)
        is_statement = code and not in_docstring and not code.startswith(("def ", '"""', "#"))
        if is_statement and code not in other_code:
            rows.append(Row(NEW, line))
        else:
            rows.append(Row("  ", line))
        if line.count('"""') % 2 == 1:
            in_docstring = not in_docstring
    return rows


def _as_text(rows: list[Row]) -> str:
    return "\n".join((row.margin + row.line).rstrip() for row in rows)


def _as_html(rows: list[Row]) -> str:
    """The rows in colour. It uses inline styles and the class `highlight`, as an untrusted notebook loses a <style>."""
    from pygments import highlight  # slow to load in a browser, which seldom needs it
    from pygments.formatters import HtmlFormatter
    from pygments.lexers import PythonLexer

    source = "\n".join(row.line for row in rows)
    coloured_lines = highlight(source, PythonLexer(), HtmlFormatter(nowrap=True)).splitlines()
    spans = []
    for row, coloured in zip(rows, coloured_lines, strict=True):
        style = NEW_LINE_STYLE if row.margin == NEW else ""
        content = coloured or " "  # an empty line would have no height
        spans.append(f'<span style="display:block;{style}">{row.margin}{content}</span>')
    lines = "".join(spans)
    return f'<div class="highlight"><pre style="margin:4px 0;padding:8px;line-height:1.45">{lines}</pre></div>'
