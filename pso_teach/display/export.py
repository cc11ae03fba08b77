"""`save_animation`: a demo as a GIF, or as a web page that needs no kernel."""

import html
import io
import os
import warnings
from pathlib import Path
from typing import Any

from pso_teach.display import scene, style, web
from pso_teach.display.demo import Demo
from pso_teach.display.figures import scale_for
from pso_teach.display.precomputed import knobs_on_slide, precompute
from pso_teach.display.still import still
from pso_teach.display.terrain import Terrain
from pso_teach.display.web import demo_html
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem


def offline_script() -> str:
    return web.script() + web.asset("offline.js")


def save_animation(path: str | Path, algorithm: Any, problem: Problem, **keywords: Any) -> Path:
    """Write a run as a GIF, or as an HTML page with working sliders, and give back the file's path.

    The ending of `path` chooses between the two. Its folder is made, and a file of that name is replaced.
    The other arguments are those of `explore`. A page has the first two controls, and a GIF has none and no band.

    >>> from pso_teach import algorithms, problems, save_animation
    >>> save_animation("swarm.gif", algorithms.pso, problems.sphere(), iterations=2).read_bytes()[:3]
    b'GIF'
    """
    path = Path(path).expanduser()
    checks.choice("path's ending", path.suffix.lower(), (".gif", ".html"))
    demo = Demo(algorithm, problem, keywords)
    is_gif = path.suffix.lower() == ".gif"
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise PermissionError(f"path={str(path)!r} cannot be written. Give another name or folder.")
    if is_gif and (unused := [f"{name}=" for name in ("controls", "success", "runs") if keywords.get(name)]):
        why = "A GIF shows one run, with no sliders and no band"
        warnings.warn(f"{why}, so it ignores {', '.join(unused)}. Save as .html for those.", stacklevel=2)
    elif keywords.get("controls") and (fixed := [k.key for k in demo.knobs if k not in knobs_on_slide(demo)]):
        why = f"A saved page has room for two controls, so {', '.join(fixed)} will not move"
        warnings.warn(f"{why}. Name only two in `controls`.", stacklevel=2)
    path.write_bytes(_gif(demo) if is_gif else _page(demo).encode())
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
    frames = [_frame(drawn, terrain, t).image(dpi=90) for t in moments]
    gif, pauses = io.BytesIO(), [120] * (len(frames) - 1) + [1500]
    frames[0].save(gif, "gif", save_all=True, append_images=frames[1:], duration=pauses, loop=0)
    return gif.getvalue()


def _frame(drawn: scene.Scene, terrain: Terrain | None, t: int) -> style.Picture:
    """The still picture, with the second chart under the first if one was asked for."""
    picture = still(drawn, terrain, t)
    charts = [
        (panel, panel["charts"][drawn["chart"]]) for panel in drawn["panels"] if drawn["chart"] in panel["charts"]
    ]
    if not charts:
        return picture
    upper = picture.axes[-1]
    rows = upper.get_subplotspec().subgridspec(2, 1, hspace=0.15)  # type: ignore[union-attr]
    upper.set_subplotspec(rows[0])
    upper.set_xlabel("")
    upper.tick_params(labelbottom=False)
    lower = picture.add_subplot(rows[1], sharex=upper, xlabel="iteration", ylabel=charts[-1][1]["label"])
    named = any(charts[-1][1]["lines"])  # as in the player, such lines take their roles' colours, so a twin has none
    for panel, chart in charts[-1:] if named else charts:
        for k, (name, values) in enumerate(chart["lines"].items()):
            lower.plot(values, label=name, **style.pen(k if named else panel["colour"]))
    if charts[-1][1]["log"]:
        scale_for(lower)
    if named:
        lower.legend(fontsize=7, frameon=False)
    for half in upper, lower:
        half.yaxis.label.set_fontsize(8)
    lower.axvline(t, color=style.GREY, linewidth=1)
    lower.spines[["top", "right"]].set_visible(False)
    return picture
