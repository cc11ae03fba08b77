"""Which of a notebook's statements must run before some code. A page cannot afford to run them all."""

import ast
import re
from collections.abc import Callable, Collection, Sequence
from functools import cache

from pso_teach.publish.statements import Statement, defined_in, needs, statement_of


def needed_for(
    cells: Sequence[str], code: str, whole: Collection[int] = (), also: Collection[int] = ()
) -> list[tuple[int, Statement]]:
    """The statements that define or change what `code` uses, in order, each with the number of its cell.

    Each of the cells `whole` runs in one piece, as it was typed. Every statement of the cells `also` is taken too.
    """
    wanted = needs(_steps(code), set())
    while True:
        found = _statements_for(wanted, cells, whole, also)
        # A function reads its globals when it is called, so later cells may set them.
        read_later = set()
        for _, step in found:
            if re.search(r"\b(def|lambda)\b", step.source):
                read_later |= step.uses
        if read_later <= wanted:
            return found
        wanted = wanted | read_later


def _statements_for(
    names: set[str], cells: Sequence[str], whole: Collection[int], also: Collection[int]
) -> list[tuple[int, Statement]]:
    """Go backward through the cells, taking each statement that sets a name which is still needed."""
    found: list[tuple[int, Statement]] = []
    for k in reversed(range(len(cells))):
        steps = _steps(cells[k])
        if k in whole:
            steps = [Statement(cells[k], defines=defined_in(steps), uses=needs(steps, set()))]
        for step in reversed(steps):
            may_set_any_name = step.source.endswith("import *")
            if k in whole or k in also or may_set_any_name or step.defines & names:
                found.insert(0, (k, step))
                names = needs([step], names)
    return found


def cells_that_follow_from(cells: Sequence[str], is_origin: Callable[[int, Statement], bool]) -> list[int]:
    """The cells that run a statement which `is_origin(cell, statement)`, or that use what such a statement has set."""
    found = set()
    names: set[str] = set()
    for k, source in enumerate(cells):
        for step in _steps(source):
            if not is_origin(k, step) and not step.uses & names:
                names -= step.defines
                continue
            names |= step.defines
            if not step.source.startswith(("def ", "@")):  # a function does nothing until it is called
                found.add(k)
    return sorted(found)


def draws_own_numbers(statement: Statement) -> bool:
    return re.search(r"\bown_numbers\(", statement.source) is not None


def as_python(source: str) -> str:
    """A cell without IPython's own lines, such as `%matplotlib inline`."""
    try:
        ast.parse(source)
    except (SyntaxError, ValueError):
        return re.sub(r"(?m)^( *)[%!].*", r"\1pass", source)
    return source


@cache
def _steps(source: str) -> list[Statement]:
    """A cell's statements, with an import for each name."""
    try:
        nodes = ast.parse(as_python(source)).body
        compile(ast.Module(nodes, []), "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)  # it finds a stray `return`
    except (SyntaxError, ValueError):
        return []
    steps: list[Statement] = []
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            for name in node.names:
                (one_import,) = ast.parse(f"from {node.module} import {ast.unparse(name)}").body
                steps.append(statement_of(one_import))
        else:
            step = statement_of(node)
            step.defines |= _changed(node)
            # A check needs its judge, as if that were a variable.
            step.defines |= {f"judge of {exercise}" for exercise in step.judges}
            step.uses |= {f"judge of {exercise}" for exercise in step.checks}
            steps.append(step)
    return steps


def _changed(node: ast.AST) -> set[str]:
    """What a statement may change in place: `a[0] = 1`, `a.append(1)`, or `describe(a, ...)`."""
    match node:
        case ast.FunctionDef() | ast.ClassDef():
            return set()
        case ast.Expr(ast.Call(ast.Name("describe"), [ast.Name(name), *_])):
            return {name}
        case ast.Expr(ast.Call(ast.Attribute(owner))) | (
            ast.Subscript(owner, ctx=ast.Store()) | ast.Attribute(owner, ctx=ast.Store())
        ):
            while isinstance(owner, ast.Attribute | ast.Subscript):
                owner = owner.value
            return {owner.id} if isinstance(owner, ast.Name) else set()
    return {name for child in ast.iter_child_nodes(node) for name in _changed(child)}
