"""`show_source`: the code that runs, as it stands in its file."""

import html
import inspect
import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from types import FunctionType, ModuleType
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from pso_teach import machinery, swarm
from pso_teach.engine.compiling.snapshot import names_in
from pso_teach.engine.settings import unwrap
from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.machinery.state import is_state
from pso_teach.problems.problem import Problem

OPEN_LINES = 45  # helpers beyond this many lines start folded
HELP = r'(?<=:\n)( +""".+)\n\n(?:(?!""")[\s\S])*>>>[\s\S]*?"""'  # a docstring with an example
TOOLS = ("pso_teach.engine", "pso_teach.experiment", "pso_teach.display", "pso_teach.course")  # shown only by name
MARK = "background-color:rgba(230,159,0,0.2)"


@dataclass(repr=False)
class Listing:
    text: str
    markup: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.markup


def show_source(function: Any, *, against: Any = None, helpers: bool | Iterable[str] = True) -> Listing:
    """Show the code of `function`, with the helpers that matter. It may be an algorithm, a helper or a problem.

    `against` marks the lines that another algorithm lacks, and leaves out the helpers that the two share.
    `helpers` may be False, or the names to show. On screen, a docstring with an example is cut to its first line:
    Shift+Tab shows the rest.

    >>> from pso_teach import algorithms, show_source
    >>> listing = show_source(algorithms.firefly_pso, against=algorithms.pso)
    >>> "def firefly_step" in listing.text, "def steer" in listing.text
    (True, False)
    """
    main, *shown = listed(function, against=against, helpers=helpers)
    other = None if against is None else _function(against)
    old = {_code_of(line) for line in _source(other).splitlines()} if other else None

    texts, blocks, length = [], [], 0
    for part in (main, *shown):
        compared = old if part is main else None
        texts.append("\n".join((sign + line).rstrip() for sign, line in _marked(_source(part), compared, bool(old))))
        rows = _marked(without_help(part), compared, bool(old))
        length += len(rows)
        block = _block(rows)
        if part is not main and length > OPEN_LINES and helpers is True:
            block = f"<details><summary><code>{html.escape(part.__name__)}</code></summary>{block}</details>"
        blocks.append(block)
    if other:
        blocks.insert(1, f"<p><small>+ marks what differs from <code>{html.escape(name_of(other))}</code>.</small></p>")
    return Listing("\n\n".join(texts), f'<div class="pso-source">{"".join(blocks)}</div>')


def listed(function: Any, *, against: Any = None, helpers: bool | Iterable[str] = True) -> list[Any]:
    """The functions and classes that `show_source` shows for the same arguments."""
    main = _function(function)
    shared = [] if against is None else [_function(against), *_helpers(_function(against))]
    available = {helper.__name__: helper for helper in _helpers(main, TOOLS if helpers is True else ())}
    if isinstance(helpers, bool):
        return [main, *(helper for helper in available.values() if helpers and helper not in shared)]
    names = [helpers] if isinstance(helpers, str) else helpers
    return [main, *(available[checks.choice("helpers", name, available)] for name in names)]


def without_help(function: Any) -> str:
    """Its source, with a docstring that has an example cut to its first line."""
    return re.sub(HELP, r'\1"""', _source(function))


def _function(thing: Any) -> Any:
    function = thing.function if isinstance(thing, Problem) else unwrap(thing)[0]
    return function if inspect.isroutine(function) or inspect.isclass(function) else type(function)


def _source(function: Any) -> str:
    try:
        return textwrap.dedent(inspect.getsource(function)).rstrip()
    except (OSError, TypeError):
        raise ValueError(
            f"function={name_of(function)} has no source that Python can find. Define it in a cell or a file."
        ) from None


def _helpers(function: Any, left_out: tuple[str, ...] = ()) -> list[Any]:
    """Its state, what it calls, and what those call, less other libraries and our own plumbing."""
    found, plumbing = [function], (swarm.__name__, machinery.__name__)
    for caller in (caller for caller in found if isinstance(caller, FunctionType)):
        names, (read, attributes, *_) = caller.__globals__, names_in(caller.__code__)
        inside = [getattr(names[owner], k, None) for owner, k in attributes if isinstance(names.get(owner), ModuleType)]
        for callee in [*(names[name] for name in read if name in names), *inside]:
            has_source = isinstance(callee, FunctionType) or (is_state(callee) and callee.__module__ != "__main__")
            home = callee.__module__ if has_source and callee not in found else None
            if home and (callee in (swarm.steer, swarm.fly) or not home.startswith(plumbing)):
                ours = home.startswith("pso_teach.") and not home.startswith(left_out)
                found += [callee] * (home == function.__module__ or ours)
    return found[1:]


def _code_of(line: str) -> str:
    return line.partition("  #")[0].strip()


def _marked(source: str, old: set[str] | None, gutter: bool) -> list[tuple[str, str]]:
    """Each line, after a + if its code is not among the `old` lines."""
    rows, quoted = [], False
    for line in source.splitlines():
        code = _code_of(line)
        new = old and code and code not in old and not quoted and not code.startswith(("def ", '"""', "#"))
        rows.append(("+ " if new else "  " * gutter, line))
        quoted ^= line.count('"""') % 2 == 1
    return rows


def _block(rows: list[tuple[str, str]]) -> str:
    """Inline styles and the class `highlight`, since an untrusted notebook loses any <style>."""
    coloured = highlight("\n".join(line for _, line in rows), PythonLexer(), HtmlFormatter(nowrap=True)).splitlines()
    lines = "".join(
        f'<span style="display:block;{MARK * ("+" in sign)}">{sign}{line or " "}</span>'
        for (sign, _), line in zip(rows, coloured, strict=True)
    )
    return f'<div class="highlight"><pre style="margin:4px 0;padding:8px;line-height:1.45">{lines}</pre></div>'
