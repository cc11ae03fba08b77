"""What a page needs before its Python has come: the ready runs of its demos, and the code that can be edited.

It runs in a process of its own, which lacks the libraries that a browser lacks. So it makes what the page would make.
It reads an article's `to_prepare` on standard input, and writes files and their index into the present folder.
"""

import contextlib
import gzip
import hashlib
import io
import itertools
import json
import math
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from pso_teach import search, swarm
from pso_teach.display import source
from pso_teach.display.demo import Demo, State
from pso_teach.display.menus import menus
from pso_teach.display.serving import Server, as_json
from pso_teach.engine.tracebacks import explain
from pso_teach.engine.whole_loop import is_whole_loop
from pso_teach.publish.site.in_page.absent import LIBRARIES, Refused
from pso_teach.publish.site.in_page.requests import Page
from pso_teach.publish.site.in_page.stand_ins import Playground

INDEX = "index.json"  # of a folder of ready runs
STOPS_OF_ONE = 9  # of a first demo's slider, if it has no other
STOPS_OF_EACH = 3  # if it has several
MOST_COMBINATIONS = 30  # beyond this, a first demo's controls are ready one at a time
NEW_SEEDS = 2  # of a first demo


def prepare(
    program: dict[str, Any], explorers: list[Any], listings: list[int], functions: list[Any], printing: list[int]
) -> dict[str, Any]:
    """The index. Each of the `explorers` is a cell's number with its positions, and each of the `functions` one with
    the explorer that uses it. `listings` and `printing` are the cells whose results are source code, and other text.
    """
    page = Page(**program)
    demos: dict[int, Any] = {}
    faults = {}
    for cell, positions in explorers:
        try:
            demos[cell] = _ready_demo(page, cell, positions, is_first=not demos)
        except (Refused, Exception) as error:
            faults[cell] = str(error) if isinstance(error, Refused) else explain(error)

    workshops = {cell: {"text": page.code[cell], "explorer": used_by} for cell, used_by in functions}
    for cell in listings:
        with contextlib.suppress(Refused, Exception):  # it stays a listing to read
            workshops |= _workshop_of_listing(page, cell, list(demos))
    runnable = [cell for cell in printing if cell not in page.saved and _can_run(page, cell)]
    return {"demos": demos, "faults": faults, "workshops": workshops, "runnable": runnable}


def _ready_demo(page: Page, cell: int, positions: list[dict[str, Any]], is_first: bool) -> dict[str, Any]:
    """A demo's controls, and the files of its run, landscape and band for each of some states."""
    server = page.server(cell, None, ())
    demo = server.demo
    wanted = [{"typical": True}, *positions]
    if is_first:
        wanted += [{"seed": demo.start.seed + k + 1} for k in range(NEW_SEEDS)]
        wanted += _spread_of_positions(demo)

    bands: dict[str, Any] = {}  # a band does not depend on the pictured seed
    runs = {}
    for position in wanted:
        state = _state_at(server, position)
        band_key = repr(replace(state, seed=0))
        if band_key not in bands:
            bands[band_key] = server.band(state, lambda done: None)  # first, since it compiles the code
        band = bands[band_key]
        states = [state]
        if position.get("typical") and "typical" in band:
            states.append(replace(state, seed=band["typical"]))
        for one in states:
            if repr(one) not in runs:
                files = {name: _stored(part) for name, part in server.picture(one).items()}
                runs[repr(one)] = files | {"state": asdict(one), "band": _stored(as_json(band))}

    offer = server.offer(demo.start) | {"runs": list(runs.values())}
    if isinstance(page.value(cell), Playground):
        offer["menus"] = [{"label": menu.label, "names": list(menu.choices), "first": menu.first} for menu in menus()]
    return offer


def _spread_of_positions(demo: Demo) -> list[dict[str, Any]]:
    """Positions over the whole range of every control: all their combinations, unless those are too many."""
    count = STOPS_OF_ONE if len(demo.knobs) == 1 else STOPS_OF_EACH
    stops = {knob.key: knob.few_stops(count) for knob in demo.knobs}
    if math.prod(map(len, stops.values())) <= MOST_COMBINATIONS:
        return [dict(zip(stops, values, strict=True)) for values in itertools.product(*stops.values())]
    return [{key: stop} for key in stops for stop in stops[key]]


def _state_at(server: Server, position: dict[str, Any]) -> State:
    """A position gives values to some controls, and perhaps to `seed`, `twin` and `landscape`."""
    state = asdict(server.demo.start)
    for key, value in position.items():
        if key in state["values"]:
            state["values"][key] = value
        elif key in ("seed", "twin", "landscape"):
            state[key] = value
        elif key != "typical":
            raise Refused(f"Its `positions` name {key!r}, which is not one of its controls.")
    return server.read_state(state)


def _stored(part: Any) -> str:
    """Write a file, and give its name, which follows from what it holds. A plain host would not compress it."""
    data = gzip.compress(json.dumps(part, separators=(",", ":")).encode(), compresslevel=6, mtime=0)
    name = f"{hashlib.sha256(data).hexdigest()[:12]}.bin"
    Path(name).write_bytes(data)
    return name


def _workshop_of_listing(page: Page, cell: int, explorers: list[int]) -> dict[int, Any]:
    """The text to edit and the nearest explorer that flies by it, under the cell's number. Empty if none does."""
    functions = page.value(cell).parts
    main = functions[0]
    used_by_all = main.__module__ in (swarm.__name__, search.__name__)
    later = [k for k in explorers if k > cell]
    earlier = [k for k in reversed(explorers) if k < cell]
    for k in later + earlier:
        algorithm = page.server(k, None, ()).demo.algorithm
        if is_whole_loop(algorithm) or main.__module__ == "__main__":  # the first uses nothing of ours
            continue
        if used_by_all or main in source.listed(algorithm):
            return {cell: {"text": "\n\n\n".join(map(source.without_help, functions)), "explorer": k}}
    return {}


def _can_run(page: Page, cell: int) -> bool:
    answer = json.loads(page.answer(json.dumps({"kind": "run", "cell": cell, "typed": {}})))
    return "error" not in answer and not any("refusal" in result for result in answer["results"])


def main() -> None:
    to_prepare = json.load(sys.stdin)
    sys.modules |= dict.fromkeys(LIBRARIES)  # type: ignore[arg-type]
    with contextlib.redirect_stdout(io.StringIO()):
        index = prepare(**to_prepare)
    Path(INDEX).write_text(json.dumps(index), encoding="utf-8")


if __name__ == "__main__":
    main()
