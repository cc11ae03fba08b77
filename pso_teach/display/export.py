"""A demo without a kernel: runs computed beforehand, for the slides, a web page or a GIF."""

import base64
import gzip
import html
import io
import itertools
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from pso_teach import checks
from pso_teach.display import scene, web
from pso_teach.display.band import band
from pso_teach.display.demo import Demo
from pso_teach.display.knobs import Knob
from pso_teach.display.still import still
from pso_teach.problems.problem import Problem

SLIDES = "PSO_TEACH_SLIDES"  # set in the kernel that builds a deck
DECK = "application/vnd.pso-teach.demo+json"


def knobs_on_slide(demo: Demo) -> list[Knob]:
    """The first two controls, with at least one slider among them if the demo has any."""
    chosen = demo.knobs[:2]
    sliders = [knob for knob in demo.knobs if knob.kind in ("slider", "ladder")]
    return chosen if not sliders or sliders[0] in chosen else [chosen[0], sliders[0]]


def precompute(demo: Demo) -> dict[str, Any]:
    """A run for every combination of the controls' stops. Arrays that repeat are stored once."""
    knobs = knobs_on_slide(demo)
    ladders = [knob.ladder(9 if len(knobs) == 1 else 5) for knob in knobs]
    blob, places = bytearray(), dict[bytes, list[int]]()

    def store(data: bytes) -> list[int]:
        if data not in places:
            places[data] = [len(blob), len(data)]
            blob.extend(data)
        return places[data]

    shows = []
    for stops in itertools.product(*ladders):
        values = demo.start.values | {knob.key: stop for knob, stop in zip(knobs, stops, strict=True)}
        state = replace(demo.start, values=values)
        seeds = band(demo, state) if demo.has_band else {}
        drawn, terrain = demo.play(state)
        if demo.select is None:  # the three arrows are most of a run's size
            drawn["panels"] = [panel | {"arrows": None} for panel in drawn["panels"]]
        shows.append(scene.pack({"scene": drawn, "ground": scene.ground(terrain), "band": seeds}, store))
    controls = [
        {"key": k.key, "label": k.label, "hint": k.hint, "stops": stops, "start": stops.index(k.value)}
        | {"slider": k.kind in ("slider", "ladder")}
        for k, stops in zip(knobs, ladders, strict=True)
    ]
    return {"controls": controls, "shows": shows, "blob": base64.b64encode(gzip.compress(blob, mtime=0)).decode()}


def demo_html(data: dict[str, Any]) -> str:
    """The element that offline.js turns into a player."""
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return f'<div class="pso-demo"><script type="application/json">{text}</script></div>'


def offline_script() -> str:
    return web.script() + web.asset("offline.js")


def save_animation(path: str | Path, algorithm: Any, problem: Problem, **keywords: Any) -> Path:
    """Write a run as a GIF, or as an HTML page with working sliders, and give back the file's path.

    The ending of `path` chooses between the two. The other arguments are those of `explore`.

    >>> from pso_teach import algorithms, problems, save_animation
    >>> save_animation("swarm.gif", algorithms.pso, problems.sphere(), iterations=2).read_bytes()[:3]
    b'GIF'
    """
    path = Path(path)
    checks.choice("path's ending", path.suffix.lower(), (".gif", ".html"))
    demo = Demo(algorithm, problem, keywords)
    path.write_bytes(_gif(demo) if path.suffix.lower() == ".gif" else _page(demo).encode())
    return path


def _page(demo: Demo) -> str:
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">
<title>{html.escape(demo.label)} on {html.escape(demo.problem.name)}</title>
<style>body {{ max-width: 1100px; margin: 2em auto; }} {web.asset("player.css")}</style>
{demo_html(precompute(demo))}
<script type="module">{offline_script()}</script></html>"""


def _gif(demo: Demo) -> bytes:
    drawn, terrain = demo.play(demo.start)
    last = max(len(panel["best"]) for panel in drawn["panels"]) - 1
    moments = [*range(0, last, max(1, last // 100)), last]
    frames = [still(drawn, terrain, t).image(dpi=90) for t in moments]
    gif, pauses = io.BytesIO(), [120] * (len(frames) - 1) + [1500]
    frames[0].save(gif, "gif", save_all=True, append_images=frames[1:], duration=pauses, loop=0)
    return gif.getvalue()
