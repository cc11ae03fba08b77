"""What a code cell defines, uses and checks, read without running it."""

import ast
import copy
import dis
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from types import CodeType
from typing import Any

import pso_teach


@dataclass
class Statement:
    source: str
    defines: set[str] = field(default_factory=set)
    uses: set[str] = field(default_factory=set)
    texts: list[str] = field(default_factory=list)  # its strings, which may name files
    # By exercise, the answers' names; "" for any other value.
    checks: dict[str, list[str]] = field(default_factory=dict)
    judges: list[str] = field(default_factory=list)  # the exercises that it gives a judge
    only_checks: bool = False
    is_import: bool = False
    is_python: bool = True


@cache  # a class has most of its cells in common
def statements(source: str) -> list[Statement]:
    """A cell's statements, without their comments and layout. A cell that is not valid Python stays whole."""
    from IPython.core.inputtransformer2 import TransformerManager  # a browser has the rest of this file, but no IPython

    source = re.sub(r"\A\s*%%(time|capture)\b.*", "", source)  # these would hide the cell's code in a string
    try:
        with warnings.catch_warnings(action="ignore"):
            return [statement_of(node) for node in ast.parse(TransformerManager().transform_cell(source)).body]
    except (SyntaxError, ValueError, RuntimeError, MemoryError):  # the last two mean too long, or nested too deeply
        return [Statement(source, is_python=False)]


def nodes_of(source: str, file: str = "cell") -> list[ast.stmt]:
    """A cell's statements, without IPython's own lines such as `%matplotlib inline`. Each name has its own import."""
    try:
        tree = ast.parse(source, file)
    except SyntaxError:
        tree = ast.parse(re.sub(r"(?m)^( *)[%!].*", r"\1pass", source), file)
    compile(tree, file, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)  # it finds a stray `return`
    nodes = []
    for node in tree.body:
        if not isinstance(node, ast.Import | ast.ImportFrom):
            nodes.append(node)
            continue
        names = node.names
        if ast.unparse(node) == "from pso_teach import *":
            names = [ast.copy_location(ast.alias(name), node) for name in pso_teach.__all__]
        for name in names:
            one_import = copy.copy(node)
            one_import.names = [name]
            nodes.append(one_import)
    return nodes


def statement_of(node: ast.stmt) -> Statement:
    code = compile(ast.Module([node], []), "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    found = Statement(ast.unparse(node), uses=set(_uses(code)))
    found.defines = {op.argval for op in dis.get_instructions(code) if op.opname in ("STORE_NAME", "STORE_GLOBAL")}
    for part in ast.walk(node):
        match part:
            case ast.Constant(str(text)):
                found.texts.append(text)
            case ast.Call(ast.Name("check") | ast.Attribute(attr="check"), [ast.Constant(number), *answers]):
                found.checks[str(number)] = [answer.id if isinstance(answer, ast.Name) else "" for answer in answers]
            case ast.Call(ast.Name("exercise") | ast.Attribute(attr="exercise"), [ast.Constant(str(name))]):
                found.judges.append(name)
    found.only_checks = bool(found.checks) and isinstance(node, ast.Expr | ast.Assert)
    found.is_import = isinstance(node, ast.Import | ast.ImportFrom)
    return found


def code_of(cell: Any) -> list[Statement]:
    """A cell's statements. A cell of text has none."""
    return statements(cell.source) if cell.cell_type == "code" else []


def _uses(code: CodeType) -> Iterator[str]:
    for op in dis.get_instructions(code):
        if op.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            yield op.argval
        elif isinstance(op.argval, CodeType):
            yield from _uses(op.argval)


def needs(cell: list[Statement], later: set[str]) -> set[str]:
    """The names that must exist before a cell, if those in `later` must exist after it."""
    for statement in reversed(cell):
        later = later - statement.defines | statement.uses
    return later


def defined_in(cell: list[Statement]) -> set[str]:
    return {name for statement in cell for name in statement.defines}
