"""The positions at which a lesson's claims look at each of its demos. They are those that its text speaks of.

python -m tests.claimed_positions LESSON   prints them as JSON, by the ID of each demo's cell
"""

import contextlib
import io
import json
import sys
from pathlib import Path
from types import SimpleNamespace

import matplotlib

import pso_teach
from pso_teach.course import claims
from pso_teach.course.lessons import read, tags
from pso_teach.display.demo import Demo
from pso_teach.publish.site.in_page import cells


def likeness(demo):
    """What two demos share if they show the same runs."""
    calls = [(label, call.problem.name, sorted(call.keywords)) for label, call in demo.calls(demo.start)]
    return repr([calls, demo.start, demo.keywords.get("iterations"), demo.keywords.get("particles")])


def position_of(screen, is_typical):
    start, state = screen.demo.start, screen.state
    position = {key: value for key, value in state.values.items() if value != start.values[key]}
    if state.landscape:
        position["landscape"] = state.landscape
    if is_typical:
        position["typical"] = True
    return position


def claimed_positions(path):
    matplotlib.use("agg")
    cells_of = {}  # the IDs of the demos' cells, by their likeness
    looked_at = []
    present = SimpleNamespace(cell=None)

    def explore(algorithm, problem, **keywords):
        cells_of.setdefault(likeness(Demo(algorithm, problem, keywords)), []).append(present.cell.id)

    def noting_lookup(screen, name):
        if name in ("run", "runs", "typical"):
            looked_at.append((screen, name == "typical"))
        return object.__getattribute__(screen, name)

    pso_teach.explore = explore
    claims.Screen.__getattribute__ = noting_lookup
    names = {"__name__": "__main__", "display": print}
    for present.cell in read(path).cells:
        if present.cell.cell_type == "code" and not tags(present.cell) & {"exercise", "check"}:
            cells.run(present.cell.source, names, f"cell {present.cell.id}", on_refusal=sys.exit)

    found = {}
    for screen, is_typical in looked_at:
        for cell in cells_of.get(likeness(screen.demo), ["?" + likeness(screen.demo)]):
            position = position_of(screen, is_typical)
            if position and position not in found.setdefault(cell, []):
                found[cell].append(position)
    return found


if __name__ == "__main__":
    with contextlib.redirect_stdout(io.StringIO()):
        positions = claimed_positions(Path(sys.argv[1]))
    print(json.dumps(positions, default=lambda number: number.item()))
