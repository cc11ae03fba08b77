"""Running cells as a notebook does, but a statement at a time, so that one which is refused costs only itself."""

import ast
import contextlib
import io
import linecache
import traceback
from collections.abc import Callable
from typing import Any

from pso_teach.engine.tracebacks import explain
from pso_teach.publish.site.in_page.absent import LIBRARIES, Lost, Refused, needs
from pso_teach.publish.statements import nodes_of, statement_of

YOURS = "your code"  # the file name of the cell that the reader is typing in
Names = dict[str, Any]


def run(source: str, names: Names, file: str, on_refusal: Callable[[str], None]) -> Any:
    """Run a cell, and give the value of its last line. An error ends it, and a refusal does not."""
    value = None
    for node in _statements(source, file):
        value = None
        try:
            value = _run_statement(node, names, file)
        except Refused as refusal:
            _lose(node, names, str(refusal))
            if not isinstance(node, ast.Import | ast.ImportFrom):  # that name speaks if it is ever used
                on_refusal(str(refusal))
    return value


def run_quietly(source: str, names: Names, file: str) -> None:
    """Run a cell for its names alone. What fails in it matters only to code that uses those names."""
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        for node in _statements_if_python(source, file):
            try:
                _run_statement(node, names, file)
            except Refused as refusal:
                _lose(node, names, str(refusal))
            except (Exception, SystemExit) as error:
                _lose(node, names, f"This needs a cell above, which failed. {explain(error)}")


def pass_over(source: str, names: Names, file: str) -> None:
    """Leave out a cell that is too slow for the page. Only its imports and functions are made."""
    for node in _statements_if_python(source, file):
        if isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef):
            with contextlib.suppress(Exception, Refused):
                _run_statement(node, names, file)
                continue
        for name in statement_of(node).defines:
            names[name] = Lost(f"`{name}` comes from a slow cell, which the page leaves out. Copy its code in here.")


def line_of(error: BaseException) -> int | None:
    """The reader's line at which it arose."""
    if isinstance(error, SyntaxError) and error.filename == YOURS:
        return error.lineno
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == YOURS]
    return lines[-1] if lines else None


def _statements(source: str, file: str) -> list[ast.stmt]:
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file  # for messages and listings
    return nodes_of(source, file)


def _statements_if_python(source: str, file: str) -> list[ast.stmt]:
    try:
        return _statements(source, file)
    except (SyntaxError, ValueError):
        return []


def _run_statement(node: ast.stmt, names: Names, file: str) -> Any:
    if isinstance(node, ast.Expr):
        return _or_refusal(eval, compile(ast.Expression(node.value), file, "eval"), names)
    return _or_refusal(exec, compile(ast.Module([node], []), file, "exec"), names)


def _or_refusal(runner: Callable[..., Any], code: Any, names: Names) -> Any:
    """At build time the absent libraries are simply not found. That is the same refusal as the browser's."""
    try:
        return runner(code, names)
    except ModuleNotFoundError as error:
        library = str(error.name).partition(".")[0]
        if library in LIBRARIES:
            raise Refused(needs(library)) from None
        raise


def _lose(node: ast.stmt, names: Names, reason: str) -> None:
    """An older value must not pass for the one that this statement has failed to make."""
    for name in statement_of(node).defines:
        names[name] = Lost(reason)
