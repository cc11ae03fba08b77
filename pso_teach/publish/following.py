"""Which of a notebook's cells follow from some statement, by the names that they use."""

import ast
import re
from collections.abc import Callable, Sequence
from functools import cache

from pso_teach.publish.statements import Statement, nodes_of, statement_of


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


@cache
def _steps(source: str) -> list[Statement]:
    """A cell's statements. One that is not Python has none."""
    try:
        nodes = nodes_of(source)
    except (SyntaxError, ValueError):
        return []
    steps: list[Statement] = []
    for node in nodes:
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
