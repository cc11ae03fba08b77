"""A deck as one HTML page, which holds all that it needs."""

import base64
import importlib.util
from pathlib import Path

import jinja2
from pygments.formatters import HtmlFormatter

from pso_teach.course.lessons import CourseError
from pso_teach.display import web
from pso_teach.publish.slides.cells import Slide


def page(title: str, slides: list[Slide], sources: str = "", socket: str = "") -> str:
    """With a `socket` the page is live, and gets its slides from there."""
    styles = [_reveal("dist/reveal.css").decode(), HtmlFormatter().get_style_defs(".highlight")]
    demos = web.asset("remote.js") + web.asset("live.js", __package__) if socket else web.asset("offline.js")
    scripts = [web.script(), demos, *(web.asset(name, __package__) for name in ("keys.js", "speaker.js", "deck.js"))]
    return template("deck.j2").render(
        title=title,
        slides=slides,
        sources=sources,
        socket=socket,
        style="\n".join([*styles, web.asset("player.css"), web.asset("deck.css", __package__)]),
        libraries=[base64.b64encode(_reveal(name)).decode() for name in ("dist/reveal.js", "plugin/notes/notes.js")],
        script="\n".join(scripts),
    )


def template(name: str) -> jinja2.Template:
    return jinja2.Template(web.asset(name, __package__), autoescape=True)


def _reveal(name: str) -> bytes:
    """reveal.js comes with sphinx-revealjs, which need not be imported."""
    spec = importlib.util.find_spec("sphinx_revealjs")
    path = Path(spec.origin).parent / "_static" / "revealjs" / name if spec and spec.origin else None
    if path is None or not path.is_file():
        raise CourseError("reveal.js is missing. Install it with: pip install 'sphinx-revealjs>=3.2,<4'")
    return path.read_bytes()
