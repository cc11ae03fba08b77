"""Which of a notebook's statements must run before some code. A page cannot afford to run them all."""

import ast
import re
from collections.abc import Sequence
from functools import cache

from pso_teach.publish.statements import Statement, defined_in, needs, statement_of


def needed_for(cells: Sequence[str], code: str, whole: int | None = None) -> list[tuple[int, Statement]]:
    """The statements that define or change what `code` uses, in order, each with the number of its cell.

    The cell `whole` is the reader's, so all of it runs, as it was typed.
    """
    wanted = needs(_steps(code), set())
    while True:
        found = _statements_for(wanted, cells, whole)
        # A function reads its globals when it is called, so later cells may set them.
        read_later = set()
        for _, step in found:
            if re.search(r"\b(def|lambda)\b", step.source):
                read_later |= step.uses
        if read_later <= wanted:
            return found
        wanted = wanted | read_later


def _statements_for(names: set[str], cells: Sequence[str], whole: int | None) -> list[tuple[int, Statement]]:
    """Go backward through the cells, taking each statement that sets a name which is still needed."""
    found: list[tuple[int, Statement]] = []
    for k in reversed(range(len(cells))):
        steps = _steps(cells[k])
        if k == whole:
            steps = [Statement(cells[k], defines=defined_in(steps), uses=needs(steps, set()))]
        for step in reversed(steps):
            if k == whole or step.defines & names:
                found.insert(0, (k, step))
                names = needs([step], names)
    return found


@cache
def _steps(source: str) -> list[Statement]:
    """A cell's statements, with an import for each name."""
    try:
        nodes = ast.parse(source).body
    except SyntaxError:  # IPython's own, such as %time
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
