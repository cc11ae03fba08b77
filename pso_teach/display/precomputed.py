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


def knobs_on_slide(demo: Demo) -> list[Knob]:
    """The first two controls, with at least one slider among them if the demo has any."""
    chosen = demo.knobs[:2]
    sliders = [knob for knob in demo.knobs if knob.kind in ("slider", "list_slider")]
    return chosen if not sliders or sliders[0] in chosen else [chosen[0], sliders[0]]


def precompute(demo: Demo, start: State | None = None) -> dict[str, Any]:
    """A run for every combination of the controls' stops. Arrays that repeat are stored once.

    Each also has its band's typical run. The first position has a few more seeds, as has every one without a band.
    """
    start = start or demo.start
    knobs = [replace(knob, value=start.values[knob.key]) for knob in knobs_on_slide(demo)]
    ladders = [knob.few_stops(9 if len(knobs) == 1 else 5) for knob in knobs]
    blob, places = bytearray(), dict[bytes, list[int]]()

    def store(data: bytes) -> list[int]:
        if data not in places:
            places[data] = [len(blob), len(data)]
            blob.extend(data)
        return places[data]

    def play(state: State) -> tuple[scene.Scene, scene.Scene]:
        drawn, terrain = demo.play(state)
        if demo.select is None:  # the three arrows are most of a run's size
            drawn["panels"] = [panel | {"arrows": None} for panel in drawn["panels"]]
        return drawn, scene.ground(terrain)

    shows = []
    for stops in itertools.product(*ladders):
        state = replace(start, values=start.values | {k.key: stop for k, stop in zip(knobs, stops, strict=True)})
        many = band(demo, state) if demo.has_band else {}
        seeds = [many["typical"]] if many else []
        if state == start or not many:
            seeds += range(start.seed + 1, start.seed + 1 + NEW_SEEDS)
        drawn, ground = play(state)
        others = {str(seed): play(replace(state, seed=seed))[0] for seed in seeds}
        shows.append(scene.pack({"scene": drawn, "ground": ground, "band": many, "others": others}, store))
    return {
        "controls": [
            k.for_a_page(stops) | {"start": stops.index(k.value)} for k, stops in zip(knobs, ladders, strict=True)
        ],
        "left_out": [knob.label for knob in demo.knobs if knob.key not in {k.key for k in knobs}],
        "seed": start.seed,
        "shows": shows,
        "blob": base64.b64encode(gzip.compress(blob, 6, mtime=0)).decode(),
    }
