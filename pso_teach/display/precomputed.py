"""A demo without a kernel: its runs computed beforehand, for web/offline.js to choose among."""

import base64
import gzip
import itertools
from dataclasses import replace
from typing import Any

from pso_teach.display import scene
from pso_teach.display.band import band
from pso_teach.display.demo import Demo, State
from pso_teach.display.knobs import Knob

NEW_SEEDS = 3
STOPS_OF_ONE_CONTROL = 9
STOPS_OF_TWO_CONTROLS = 5  # each


def knobs_on_slide(demo: Demo) -> list[Knob]:
    """The first two controls, with at least one slider among them if the demo has any."""
    chosen = demo.knobs[:2]
    sliders = [knob for knob in demo.knobs if knob.kind in ("slider", "list_slider")]
    if sliders and sliders[0] not in chosen:
        return [chosen[0], sliders[0]]
    return chosen


class _Store:
    """The bytes of many arrays, end to end. An array that repeats is stored once."""

    def __init__(self) -> None:
        self.blob = bytearray()
        self._places: dict[bytes, list[int]] = {}

    def add(self, data: bytes) -> list[int]:
        """Returns where the data starts, and its length."""
        if data not in self._places:
            self._places[data] = [len(self.blob), len(data)]
            self.blob.extend(data)
        return self._places[data]


def precompute(demo: Demo, start: State | None = None) -> dict[str, Any]:
    """All that web/offline.js needs: the controls, and the runs for every combination of their stops."""
    start = start or demo.start
    knobs = [replace(knob, value=start.values[knob.key]) for knob in knobs_on_slide(demo)]
    count = STOPS_OF_ONE_CONTROL if len(knobs) == 1 else STOPS_OF_TWO_CONTROLS
    stops = {knob.key: knob.few_stops(count) for knob in knobs}

    store = _Store()
    shows = []
    for combination in itertools.product(*stops.values()):
        values = dict(zip(stops, combination, strict=True))
        state = replace(start, values=start.values | values)
        show = _runs_at(demo, state, is_first=state == start)
        shows.append(scene.pack(show, store.add))

    controls = []
    for knob in knobs:
        own_stops = stops[knob.key]
        controls.append(knob.for_a_page(own_stops) | {"start": own_stops.index(knob.value)})
    zipped = gzip.compress(store.blob, compresslevel=6, mtime=0)
    return {
        "controls": controls,
        "left_out": [knob.label for knob in demo.knobs if knob.key not in stops],
        "seed": start.seed,
        "shows": shows,
        "blob": base64.b64encode(zipped).decode(),
    }


def _runs_at(demo: Demo, state: State, is_first: bool) -> dict[str, Any]:
    """One position's run, its band, and its band's typical run.

    The first position has a few more seeds, as has every one without a band.
    """
    its_band = {}
    seeds = []
    if demo.has_band:
        its_band = band(demo, state)
        seeds.append(its_band["typical"])
    if is_first or not demo.has_band:
        seeds += range(state.seed + 1, state.seed + 1 + NEW_SEEDS)

    drawn, ground = _play(demo, state)
    others = {}
    for seed in seeds:
        others[str(seed)], _ = _play(demo, replace(state, seed=seed))
    return {"scene": drawn, "ground": ground, "band": its_band, "others": others}


def _play(demo: Demo, state: State) -> tuple[scene.Scene, scene.Scene]:
    """A run and its landscape. The three arrows are most of a run's size, so only a demo with `select` keeps them."""
    drawn, terrain = demo.play(state)
    if demo.select is None:
        drawn["panels"] = [panel | {"arrows": None} for panel in drawn["panels"]]
    return drawn, scene.ground(terrain)
