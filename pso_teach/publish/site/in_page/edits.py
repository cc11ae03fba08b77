"""Putting a reader's version of a listing in the package's place."""

import ast
import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from types import FunctionType
from typing import Any

import numpy as np

from pso_teach import swarm
from pso_teach.display.demo import Demo
from pso_teach.display.knobs import knobs_for
from pso_teach.engine.plan import Plan
from pso_teach.publish.site.in_page import cells

FUNCTION_PARTS = "__code__", "__defaults__", "__kwdefaults__", "__annotations__"
ALWAYS_KNOWN = vars(swarm) | {"np": np, "math": math}  # also where the listed file does not import them


class EditError(Exception):
    """An edit that the page cannot use. The message is for the reader."""


@contextlib.contextmanager
def in_place_of(originals: list[Any], source: str) -> Iterator[None]:
    """For a while, the listed functions have the code that `source` gives them, whoever calls them."""
    functions = {part.__name__: part for part in originals if isinstance(part, FunctionType)}
    homes = [function.__globals__ for function in functions.values()]  # the variables of their modules
    known = ALWAYS_KNOWN | {name: value for home in reversed(homes) for name, value in home.items()}
    names = dict(known)
    cells.run(source, names, cells.YOURS, on_refusal=lambda _: None)  # a refused name speaks when it is used
    new = {name: value for name, value in names.items() if name not in known or known[name] is not value}
    versions = _versions_of(list(functions), source, new)
    new_helpers = {name: value for name, value in new.items() if name not in functions}

    with contextlib.ExitStack() as undo:  # it calls the last callback first
        for home in homes:
            undo.callback(home.update, dict(home))
            undo.callback(home.clear)
            home |= known | home | new_helpers
        for name, version in versions.items():
            for part in FUNCTION_PARTS:
                undo.callback(setattr, functions[name], part, getattr(functions[name], part))
                setattr(functions[name], part, getattr(version, part))
        yield


def _versions_of(listed: list[str], source: str, new: dict[str, Any]) -> dict[str, FunctionType]:
    """The reader's version of each listed function: the one of its name, or else the one that has taken its place."""
    defined = [node.name for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    gone = [name for name in listed if name not in new]
    added = [name for name in defined if name not in listed]
    new_name_of = dict(zip(gone, added, strict=True)) if len(gone) == len(added) else {}

    versions = {}
    for name in listed:
        version = new.get(new_name_of.get(name, name))
        if isinstance(version, FunctionType):
            versions[name] = version
        elif added or name in new or name == listed[0]:  # a helper may simply have been deleted
            raise EditError(f"The swarm calls `{name}`, so give that name to the function that takes its place.")
    return versions


def add_controls(demo: Demo, original: Demo) -> None:
    """Give a control to each setting that the reader has added to the algorithm."""
    plan = Plan(demo.algorithm, demo.problem, demo.keywords)
    taken = {*original.settings, *(knob.key.partition(":")[0] for knob in demo.knobs)}
    added = [knob for knob in knobs_for(plan, None) if knob.key.partition(":")[0] not in taken]
    demo.knobs = [*added, *demo.knobs]
    demo.start = replace(demo.start, values=demo.start.values | {knob.key: knob.value for knob in added})
