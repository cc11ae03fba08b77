"""`save_animation`: a demo as a GIF, or as a web page that needs no kernel."""

import html
import io
import os
import warnings
from pathlib import Path
from typing import Any

from pso_teach.display import scene, web
from pso_teach.display.demo import Demo
from pso_teach.display.precomputed import knobs_on_slide, precompute
from pso_teach.display.still import still
from pso_teach.display.web import demo_html
from pso_teach.engine import whole_file
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem

GIF_FRAMES = 100  # a run with twice as many iterations, or more, skips some
FRAME_MILLISECONDS = 120
LAST_FRAME_MILLISECONDS = 1500


def offline_script() -> str:
    """The JavaScript that plays precomputed runs."""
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
    _prepare_to_write(path)
    if path.suffix.lower() == ".gif":
        _warn_of_unused_keywords(keywords)
        content = _gif(demo)
    else:
        if keywords.get("controls"):
            _warn_of_fixed_controls(demo)
        content = _page(demo).encode()
    whole_file.write(path.resolve(), content, overwrite=True)
    return path


def _prepare_to_write(path: Path) -> None:
    """Make the file's folder, and refuse a path that cannot be written before the slow work begins."""
    path.parent.mkdir(parents=True, exist_ok=True)
    must_be_writable = path if path.exists() else path.parent
    if path.is_dir() or not os.access(must_be_writable, os.W_OK):
        raise PermissionError(f"path={str(path)!r} cannot be written. Give another name or folder.")


def _warn_of_unused_keywords(keywords: dict[str, Any]) -> None:
    unused = [f"{name}=" for name in ("controls", "success", "runs", "pause_at") if keywords.get(name)]
    if unused:
        why = "A GIF shows one run, with no sliders and no band"
        warnings.warn(f"{why}, so it ignores {', '.join(unused)}. Save as .html for those.", stacklevel=3)


def _warn_of_fixed_controls(demo: Demo) -> None:
    on_page = knobs_on_slide(demo)
    fixed = [knob.key for knob in demo.knobs if knob not in on_page]
    if fixed:
        why = f"A saved page has room for two controls, so {', '.join(fixed)} will not move"
        warnings.warn(f"{why}. Name only two in `controls`.", stacklevel=3)


def _page(demo: Demo) -> str:
    """A whole HTML page, with the runs and the player inside it."""
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">
<title>{html.escape(demo.label)} on {html.escape(demo.problem.name)}</title>
<style>body {{ max-width: 1100px; margin: 2em auto; }} {web.asset("player.css")}</style>
{demo_html(precompute(demo))}
<script type="module">{offline_script()}</script></html>"""


def _gif(demo: Demo) -> bytes:
    """The demo's first run as a GIF that repeats for ever, and pauses at its end."""
    drawn, terrain = demo.play(demo.start)
    last = scene.last_iteration(drawn)
    step = max(1, last // GIF_FRAMES)
    iterations = [*range(0, last, step), last]
    frames = [still(drawn, terrain, t).image(dpi=90) for t in iterations]
    durations = [FRAME_MILLISECONDS] * (len(frames) - 1) + [LAST_FRAME_MILLISECONDS]
    gif = io.BytesIO()
    frames[0].save(gif, "gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    return gif.getvalue()
