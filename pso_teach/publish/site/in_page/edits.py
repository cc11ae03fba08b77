"""A reader's own code: running it under a name that tracebacks can quote, and putting it in the package's place."""

import ast
import contextlib
import linecache
import traceback
from collections.abc import Iterator
from types import FunctionType
from typing import Any

YOURS = "your code"
FUNCTION_PARTS = "__code__", "__defaults__", "__kwdefaults__", "__annotations__"


def run(source: str, names: dict[str, Any], file: str = "<lesson>") -> Any:
    """Run code as a notebook runs a cell, and give the value of its last line."""
    if file == YOURS:
        linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    tree = ast.parse(source, file)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr):
        return exec(compile(tree, file, "exec"), names)
    exec(compile(ast.Module(tree.body[:-1], []), file, "exec"), names)
    return eval(compile(ast.Expression(last.value), file, "eval"), names)


def line_of(error: BaseException) -> int | None:
    """The reader's line at which it arose."""
    if isinstance(error, SyntaxError) and error.filename == YOURS:
        return error.lineno
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == YOURS]
    return lines[-1] if lines else None


@contextlib.contextmanager
def in_place_of(originals: list[Any], source: str) -> Iterator[None]:
    """For a while, the listed functions have the code that `source` gives them, whoever calls them."""
    functions = {part.__name__: part for part in originals if isinstance(part, FunctionType)}
    homes = [function.__globals__ for function in functions.values()]  # the variables of their modules
    known = {name: value for home in reversed(homes) for name, value in home.items()}
    names = dict(known)
    run(source, names, YOURS)
    new = {name: value for name, value in names.items() if name not in known or known[name] is not value}
    for name in functions:
        if not isinstance(new.get(name), FunctionType):
            raise NameError(f"The swarm calls {name}, so keep a function of that name.")
    new_helpers = {name: value for name, value in new.items() if name not in functions}

    with contextlib.ExitStack() as undo:  # it calls the last callback first
        for home in homes:
            undo.callback(home.update, dict(home))
            undo.callback(home.clear)
            home |= known | new_helpers
        for name, function in functions.items():
            for part in FUNCTION_PARTS:
                undo.callback(setattr, function, part, getattr(function, part))
                setattr(function, part, getattr(new[name], part))
        yield
