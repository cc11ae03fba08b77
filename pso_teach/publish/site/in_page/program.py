"""Which of a notebook's statements must run before some code. A page cannot afford to run them all."""

import ast
import re
from collections.abc import Sequence
from functools import cache

from pso_teach.publish.statements import Statement, defined_in, needs, statement_of


def needed_for(cells: Sequence[str], code: str, whole: int | None = None) -> list[tuple[int, Statement]]:
    """Those that define or change what `code` uses, in order, each with the number of its cell.

    The cell `whole` is the reader's, so all of it runs, as it was typed.
    """
    wanted = needs(_steps(code), set())
    while True:
        found, needed = list[tuple[int, Statement]](), wanted
        for k, source in reversed(list(enumerate(cells))):
            steps = _steps(source)
            if k == whole:
                steps = [Statement(source, defined_in(steps), needs(steps, set()))]
            for step in reversed(steps):
                if k == whole or step.defines & needed:
                    found.insert(0, (k, step))
                    needed = needs([step], needed)
        # A function reads its globals when it is called, so later cells may set them.
        late = {name for _, step in found if re.search(r"\b(def|lambda)\b", step.source) for name in step.uses}
        if late <= wanted:
            return found
        wanted = wanted | late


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
            each = ast.parse("\n".join(f"from {node.module} import {ast.unparse(name)}" for name in node.names))
            steps += map(statement_of, each.body)
        else:
            steps.append(step := statement_of(node))
            step.defines |= _changed(node)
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
