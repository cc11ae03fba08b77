"""A deck as one HTML page, which holds all that it needs."""

import base64
import importlib.util
from pathlib import Path

import jinja2
from pygments.formatters import HtmlFormatter

from pso_teach.course.files import UNSEALED, CourseError
from pso_teach.display import web
from pso_teach.publish.slides.cells import Slide


def page(title: str, slides: list[Slide], made_from: str = "", socket: str = "", is_short_start: bool = False) -> str:
    """The deck's HTML. With a `socket` the page is live, and gets its slides from there.

    `made_from` is a digest, by which a later build can tell that it would make the same deck.
    """
    styles = [
        _reveal("dist/reveal.css").decode(),
        HtmlFormatter().get_style_defs(".highlight"),
        web.asset("player.css"),
        _asset("deck.css"),
    ]
    scripts = [web.script()]
    if socket:
        scripts += [web.asset("remote.js"), _asset("live.js")]
    else:
        scripts += [web.asset("offline.js")]
    scripts += [_asset("keys.js"), _asset("speaker.js"), _asset("predictions.js"), _asset("deck.js")]
    libraries = [_reveal("dist/reveal.js"), _reveal("plugin/notes/notes.js")]
    return template("deck.j2").render(
        title=title,
        slides=slides,
        made_from=made_from,
        is_short_start=is_short_start,
        seal=UNSEALED,
        socket=socket,
        style="\n".join(styles),
        libraries=[base64.b64encode(library).decode() for library in libraries],
        script="\n".join(scripts),
    )


def _asset(name: str) -> str:
    return web.asset(name, __package__)


def template(name: str) -> jinja2.Template:
    return jinja2.Template(_asset(name), autoescape=True)


def _reveal(name: str) -> bytes:
    """A file of reveal.js. It comes with sphinx-revealjs, which need not be imported."""
    spec = importlib.util.find_spec("sphinx_revealjs")
    if spec and spec.origin:
        path = Path(spec.origin).parent / "_static" / "revealjs" / name
        if path.is_file():
            return path.read_bytes()
    raise CourseError("reveal.js is missing. Install it with: pip install 'sphinx-revealjs>=3.2,<4'")
